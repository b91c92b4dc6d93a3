"""Copies into the cache: one member of an archive, some lines of a file, or a treebank with its repairs made."""

import hashlib
import tarfile
import zipfile
from functools import lru_cache
from pathlib import Path, PurePosixPath

from srbase import InputError, read_lines, replacing
from srparse.trees import Language


def unpacked(path: Path, member: str, lines: range | None, cache: Path) -> Path:
    content = _members(path, path.stat().st_mtime_ns).get(member) if member else path.read_bytes()
    if content is None:
        raise InputError(f"{path}: has no member {member}")
    if lines:
        content = b"".join(content.splitlines(keepends=True)[lines.start : lines.stop])
    return _kept(content, PurePosixPath(member or path).name, cache / "unpacked")


def repaired(path: Path, language: Language, cache: Path) -> Path:
    """With the copy, a treebank needs no --language, and so can be read together with others."""
    with path.open("rb") as file:
        lines = language.repairs.apply(read_lines(file, str(path), None))
        content = "".join(f"{line}\n" for _, line in lines).encode()
    return _kept(content, path.name, cache / "repaired")


def _kept(content: bytes, name: str, folder: Path) -> Path:
    # Named by its content, so that no name in an archive decides where a file goes.
    target = folder / hashlib.sha256(content).hexdigest()[:16] / name
    if not target.is_file() or target.read_bytes() != content:
        with replacing(target) as file:
            file.write(content)
    return target


@lru_cache(1)
def _members(path: Path, _changed: int) -> dict[str, bytes]:
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as zipped:
                return {name: zipped.read(name) for name in zipped.namelist()}
        with tarfile.open(path) as tar:
            return {each.name: file.read() for each in tar if each.isfile() and (file := tar.extractfile(each))}
    except (zipfile.BadZipFile, tarfile.TarError, EOFError):
        raise InputError(f"{path}: is not a readable zip or tar archive") from None
