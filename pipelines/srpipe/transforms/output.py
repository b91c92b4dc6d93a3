"""The folder that a writing transform fills, and its working files."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from srbase import StrPath
from srpipe.execution import beam, storage
from srpipe.transforms.steps import flat_map


class Output:
    def __init__(self, path: StrPath) -> None:
        self.path = storage.absolute(os.fspath(path))
        self._work = storage.join(self.path, "_work", f"beam-{secrets.token_hex(8)}")

    def work_file(self, name: str) -> str:
        return storage.join(self._work, name)

    def tidied_after(self, finished: Any) -> Any:
        """The reshuffle keeps a retry of the tidying from repeating the steps that read the working files."""
        return flat_map(finished | "Finish" >> beam.Reshuffle(), "Tidy", self._tidy)

    def _tidy(self, _finished: object) -> Iterator[str]:
        if storage.is_remote(self._work):
            files = [self.work_file(name) for name in storage.names_in(self._work)]
            storage.for_each(storage.delete, files, self._work)
        else:
            shutil.rmtree(self._work, ignore_errors=True)
            with suppress(OSError):
                os.rmdir(os.path.dirname(self._work))
        yield self.path
