"""Files that workers read and write: local paths or URLs alike."""

import hashlib
import io
import json
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any, TypeVar

import pyarrow as pa

import srbase
from srbase import REPLACED_FOLDER, changed_while_read, ordered_map, replacing, warn_of_replaced
from srpipe.execution import remote
from srpipe.execution.remote import is_object as is_object
from srpipe.execution.remote import match as match
from srpipe.execution.stores import use_options as use_options

_In = TypeVar("_In")
_Out = TypeVar("_Out")

# Work files are read once or twice, so speed matters more than size.
_REQUESTS_AT_ONCE = 8
_created: ContextVar[dict[str, str] | None] = ContextVar("created", default=None)


def is_remote(path: str) -> bool:
    return "://" in path


def absolute(path: str) -> str:
    return path if is_remote(path) else os.path.abspath(path)


def check_scheme(path: str) -> None:
    if is_remote(path):
        remote.check_scheme(path)


def join(folder: str, *names: str) -> str:
    """The names may have slashes. A local path gets the system's separator, and so equals those that `os` gives."""
    separator = "/" if is_remote(folder) else os.sep
    return separator.join([folder.rstrip("/" + separator), *(name.replace("/", separator) for name in names)])


def exists(path: str) -> bool:
    return remote.exists(path) if is_remote(path) else os.path.exists(path)


def open_file(path: str) -> io.BufferedReader:
    return remote.open_file(path) if is_remote(path) else open(path, "rb")


def read_bytes(path: str) -> bytes:
    with open_file(path) as file:
        return file.read()


def read_range(path: str, start: int, end: int) -> bytes:
    if is_remote(path):
        return remote.read_range(path, start, end)
    with open_file(path) as file:
        file.seek(start)
        return file.read(end - start)


def checksum(path: str) -> str:
    with open_file(path) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def has_checksum(path: str, expected: str) -> bool:
    """False also if the file is missing or cannot be read."""
    try:
        return checksum(path) == expected
    except OSError:
        return False


@contextmanager
def creating(path: str) -> Iterator[IO[bytes]]:
    """Yield a file that appears, whole, only if the block succeeds. So a task may be repeated or killed."""
    with remote.creating(path) if is_remote(path) else replacing(path) as file:
        yield file
        if (created := _created.get()) is not None:
            file.seek(0)
            created[path] = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]


@contextmanager
def recording() -> Iterator[dict[str, str]]:
    """Yield a dictionary that gets the checksum of each file that this thread creates in the block, by its path."""
    token = _created.set(created := dict[str, str]())
    try:
        yield created
    finally:
        _created.reset(token)


def names_in(folder: str) -> set[str]:
    if is_remote(folder):
        return remote.names_in(folder)
    return set(os.listdir(folder)) if os.path.isdir(folder) else set()


def delete(path: str) -> None:
    if exists(path):
        (remote.delete if is_remote(path) else os.remove)(path)


def copy(source: str, target: str) -> None:
    if not (is_remote(source) and remote.copy_within_store(source, target)):
        with open_file(source) as original, creating(target) as duplicate:
            shutil.copyfileobj(original, duplicate)


def link(source: str, target: str) -> None:
    """Make the target a hard link where that is possible, else a copy. Only for files that we never change in place."""
    if not is_remote(source) and not is_remote(target):
        with suppress(OSError):
            if os.path.exists(target) and os.path.samefile(source, target):
                return
            os.makedirs(os.path.dirname(target), exist_ok=True)
            with suppress(FileNotFoundError):
                os.remove(target)
            os.link(source, target)
            return
    copy(source, target)


def move_to_replaced(path: str, folder: str) -> None:
    """As `srbase.move_to_replaced`, in a store too."""
    if not is_remote(path):
        srbase.move_to_replaced(Path(path), Path(folder))
        return
    kept = join(folder, REPLACED_FOLDER, f"{path.rpartition('/')[2]}.{secrets.token_hex(4)}")
    copy(path, kept)
    delete(path)
    warn_of_replaced(path, kept)


def stamp(path: str) -> list[float]:
    """What changes whenever the file does, and is cheap to find out."""
    if is_remote(path):
        return remote.size_and_time(path)
    status = os.stat(path)
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


@contextmanager
def unchanging(path: str, first_stamp: list[float], name: str) -> Iterator[None]:
    """Fail at the end of the block if the file's stamp is no longer the first."""
    try:
        yield
    except Exception:
        # The change is the likelier cause of whatever seemed wrong.
        if stamp(path) == first_stamp:
            raise
    if stamp(path) != first_stamp:
        raise changed_while_read(name)


def for_each(request: Callable[[_In], _Out], items: Iterable[_In], folder: str) -> list[_Out]:
    """`map`, for work on files in the folder. A store is slow to answer, so it gets several requests at once."""
    return list(ordered_map(request, items, _REQUESTS_AT_ONCE if is_remote(folder) else 1))


def write_json(path: str, value: Any) -> None:
    with creating(path) as file:
        file.write(json.dumps(value, indent=1).encode() + b"\n")


def read_json(path: str) -> Any:
    return json.loads(read_bytes(path))


def write_arrow(path: str, slices: list[pa.Table], compression: str = "lz4") -> None:
    options = pa.ipc.IpcWriteOptions(compression=compression, use_threads=False)
    with creating(path) as file, pa.ipc.new_file(file, slices[0].schema, options=options) as writer:
        for part in slices:
            writer.write_table(part)


def read_arrow(path: str) -> pa.Table:
    return pa.ipc.open_file(read_bytes(path), options=pa.ipc.IpcReadOptions(use_threads=False)).read_all()
