"""The files in a tar or zip archive, as streams. Nothing is unpacked to disk."""

import io
import tarfile
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple, Self

from srbase import DAMAGE, InputError, Readable, Stream, as_cut_off, cut_off
from srparse.documents.records import SetAside
from srparse.documents.source import Source
from srparse.resources import is_data

_ARCHIVE = "the archive"
# These are zip archives too.
_DOCUMENTS = {
    "word/document.xml": "a Word file",
    "xl/workbook.xml": "an Excel workbook; save the sheet as CSV",
    "ppt/presentation.xml": "a PowerPoint file",
    "META-INF/container.xml": "an EPUB book",
    "META-INF/manifest.xml": "an OpenDocument file",
}


class Member(NamedTuple):
    """Its stream can be read only until the next member is asked for."""

    name: str  # as if the archive were a folder
    stream: Stream


def tar_members(source: Source) -> Iterator[Member | SetAside]:
    """In the archive's order. If the archive is damaged within a member, reading that member says so."""
    try:
        with tarfile.open(fileobj=_AsItArrives(source.stream), mode="r|", tarinfo=_CheckedHeader) as tar:
            while entry := tar.next():
                tar.members.clear()  # type: ignore[attr-defined]  # or it would keep every header
                if entry.isdir() or not (name := _name_in(source, entry.name)):
                    continue
                if entry.isfile() and (file := tar.extractfile(entry)):
                    stream = _TarMember(file, source.name)
                    yield Member(name, stream)
                    if stream.damage:
                        return
                elif entry.islnk() or entry.issym():
                    cause = f"is a link to {entry.linkname}; pack the folder with tar --dereference --hard-dereference"
                    yield SetAside("documents", "unreadable file", f"{name}: {cause}")
    except tarfile.TarError as error:
        raise cut_off(source.name, str(error), _ARCHIVE) from None
    # The checksum of a compressed archive comes last.
    while rest := source.stream.read1():
        if rest.strip(b"\0"):
            raise cut_off(source.name, "other data follows its end", _ARCHIVE)


def zip_members(source: Source) -> Iterator[Member | SetAside]:
    """Sorted, as a folder's files are. Damage to one member spoils no other."""
    try:
        archive = zipfile.ZipFile(source.seekable("a zip archive"))
    except (zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError) as error:
        raise cut_off(source.name, f"its index cannot be read: {error}", _ARCHIVE) from None
    if kind := next((kind for name, kind in _DOCUMENTS.items() if name in archive.NameToInfo), None):
        raise InputError(f"{source.name}: is not read, since it is {kind}")
    # Some Windows programs write backslashes.
    paths = {entry: entry.filename.replace("\\", "/") for entry in archive.infolist()}
    for entry, path in sorted(paths.items(), key=lambda item: item[1]):
        if path.endswith("/") or not (name := _name_in(source, path)):
            continue
        try:
            file = archive.open(entry)
        except (zipfile.BadZipFile, RuntimeError, UnicodeDecodeError) as error:
            cause = "is encrypted" if "encrypted" in str(error) else f"cannot be unpacked ({error})"
            yield SetAside("documents", "unreadable file", f"{name}: {cause}")
            continue
        with file:
            yield Member(name, _ZipMember(file, name))


def _name_in(source: Source, path: str) -> str | None:
    """None for what a folder's reader would pass over too."""
    inside = "/".join(part for part in path.split("/") if part not in ("", ".", ".."))
    return f"{source.name}/{inside}" if is_data(inside) else None


class _AsItArrives(io.BytesIO):
    """Gives tarfile what there is, so that the members before a damaged place are all read."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream

    def read(self, size: int | None = -1, /) -> bytes:
        return self._stream.read1(-1 if size is None else size)


class _CheckedHeader(tarfile.TarInfo):
    """tarfile takes a missing or damaged header for the end of the archive, which is really a block of zeros."""

    @classmethod
    def fromtarfile(cls, tar: Any) -> Self:
        try:
            return super().fromtarfile(tar)
        except tarfile.HeaderError as error:
            if type(error).__name__ == "EOFHeaderError":
                raise
            raise tarfile.ReadError(str(error)) from None


class _TarMember(Stream):
    def __init__(self, file: Readable, archive: str) -> None:
        super().__init__(file)
        self._archive = archive

    def seekable(self) -> bool:
        return False

    def _pull(self, size: int) -> bytes:
        try:
            return super()._pull(size)
        except tarfile.TarError as error:
            raise cut_off(self._archive, str(error), _ARCHIVE) from None


class _ZipMember(Stream):
    def __init__(self, file: Readable, name: str) -> None:
        super().__init__(file)
        self._name = name

    def _pull(self, size: int) -> bytes:
        try:
            return super()._pull(size)
        except (zipfile.BadZipFile, *DAMAGE) as error:
            raise as_cut_off(error, self._name) from None
