"""Reads the Parquet counts of a tables folder."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from lexdeps.keys import Keys, partition_of
from lexdeps.layout import counts_file
from srbase import InputError

_PARTITIONS_IN_MEMORY = 32


class Counts:
    def __init__(self, folder: Path, partitions: int) -> None:
        self._folder = folder
        self._partitions = partitions
        self._sorted = lru_cache(_PARTITIONS_IN_MEMORY)(self._read_sorted)

    def of(self, kind: str, key: int) -> int:
        keys, counts = self._sorted(kind, partition_of(key, self._partitions))
        at = int(keys.searchsorted(np.uint64(key)))
        return int(counts[at]) if at < len(keys) and keys[at] == key else 0

    def partners(self, word: str, *, as_head: bool) -> Counter[str]:
        """The words that depend on `word`, or that it depends on, from both sides."""
        found: Counter[str] = Counter()
        for table in self.scan("bigrams"):
            for column, other, heads_it in ("first", "last", "L"), ("last", "first", "R"):
                rows = table.filter((pc.field(column) == word) & ((pc.field("direction") == heads_it) == as_head))
                found.update(dict(zip(rows[other].to_pylist(), rows["count"].to_pylist(), strict=True)))
        return found

    def commonest(self, limit: int) -> list[tuple[str, str, int]]:
        """The head, dependent and count of the commonest bigrams."""
        found: Counter[tuple[str, str]] = Counter()
        for table in self.scan("bigrams"):
            for row in table.sort_by([("count", "descending")]).slice(0, limit).to_pylist():
                head, dependent = ("first", "last") if row["direction"] == "L" else ("last", "first")
                found[row[head], row[dependent]] += row["count"]
        return [(*pair, count) for pair, count in found.most_common(limit)]

    def scan(self, kind: str) -> Iterator[pa.Table]:
        return (self._read(kind, partition) for partition in range(self._partitions))

    def _read_sorted(self, kind: str, partition: int) -> tuple[Keys, NDArray[np.int64]]:
        table = self._read(kind, partition, ["key", "count"])
        return table["key"].to_numpy(), table["count"].to_numpy()

    def _read(self, kind: str, partition: int, columns: Sequence[str] | None = None) -> pa.Table:
        path = self._folder / counts_file(kind, partition)
        try:
            return pq.ParquetFile(path, page_checksum_verification=True).read(columns)
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"{path}: these counts are missing or damaged; copy or build the tables again") from error
