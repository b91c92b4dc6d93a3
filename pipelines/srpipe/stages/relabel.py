"""Takes labels that a source must not teach out of its trees. A stage of its own, so a change parses nothing again."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from srparse.trees import Flat, read_written, write
from srpipe.corpus import Conventions, Part, parsed, write_with_facts
from srpipe.execution import Run, Summary, Task
from srpipe.stages.accounts import Accounts

_DROPPED = "no root without its labels"
_PART = ".part"


def without_labels(tree: Flat, labels: Collection[str]) -> Flat | None:
    """The tree without those phrases, whose children move up. None if its root is then not over exactly one phrase."""
    spans = tuple((label, start, end) for label, start, end in tree.spans if label not in labels)
    if len(spans) == len(tree.spans):
        return tree
    has_one_top = any((start, end) == (0, len(tree.words)) for _, start, end in spans)
    return tree._replace(spans=spans) if has_one_top else None


@dataclass(frozen=True)
class RemoveLabels(Task):
    stage = "relabel"
    part: Part
    labels: tuple[str, ...]
    conventions: Conventions | None

    def inputs(self) -> Any:
        return [self.part.fingerprint, sorted(set(self.labels)), self.conventions and self.conventions.as_input()]

    @property
    def size(self) -> int:
        return self.part.words

    def run(self) -> Summary:
        sentences = self.part.read(*parsed.SCHEMA.names)
        trees = [without_labels(read_written(line), self.labels) for line in sentences["tree"].to_pylist()]
        kept = sentences.filter(pa.array([tree is not None for tree in trees], pa.bool_()))
        lines = "".join(write(tree) + "\n" for tree in trees if tree is not None)
        rows = parsed.table_of(lines.encode(), {name: kept[name] for name in kept.column_names}, self.conventions)
        return {"dropped": len(sentences) - len(kept), **write_with_facts(self.path(_PART), rows)}


def remove_labels(
    run: Run,
    parts: Sequence[Part],
    labels: Sequence[tuple[str, ...]],
    conventions: Conventions | None,
    accounts: Accounts,
) -> list[Part]:
    """The parts, each without its own `labels`. Dropped sentences no longer count as parsed."""
    tasks = {place: RemoveLabels(run.work, parts[place], own, conventions) for place, own in enumerate(labels) if own}
    summaries = run.stage("remove labels", list(tasks.values()), "words") if tasks else []
    result = list(parts)
    for (place, task), summary in zip(tasks.items(), summaries, strict=True):
        relabelled = Part.of(task.path(_PART), task.fingerprint, summary)
        result[place] = relabelled._replace(vectors_path=task.part.vectors_path)
        accounts.add("sentences", "parsed", -summary["dropped"])
        accounts.add("sentences", _DROPPED, summary["dropped"])
    return result
