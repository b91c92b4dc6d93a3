"""Verified downloads that go on from where they stopped."""

import fcntl
import hashlib
import http.client
import os
import shutil
import urllib.error
import urllib.request
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from srbase import InputError, Progress, ordered_map

_TIMEOUT_SECONDS = 30
_ATTEMPTS = 3
_AT_ONCE = 4


def sha256_of(path: Path | str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def download_all(files: Sequence[tuple[str, Path, str]], progress: Progress) -> None:
    """Download each (URL, path, SHA-256)."""
    with progress.task("Downloading", len(files)) as advance:
        for _ in ordered_map(lambda file: _download(*file), files, _AT_ONCE):
            advance(1)


def _download(url: str, path: Path, sha256: str) -> None:
    if not url.startswith(("https://", "http://")):
        raise InputError(f"{url}: only http and https can be downloaded")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.download")
    with partial.open("ab") as file:
        # Another command may be fetching the same file.
        fcntl.flock(file, fcntl.LOCK_EX)
        if path.is_file() and sha256_of(path) == sha256:
            return
        for _ in range(_ATTEMPTS):
            try:
                _append_rest(url, file)
            except (urllib.error.URLError, http.client.HTTPException, ConnectionError, TimeoutError) as error:
                cause = str(getattr(error, "reason", error))
                continue
            if sha256_of(partial) == sha256:
                os.replace(partial, path)
                return
            cause = "its checksum is not the manifest's"
            file.truncate(0)
    raise InputError(f"{url}: cannot be downloaded ({cause}); try again, or point SRPARSE_MIRROR at a copy")


def _append_rest(url: str, file: BinaryIO) -> None:
    have = file.seek(0, os.SEEK_END)
    request = urllib.request.Request(url, headers={"Range": f"bytes={have}-"} if have else {})
    try:
        with urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS) as response:
            if response.status != http.client.PARTIAL_CONTENT:
                file.truncate(0)
            shutil.copyfileobj(response, file)
            if response.length:
                raise ConnectionError("the connection closed early")
    except urllib.error.HTTPError as error:
        # Nothing is left to send: the checksum will say whether the file is whole.
        if error.code != http.client.REQUESTED_RANGE_NOT_SATISFIABLE:
            raise
    finally:
        file.flush()
