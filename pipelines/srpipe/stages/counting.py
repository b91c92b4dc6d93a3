"""The three steps from trees to dependency tables. The mining stages and the Beam transforms both take them.

No byte of the tables depends on how the trees were batched, or on the order of the batches.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import pyarrow as pa

from lexdeps import KINDS, count_records, counts_file, merge_counts, new_folder, write_bins, write_counts
from srpipe.corpus import Conventions
from srpipe.execution import Summary, storage
from srpipe.stages.shuffle import Keyed, partitions_for

_WORDS_A_PARTITION = 2_000_000

# Gives the path of a partition's work file for one kind of record.
PathOf = Callable[[str], str]


def count_trees(trees: bytes, conventions: Conventions) -> Keyed:
    """Each kind of record in the trees, which stand a line each."""
    analysis = conventions.rules.analyse(trees)
    return count_records(analysis.words.to_arrow(), analysis.heads, analysis.bounds)


def add_up(counts: Sequence[pa.Table]) -> pa.Table:
    """Counts of one kind from some of the batches. Rare records stay, since other batches may have them too."""
    return merge_counts(counts, min_count=1)


def table_partitions(words: int) -> int:
    return partitions_for(words, _WORDS_A_PARTITION)


def write_partition(counts: Mapping[str, Sequence[pa.Table]], min_count: int, path_of: PathOf) -> Summary:
    """Add up all batches' counts in one range of keys. Returns how many records of each kind have each count."""
    histograms = {}
    for kind in KINDS:
        with storage.creating(path_of(kind)) as file:
            histograms[kind] = list(write_counts(merge_counts(counts[kind], min_count), file).items())
    return histograms


def write_tables(path: Path, partitions: Sequence[PathOf], summaries: Sequence[Summary], min_count: int) -> None:
    """Gather what `write_partition` wrote and returned into a local folder, and bin it."""
    histograms = {kind: Counter[int]() for kind in KINDS}
    with new_folder(path) as folder:
        for number, (path_of, summary) in enumerate(zip(partitions, summaries, strict=True)):
            for kind in KINDS:
                storage.link(path_of(kind), str(folder / counts_file(kind, number)))
                histograms[kind].update(dict(summary[kind]))
        write_bins(folder, len(partitions), histograms, min_count)
