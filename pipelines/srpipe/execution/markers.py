"""A marker says that a task is done. It holds its files' checksums, so that nothing damaged is reused."""

import hashlib
import json
import os
from collections.abc import Mapping
from typing import Any

from srpipe.execution import storage

SUFFIX = ".done"
Summary = dict[str, Any]


def write_marker(path: str, summary: Summary, work: str, checksums: Mapping[str, str]) -> None:
    """`checksums` are by path. Those inside `work` are kept, relative to it, so that the folder can be moved."""
    inside = storage.join(work, "")
    files = {
        file.removeprefix(inside).replace(os.sep, "/"): checksum
        for file, checksum in checksums.items()
        if file.startswith(inside)
    }
    write_checked(path, {"summary": summary, "files": files})


def read_summary(path: str) -> Summary | None:
    """None if the marker is missing or damaged."""
    marker = read_checked(path)
    return marker["summary"] if marker else None


def verified_summary(path: str, work: str) -> Summary | None:
    """As `read_summary`, but also None if any of the marker's files is missing or damaged."""
    marker = read_checked(path)
    if marker and all(storage.has_checksum(storage.join(work, file), sha) for file, sha in marker["files"].items()):
        return dict(marker["summary"])
    return None


def write_checked(path: str, value: Any) -> None:
    """Write a line of JSON, after a line with its checksum."""
    text = json.dumps(value).encode()
    with storage.creating(path) as file:
        file.write(_checksum_of(text) + b"\n" + text)


def read_checked(path: str) -> Any:
    """What `write_checked` wrote, or None if that is missing or damaged."""
    try:
        checksum, _, text = storage.read_bytes(path).partition(b"\n")
    except OSError:
        return None
    return json.loads(text) if checksum == _checksum_of(text) else None


def _checksum_of(text: bytes) -> bytes:
    return hashlib.sha256(text).hexdigest().encode()
