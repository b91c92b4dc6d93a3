"""A tagger task's file, and the auto-tagged text that a tagger learns from."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from srbase import Format
from srparse.features import Weights
from srparse.text import AutoTagged, Lattice, Tagged, Tagger
from srpipe.corpus import Part, joined_lines

_FORMAT = Format("tagger step", b"SRTAGS\n\n", 1)
_SENTENCES_A_BATCH = 500


class TrainedTagger(NamedTuple):
    tagger: Tagger
    jackknifed: Lattice  # the gold trees' tags, each from a tagger that never saw its sentence

    def save(self, path: Path) -> None:
        weights, arrays = self.tagger.weights.stored("tagger")
        meta = {"tagger": weights, "tags": self.tagger.tags, "choices": self.jackknifed.tags.shape[1]}
        lattice = {"tags": self.jackknifed.tags, "gaps": self.jackknifed.gaps.view(np.uint32)}
        _FORMAT.write(path, meta, {**arrays, **lattice})

    @classmethod
    def load(cls, path: Path) -> "TrainedTagger":
        with _FORMAT.reading(path) as (meta, arrays):
            tagger = Tagger(meta["tags"], Weights.restored("tagger", meta["tagger"], arrays))
            tags, gaps = (arrays[name].reshape(-1, meta["choices"]) for name in ("tags", "gaps"))
            return cls(tagger, Lattice(tags, gaps.view(np.float32)))


def auto_tagged(parts: Sequence[Part], tags: list[str], retagger: Tagger | None) -> AutoTagged:
    """The parts' words with their own tags, or with those that `retagger` gives them."""
    known = pa.array(tags)

    def batches() -> Iterator[Tagged]:
        for part in parts:
            table = _with_known_tags(part.read("words", "tags"), known)
            for start in range(0, len(table), _SENTENCES_A_BATCH):
                batch = table.slice(start, _SENTENCES_A_BATCH)
                lines = joined_lines(pc.binary_join(batch["words"], " "))
                if retagger:
                    yield Tagged(lines, retagger.lattice(lines).tags)
                else:
                    places = pc.index_in(pc.list_flatten(batch["tags"]), known).to_numpy()
                    yield Tagged(lines, places + np.int32(1))  # the core numbers tags from 1

    return AutoTagged(batches, sum(part.words for part in parts))


def _with_known_tags(sentences: pa.Table, known: pa.Array) -> pa.Table:
    """Another parser may use tags that the treebank lacks; such sentences teach the tagger nothing."""
    tags = sentences["tags"].combine_chunks()
    foreign = pc.invert(pc.is_in(pc.list_flatten(tags), known))
    unusable = pc.list_parent_indices(tags).filter(foreign).to_numpy()
    return sentences.take(np.setdiff1d(np.arange(len(sentences)), unusable))
