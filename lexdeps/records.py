"""Reads bigram and trigram records off dependency trees, and counts them.

    Mice lack Pax6 entirely        heads: 1, -1, 1, 1

    bigrams   (Mice, lack, R)        (lack, Pax6, L)        (lack, entirely, L)
    trigrams  (Mice, NONE, lack, R)  (lack, NONE, Pax6, L)  (lack, Pax6, entirely, L)

Words stand in sentence order. L: the first word is the head; R: the last is. A trigram's middle
is the dependent's next sibling towards the head.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lexdeps.keys import NO_MIDDLE, Keys, record_key, word_hashes

Positions = NDArray[np.integer]


def count_records(
    words: pa.StringArray | pa.DictionaryArray, heads: Positions, bounds: Positions
) -> dict[str, pa.Table]:
    """Count the records of many sentences. `bounds` delimits them; `heads` count within each, -1 for a root."""
    encoded = words.dictionary_encode()
    vocabulary = pa.concat_arrays([encoded.dictionary, pa.nulls(1, pa.string())])
    hashes = word_hashes(vocabulary)
    ids = encoded.indices.to_numpy()

    dependents = np.flatnonzero(heads >= 0)
    governors = (heads + np.repeat(bounds[:-1], np.diff(bounds)))[dependents]
    arcs = np.sort(governors.astype(np.int64) << 32 | dependents)
    governors, dependents = arcs >> 32, arcs & 0xFFFFFFFF
    right = dependents < governors

    # Sorted so, a head's dependents stand in order, and siblings on one side of it are neighbours.
    siblings = (governors[1:] == governors[:-1]) & (right[1:] == right[:-1])
    middle = np.full(len(arcs), len(vocabulary) - 1, ids.dtype)
    dependent_ids = ids[dependents]
    np.copyto(middle[:-1], dependent_ids[1:], where=siblings & right[:-1])
    np.copyto(middle[1:], dependent_ids[:-1], where=siblings & ~right[1:])
    first, last = ids[np.minimum(governors, dependents)], ids[np.maximum(governors, dependents)]

    def counted(middle_hashes: Keys, columns: dict[str, Positions]) -> pa.Table:
        keys = record_key(hashes[first], middle_hashes, hashes[last], right.astype(np.uint64))
        order, starts = runs_of(keys)
        rows = order[starts]
        strings = {name: vocabulary.take(column[rows]) for name, column in columns.items()}
        return pa.table({"key": keys[rows], **strings, "count": np.diff(starts, append=len(keys))})

    return {
        "bigrams": counted(np.full(1, NO_MIDDLE, np.uint64), {"first": first, "last": last}),
        "trigrams": counted(hashes[middle], {"first": first, "middle": middle, "last": last}),
    }


def merge_counts(parts: Sequence[pa.Table], min_count: int) -> pa.Table:
    """Add up counts of one kind, sorted by key, and drop records seen fewer than `min_count` times."""
    table = pa.concat_tables(parts).combine_chunks()
    if not len(table):
        return table
    order, starts = runs_of(table["key"].to_numpy())
    counts = np.add.reduceat(table["count"].to_numpy()[order], starts)
    kept = counts >= min_count
    return table.drop_columns("count").take(order[starts[kept]]).append_column("count", pa.array(counts[kept]))


def runs_of(keys: Keys) -> tuple[Positions, Positions]:
    """The order that sorts the keys, and where each run of equal ones starts in it."""
    # `sort` is several times faster than `argsort`, so each key carries its own place in its lowest bits.
    place_bits = np.uint64((1 << len(keys).bit_length()) - 1)
    order = (np.sort(keys & ~place_bits | np.arange(len(keys), dtype=np.uint64)) & place_bits).astype(np.int64)
    ordered = keys[order]
    if (ordered[1:] < ordered[:-1]).any():  # two keys differ only in those bits
        order = order[np.argsort(ordered, kind="stable")]
        ordered = keys[order]
    is_start = np.ones(len(keys), bool)
    is_start[1:] = ordered[1:] != ordered[:-1]
    return order, np.flatnonzero(is_start)
