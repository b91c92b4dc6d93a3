"""Copies one member of an archive, or some lines of a file, into the cache."""

import hashlib
import tarfile
import zipfile
from functools import lru_cache
from pathlib import Path, PurePosixPath

from srbase import InputError, replacing


def unpacked(path: Path, member: str, lines: range | None, cache: Path) -> Path:
    content = _members(path, path.stat().st_mtime_ns).get(member) if member else path.read_bytes()
    if content is None:
        raise InputError(f"{path}: has no member {member}")
    if lines:
        content = b"".join(content.splitlines(keepends=True)[lines.start : lines.stop])
    # Named by its content, so that no name in an archive decides where a file goes.
    target = cache / "unpacked" / hashlib.sha256(content).hexdigest()[:16] / PurePosixPath(member or path).name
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
