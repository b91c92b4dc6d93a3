"""Expands what a user names as a corpus into files, each with its reader."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from srbase import InputError, Progress
from srparse.documents import Reader, without_attachments
from srparse.resources import expand, is_data
from srpipe.corpus import manifests
from srpipe.execution import LEDGER_NAMES, storage


def corpus_files(
    sources: Sequence[str], reader: Reader, progress: Progress, max_words: int | None, output: str | None
) -> list[tuple[str, Reader]]:
    """A source is a file, folder, glob, data set, or URL of a file system that Beam knows."""
    files, written = [], Path(output).resolve() if output else None

    def is_output(path: str) -> bool:
        return written is not None and not storage.is_remote(path) and Path(path).resolve().is_relative_to(written)

    for source in sources:
        is_manifest = source.endswith(".toml") or not os.path.exists(source)
        if is_output(source):
            if not _is_data_set(source):
                raise InputError(f"{source}: is inside the output folder; choose another one with -o")
            is_manifest = True
        if storage.is_remote(source):
            found = [path for path in storage.match(source) if is_data(path.removeprefix(source.rpartition("/")[0]))]
            if not found:
                raise InputError(f"{source}: no such files")
            files += [(path, reader) for path in without_attachments(found)]
        elif is_manifest and (named := manifests.find(source, "train" if reader.format == "trees" else "raw")):
            manifest, split = named
            listed = replace(reader, format=manifest.splits[split or ""], encoding=None)
            extracted = tuple(entry.path for entry in manifest.extract)
            paths = map(str, manifest.fetch(split, progress, max_words))
            files += [(path, Reader("jsonl") if path.endswith(extracted) else listed) for path in paths]
        else:
            # The output folder may lie inside the corpus's, and must not be read back in.
            found = [path for path in expand(source) if not is_output(path)]
            files += [(path, reader) for path in without_attachments(found)]
    return list(dict.fromkeys(files))


def _is_data_set(name: str) -> bool:
    """A file or folder hides the data set of its name, unless it is an earlier run's output."""
    is_users_own = os.path.exists(name) and not any(Path(name, ledger).exists() for ledger in LEDGER_NAMES)
    return name.partition(":")[0] in manifests.built_in() and not is_users_own
