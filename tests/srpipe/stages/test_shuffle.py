"""The plan of a shuffle, at sizes that are too large to run."""

from types import SimpleNamespace

import pytest

from srpipe.stages.shuffle import SortedFile, shuffle

OFFSETS = list(range(9))


def reads_to_shuffle(writers, partitions):
    reads = []

    def stage(_name, tasks, _unit):
        reads.extend(len(task.source.extents) for task in tasks)
        return [{"offsets": OFFSETS}] * len(tasks)

    files = [SortedFile(f"{number}", f"{number}", OFFSETS) for number in range(writers)]
    found = shuffle(SimpleNamespace(work="work", stage=stage), "sort", files, partitions)
    assert [partition.keys for partition in found] == [(number, partitions) for number in range(partitions)]
    return reads + [len(partition.extents) for partition in found]


@pytest.mark.parametrize(("size", "rounds"), [(8, 1), (64, 2), (512, 3)])
def test_no_task_reads_more_than_eight_files(size, rounds):
    assert reads_to_shuffle(size, size) == [8] * size * rounds
