"""Writes files and folders so that a reader sees all of one or nothing."""

import glob
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

StrPath = str | os.PathLike[str]

PARTIAL = ".partial"


def partial_name(name: str) -> str:
    return f".{name}.{secrets.token_hex(4)}{PARTIAL}"


def is_partial(name: str) -> bool:
    return bool(re.fullmatch(rf"\..+\.[0-9a-f]{{8}}\{PARTIAL}", name))


def remove_partials_of(path: StrPath) -> None:
    """Those that a killed writer left. Only for a file that has one writer at a time."""
    target = Path(path).resolve()
    for partial in target.parent.glob(f".{glob.escape(target.name)}.{'[0-9a-f]' * 8}{PARTIAL}"):
        remove(partial)


@contextmanager
def replacing_path(path: StrPath) -> Iterator[Path]:
    """Yield a free name beside `path`. What is left there replaces `path` if the block succeeds."""
    target = Path(path).resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(partial_name(target.name))
    try:
        yield partial
        if partial.exists():
            partial.replace(target)
    except OSError as error:
        if error.filename is None or PARTIAL in str(error.filename):
            cause = os.strerror(error.errno) if error.errno else str(error)
            raise OSError(error.errno, cause, os.fspath(path)) from error
        raise
    finally:
        remove(partial)


@contextmanager
def replacing(path: StrPath) -> Iterator[BinaryIO]:
    with replacing_path(path) as partial, partial.open("wb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
