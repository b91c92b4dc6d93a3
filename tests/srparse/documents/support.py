import io
import tarfile
import zipfile

from srparse.documents import Reader, whole_documents


class OnlyRead:
    """A stream with neither `peek` nor `seek`, which gives a few bytes at a time."""

    def __init__(self, data, at_once=1 << 20):
        self._file, self._at_once = io.BytesIO(data), at_once

    def read(self, size):
        return self._file.read(min(size, self._at_once))


class Endless:
    def __init__(self, start, repeated):
        self._next, self._repeated = start, repeated * (30_000 // len(repeated))

    def read(self, _size):
        data, self._next = self._next, self._repeated
        return data


def read(name, data, **options):
    """The documents of a file, and what was set aside, in order."""
    data = data.encode() if isinstance(data, str) else data
    return list(whole_documents(Reader(**options).read(OnlyRead(data), name)))


def as_tar(files, mode="w"):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode=mode) as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return packed.getvalue()


def as_zip(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()
