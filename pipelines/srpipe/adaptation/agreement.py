"""Without dev trees, a run keeps some of the teacher's out of training, to see how closely a model follows them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from srparse.trees import Flat, read_written
from srpipe.corpus import Part, parsed
from srpipe.execution import Run, digest, storage

_ONE_IN = 10
_ENOUGH_TREES = 1000


class Divided(NamedTuple):
    to_learn: list[Part]
    held_out: list[Flat]


def hold_out(run: Run, parts: Sequence[Part]) -> Divided:
    """Every tenth tree of the first parts. The corpus has no repeats, so no other part holds these sentences."""
    divided, seen = Divided([], []), 0
    for part in parts:
        if len(divided.held_out) >= _ENOUGH_TREES:
            divided.to_learn.append(part)
            continue
        table = part.read(*parsed.SCHEMA.names)
        is_held_out = (seen + 1 + np.arange(len(table))) % _ONE_IN == 0
        fingerprint = digest("without held-out trees", part.fingerprint, seen % _ONE_IN)
        path = storage.join(run.work, "held-out", f"{fingerprint}.part")
        words = parsed.write_table(path, table.filter(~is_held_out))
        divided.to_learn.append(Part(path, fingerprint, words, vectors_path=part.vectors_path))
        divided.held_out.extend(map(read_written, table.filter(is_held_out)["tree"].to_pylist()))
        seen += len(table)
    return divided
