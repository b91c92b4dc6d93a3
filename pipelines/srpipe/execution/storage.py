"""Files that workers read and write, through Beam's file systems: local paths or URLs alike."""

import io
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, cast

import pyarrow as pa

from srbase import InputError, partial_name, replacing
from srpipe.execution.beam import BeamIOError, CompressionTypes, FileSystems

# Work files are read once or twice, so speed matters more than size.
_ARROW_OPTIONS = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)


def is_remote(path: str) -> bool:
    return "://" in path


def absolute(path: str) -> str:
    return path if is_remote(path) else os.path.abspath(path)


def check_scheme(path: str) -> None:
    try:
        FileSystems.get_filesystem(path)
    except ValueError:
        raise InputError(f"{path}: Beam has no such file system; install its extra, such as apache-beam[gcp]") from None


def join(folder: str, *names: str) -> str:
    return "/".join([folder.rstrip("/"), *names])


def exists(path: str) -> bool:
    return bool(FileSystems.exists(path))


def open_file(path: str) -> io.BufferedReader:
    return cast(io.BufferedReader, FileSystems.open(path, compression_type=CompressionTypes.UNCOMPRESSED))


def read_bytes(path: str) -> bytes:
    with open_file(path) as file:
        return file.read()


def read_range(path: str, start: int, end: int) -> bytes:
    with open_file(path) as file:
        file.seek(start)
        return file.read(end - start)


@contextmanager
def creating(path: str) -> Iterator[IO[bytes]]:
    """The file appears, whole, only if the block succeeds. So a task may be repeated or killed."""
    if not is_remote(path):
        with replacing(path) as file:
            yield file
        return
    folder, _, name = path.rpartition("/")
    partial = join(folder, partial_name(name))
    try:
        with FileSystems.create(partial, compression_type=CompressionTypes.UNCOMPRESSED) as file:
            yield file
        FileSystems.rename([partial], [path])
    except BaseException:
        with suppress(BeamIOError):
            FileSystems.delete([partial])
        raise


def match(pattern: str) -> list[str]:
    """The files that a pattern, or a folder's name, stands for."""
    check_scheme(pattern)
    results = FileSystems.match([pattern, join(pattern, "**")])
    found = {each.path for result in results for each in result.metadata_list if each.size_in_bytes}
    # Some file systems list folders too.
    return sorted(found - {path.rpartition("/")[0] for path in found})


def names_in(folder: str) -> set[str]:
    if not is_remote(folder):
        return set(os.listdir(folder)) if os.path.isdir(folder) else set()
    return {each.path.rpartition("/")[2] for each in FileSystems.match([join(folder, "*")])[0].metadata_list}


def delete(path: str) -> None:
    if exists(path):
        FileSystems.delete([path])


def copy(source: str, target: str) -> None:
    with open_file(source) as original, creating(target) as duplicate:
        shutil.copyfileobj(original, duplicate)


def link(source: str, target: str) -> None:
    """A hard link where that is possible, else a copy. Only for files that nothing changes in place."""
    if not is_remote(source) and not is_remote(target):
        with suppress(OSError):
            os.makedirs(os.path.dirname(target), exist_ok=True)
            os.link(source, target)
            return
    copy(source, target)


def stamp(path: str) -> list[float]:
    """What changes whenever the file does, and is cheap to find out."""
    if is_remote(path):
        found = FileSystems.match([path])[0].metadata_list[0]
        return [found.size_in_bytes, found.last_updated_in_seconds]
    status = os.stat(path)
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def write_json(path: str, value: Any) -> None:
    with creating(path) as file:
        file.write(json.dumps(value, indent=1).encode() + b"\n")


def read_json(path: str) -> Any:
    with open_file(path) as file:
        return json.load(file)


def write_arrow(path: str, slices: list[pa.Table]) -> None:
    with creating(path) as file, pa.ipc.new_file(file, slices[0].schema, options=_ARROW_OPTIONS) as writer:
        for part in slices:
            writer.write_batch(
                pa.RecordBatch.from_arrays([c.combine_chunks() for c in part.columns], schema=part.schema)
            )


def read_arrow(path: str) -> pa.Table:
    return pa.ipc.open_file(read_bytes(path), options=pa.ipc.IpcReadOptions(use_threads=False)).read_all()
