"""Expands what a user may name as input: a file, a folder, a glob or a data set."""

import glob
import os
import re
from collections.abc import Iterable

from srbase import InputError, StrPath

# A package that knows data sets by name registers a function here: (name, split) -> files or None.
_ENTRY_POINTS = "srparse.datasets"
_NOT_DATA = re.compile(r"[._].*|(readme|licen[cs]e|copying|changelog)(\..*)?|thumbs\.db|desktop\.ini", re.IGNORECASE)


def is_data(relative_path: str) -> bool:
    """False for what sits beside data in a folder: hidden files, markers, read-mes and licences."""
    return not any(_NOT_DATA.fullmatch(part) for part in relative_path.split("/"))


def expand(sources: StrPath | Iterable[StrPath], split: str | None = None) -> list[str]:
    """The files of each source, sorted within it. `split` is the part of a data set that its bare name means."""
    names = [sources] if isinstance(sources, str | os.PathLike) else sources
    return [path for name in names for path in _expand_one(os.fspath(name), split)]


def _expand_one(name: str, split: str | None) -> list[str]:
    if os.path.isdir(name):
        found = glob.glob("**", root_dir=name, recursive=True)
        files = [path for each in sorted(found) if is_data(each) and os.path.isfile(path := os.path.join(name, each))]
        if not files:
            raise InputError(f"{name}: the folder has no data files")
        return files
    if os.path.exists(name) and not name.endswith(".toml"):
        return [name]
    if not name.endswith(".toml") and (matches := sorted(glob.glob(name, recursive=True))):
        files = [path for match in matches for path in ([match] if "**" in name else _expand_one(match, split))]
        return [path for path in files if not os.path.isdir(path)]
    if (named := _named_files(name, split)) is None:
        raise InputError(f"{name}: no such file, folder or data set")
    return named


def _named_files(name: str, split: str | None) -> list[str] | None:
    from importlib.metadata import entry_points

    for entry in entry_points(group=_ENTRY_POINTS):
        files: list[str] | None = entry.load()(name, split)
        if files is not None:
            return files
    return None
