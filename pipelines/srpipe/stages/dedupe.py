"""Finds the sentences to drop: repeats, and those of the treebank. Each task takes one range of hashes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from srpipe.execution import Run, Summary, Task, digest, storage
from srpipe.stages.accounts import Accounts
from srpipe.stages.split import Split, loose_hashes

_SENTENCES_A_TASK = 10_000_000


class Drops(NamedTuple):
    """Which of one shard's sentences are dropped."""

    checksum: int = 0  # of the rows
    sentences: int = 0
    files: tuple[str, ...] = ()
    shard: int = 0  # its place in those files

    def rows(self) -> NDArray[np.int64]:
        found = [storage.read_arrow(path, range(self.shard, self.shard + 1))["row"].to_numpy() for path in self.files]
        return np.concatenate([np.empty(0, np.int64), *found])


@dataclass(frozen=True)
class FindRepeats(Task):
    stage = "dedupe"
    shards: tuple[str, ...]  # the keys of their splits; of equal sentences, the first is kept
    held_out: str  # the key of the treebank's hashes
    partition: int
    partitions: int
    sentences: int

    def inputs(self) -> Any:
        return [self.shards, self.held_out, self.partition, self.partitions]

    @property
    def size(self) -> int:
        return self.sentences

    def run(self) -> Summary:
        rows, exact, loose = [], [], []
        for key in self.shards:
            hashes = storage.read_arrow(storage.join(self.work, Split.stage, f"{key}.hashes"))
            rows.append(np.flatnonzero(hashes["exact"].to_numpy() % self.partitions == self.partition))
            exact.append(hashes["exact"].to_numpy()[rows[-1]])
            loose.append(hashes["loose"].to_numpy()[rows[-1]])
        dropped = np.ones(sum(map(len, rows)), bool)
        dropped[np.unique(np.concatenate(exact), return_index=True)[1]] = False

        treebank, loose_all = storage.read_json(_held_out_path(self.work, self.held_out)), np.concatenate(loose)
        reasons: Counter[str] = Counter()
        explained = np.zeros_like(dropped)
        for reason, known in treebank.items():
            matches = np.isin(loose_all, np.array(known, np.uint64)) & ~explained
            reasons[reason] = int(matches.sum())
            explained |= matches
        reasons["duplicate"] = int((dropped & ~explained).sum())

        masks = np.split(dropped | explained, np.cumsum([len(each) for each in rows[:-1]], dtype=np.int64))
        drops = [each[mask] for each, mask in zip(rows, masks, strict=True)]
        storage.write_arrow(self.path(".arrow"), [pa.table({"row": each}) for each in drops])
        # Sums, so that a shard's checksum does not depend on the number of partitions.
        checksums = [sum(int(digest(row), 16) for row in each.tolist()) for each in drops]
        return {"reasons": reasons, "counts": [len(each) for each in drops], "checksums": checksums}


def find_drops(
    run: Run, splits: Sequence[Split], sentences: int, held_out: Mapping[str, Sequence[bytes]], accounts: Accounts
) -> list[Drops]:
    """Text that this folder saw first keeps its sentences, so adding text never changes the old shards."""
    if not splits:
        return []
    treebank = {reason: loose_hashes(lines).tolist() for reason, lines in held_out.items()}
    held_out_key = digest(treebank)
    if not storage.exists(path := _held_out_path(run.work, held_out_key)):
        storage.write_json(path, treebank)
    seniority = run.ledger.seniority([split.shard.key for split in splits])
    order = sorted(range(len(splits)), key=lambda index: seniority[splits[index].shard.key])
    keys, partitions = tuple(splits[index].key for index in order), 1 + sentences // _SENTENCES_A_TASK
    tasks = [
        FindRepeats(run.work, keys, held_out_key, p, partitions, sentences // partitions) for p in range(partitions)
    ]
    summaries = run.stage("dedupe", tasks, "sentences")
    for summary in summaries:
        for reason, count in summary["reasons"].items():
            accounts.add("sentences", reason, count)

    files = tuple(task.path(".arrow") for task in tasks)
    drops = [Drops()] * len(splits)
    for place, index in enumerate(order):
        checksum, count = (sum(summary[name][place] for summary in summaries) for name in ("checksums", "counts"))
        drops[index] = Drops(checksum, count, files if count else (), place)
    return drops


def _held_out_path(work: str, key: str) -> str:
    return storage.join(work, FindRepeats.stage, f"{key}.treebank")
