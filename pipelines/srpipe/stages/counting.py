"""The three steps from trees to dependency tables. The mining stages and the Beam transforms both take them.

No byte of the tables depends on how the trees were batched, or on the order of the batches.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

import pyarrow as pa

from lexdeps import (
    KINDS,
    SKETCH_KINDS,
    count_links,
    count_records,
    counts_file,
    merge_counts,
    merge_sketch_counts,
    new_folder,
    write_bins,
    write_counts,
    write_sketches,
)
from srparse.trees import link
from srpipe.corpus import Conventions
from srpipe.execution import Summary, storage
from srpipe.stages.shuffle import Keyed, pack, partitions_for, unpack

_WORDS_A_PARTITION = 2_000_000

# Gives the path of a partition's work file for one kind of record.
PathOf = Callable[[str], str]


def count_trees(trees: bytes, conventions: Conventions) -> Keyed:
    """Each kind of record in the trees, which stand a line each."""
    linked = link(trees, conventions.rules)
    return count_records(linked.words, linked.heads, linked.links.bounds) | count_links(linked.links)


def add_up(counts: Sequence[pa.Table]) -> pa.Table:
    """Counts of one kind from some of the batches. Rare records stay, since other batches may have them too."""
    return merge_counts(counts, min_count=1)


def table_partitions(words: int) -> int:
    return partitions_for(words, _WORDS_A_PARTITION)


def write_partition(
    counts: Mapping[str, Sequence[pa.Table]], min_count: int, path_of: PathOf, sketch_min_count: int | None = None
) -> Summary:
    """Add up all batches' counts in one range of keys.

    Returns how many bigrams and trigrams have each count, and the least count of a link that was kept.
    """
    summary: Summary = {"sketch_min_count": sketch_min_count or min_count}
    for kind in KINDS:
        with storage.creating(path_of(kind)) as file:
            summary[kind] = list(write_counts(merge_counts(counts[kind], min_count), file).items())
    for kind in SKETCH_KINDS:
        with storage.creating(path_of(kind)) as file:
            file.write(pack({kind: merge_sketch_counts(kind, counts[kind], summary["sketch_min_count"])}))
    return summary


def write_tables(path: Path, partitions: Sequence[PathOf], summaries: Sequence[Summary], min_count: int) -> None:
    """Gather what `write_partition` wrote and returned into a local folder, and bin it."""
    histograms = {kind: Counter[int]() for kind in KINDS}
    with new_folder(path) as folder:
        for number, (path_of, summary) in enumerate(zip(partitions, summaries, strict=True)):
            for kind in KINDS:
                storage.link(path_of(kind), str(folder / counts_file(kind, number)))
                histograms[kind].update(dict(summary[kind]))
        _write_sketches(folder, partitions, summaries[0]["sketch_min_count"])
        write_bins(folder, len(partitions), histograms, min_count)


def _write_sketches(folder: Path, partitions: Sequence[PathOf], min_count: int) -> None:
    def read(kind: str) -> Iterator[pa.Table]:
        return (unpack([storage.read_bytes(path_of(kind))])[kind][0] for path_of in partitions)

    write_sketches(folder, read, min_count)
