"""From trees to dependency tables: count batches of trees, merge ranges of keys, then bin."""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

import lexdeps
from lexdeps import (
    KINDS,
    count_records,
    counts_file,
    merge_counts,
    new_folder,
    partition_start,
    write_bins,
    write_counts,
)
from srparse.trees import HeadRules, rules_from_text
from srpipe.corpus import Part, joined_lines
from srpipe.execution import Run, Summary, Task, storage

_WORDS_A_BATCH = 1_000_000
_RECORDS_A_PARTITION = 2_000_000
# A batch's counts are stored in this many ranges of keys, so that a merge reads only its own.
_SLICES = 256


@dataclass(frozen=True)
class CountBatch(Task):
    stage = "count"
    parts: tuple[Part, ...]
    heads: str

    def inputs(self) -> Any:
        return [[part.key for part in self.parts], self.heads]

    @property
    def size(self) -> int:
        return sum(part.words for part in self.parts)

    def run(self) -> Summary:
        trees = b"".join([joined_lines(part.read("tree")["tree"]) for part in self.parts])
        analysis = rules_from_text(self.heads).analyse(trees)
        counted = count_records(analysis.words.to_arrow(), analysis.heads, analysis.bounds)
        for kind, counts in counted.items():
            storage.write_arrow(self.path(f".{kind}"), _cut(counts, range(_SLICES), _SLICES))
        return {"records": sum(map(len, counted.values()))}


@dataclass(frozen=True)
class MergeCounts(Task):
    stage = "merge"
    batches: tuple[str, ...]  # their keys
    partition: int
    partitions: int
    min_count: int

    def inputs(self) -> Any:
        return [sorted(self.batches), self.partition, self.partitions, self.min_count]

    def run(self) -> Summary:
        slices = range(
            self.partition * _SLICES // self.partitions, -(-(self.partition + 1) * _SLICES // self.partitions)
        )
        own = range(self.partition, self.partition + 1)
        histograms = {}
        for kind in KINDS:
            paths = (storage.join(self.work, CountBatch.stage, f"{key}.{kind}") for key in self.batches)
            parts = [
                _cut(storage.read_arrow(path, slices), own, self.partitions, copy=len(slices) == 1)[0] for path in paths
            ]
            with storage.creating(self.path(f".{kind}")) as file:
                histograms[kind] = list(write_counts(merge_counts(parts, self.min_count), file).items())
        return histograms


def _cut(counts: pa.Table, wanted: range, partitions: int, *, copy: bool = False) -> list[pa.Table]:
    """Some partitions of counts that are sorted by key. A copy lets the rest be freed."""
    starts = np.array(
        [partition_start(p, partitions) for p in range(wanted.start, min(wanted.stop + 1, partitions))], np.uint64
    )
    cuts = [*counts["key"].to_numpy().searchsorted(starts).tolist(), len(counts)][: len(wanted) + 1]
    return [counts.take(np.arange(a, b)) if copy else counts.slice(a, b - a) for a, b in pairwise(cuts)]


def batch_parts(run: Run, parts: Sequence[Part]) -> list[tuple[Part, ...]]:
    """Oldest first, so that new parts change only the last batch."""
    seniority = run.ledger.seniority([part.key for part in parts])
    batches: list[tuple[Part, ...]] = [()]
    words = 0
    for part in sorted(parts, key=lambda part: seniority[part.key]):
        if words >= _WORDS_A_BATCH:
            batches.append(())
            words = 0
        batches[-1] += (part,)
        words += part.words
    return batches


def mine_tables(
    run: Run, batches: Sequence[tuple[Part, ...]], rules: HeadRules, min_count: int, name: str = ""
) -> Path:
    """A tables folder in the run's working files. `name` tells the stages of several apart."""
    counting = [CountBatch(run.work, parts, rules.text) for parts in batches or [()]]
    records = sum(summary["records"] for summary in run.stage(f"count{name}", counting, "words"))
    partitions = 1 << (records // _RECORDS_A_PARTITION).bit_length()
    keys = tuple(task.key for task in counting)
    merging = [MergeCounts(run.work, keys, partition, partitions, min_count) for partition in range(partitions)]
    summaries = run.stage(f"merge{name}", merging, "partitions")

    def bin_counts(path: Path, _progress: object) -> None:
        histograms = {kind: Counter[int]() for kind in KINDS}
        with new_folder(path) as folder:
            for task, summary in zip(merging, summaries, strict=True):
                for kind in KINDS:
                    storage.link(task.path(f".{kind}"), str(folder / counts_file(kind, task.partition)))
                    histograms[kind].update(dict(summary[kind]))
            write_bins(folder, partitions, histograms, min_count)

    return run.step(f"bin{name}", ["tables", [task.key for task in merging]], bin_counts, "tables")


def publish_tables(tables: Path, target: Path) -> None:
    with new_folder(target) as folder:
        for file in filter(Path.is_file, tables.rglob("*")):
            storage.link(str(file), str(folder / file.relative_to(tables)))
    if not len(lexdeps.load(target)):
        warnings.warn("the tables are empty: no dependency was seen often enough", stacklevel=2)
