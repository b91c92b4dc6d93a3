"""Keeps two runs out of one folder. The kernel drops the lock when its holder dies."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from srbase import InputError

# `is_held` takes the lock for an instant, which must not turn a run away.
_ATTEMPTS, _PAUSE_SECONDS = 5, 0.05


@contextmanager
def _opened(folder: Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def _take(descriptor: int, mode: int) -> bool:
    try:
        fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    with _opened(folder) as descriptor:
        for _ in range(_ATTEMPTS):
            if _take(descriptor, fcntl.LOCK_EX):
                yield
                return
            time.sleep(_PAUSE_SECONDS)
    raise InputError(f"{folder}: another run is using this folder; wait for it, or see `srpipe status`")


def is_held(folder: Path) -> bool:
    with _opened(folder) as descriptor:
        return not _take(descriptor, fcntl.LOCK_SH)
