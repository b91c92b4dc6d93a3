"""Manifests pin a data set's files. A file comes from the cache, else a mirror, else upstream."""

import csv
import os
import re
import tomllib
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from srbase import ConsoleProgress, InputError, Progress, check_choice, read_text
from srparse.trees import load_language
from srpipe.corpus.archives import repaired, unpacked
from srpipe.corpus.download import Download, download_all, sha256_of

FORMAT_VERSION = 2
# A wheel has the manifests inside srpipe. An editable install reads them at the root of the checkout.
_PACKAGE = Path(__file__).parent.parent
_FOLDER = _PACKAGE / "data_manifests"
if not _FOLDER.is_dir():
    _FOLDER = _PACKAGE.parent.parent / "data_manifests"


class Entry(NamedTuple):
    split: str
    path: str
    sha256: str
    words: int
    member: str  # of the archive at `path`
    lines: range | None  # the part of the file that belongs to the split


@dataclass(frozen=True)
class Manifest:
    name: str
    licence: str
    credit: str
    splits: dict[str, str]  # each with the name of its reader
    files: list[Entry]
    extract: list[Entry]
    upstream: str | None
    fallbacks: list[str]  # for files that upstream does not give
    folder: Path | None  # of data that is on this machine already
    repairs: str | None  # the language whose repairs the files need
    advice: str | None  # what to do about files that cannot be had

    def fetch(self, split: str | None, progress: Progress, max_words: int | None = None) -> list[Path]:
        """Verified local files of one split, or of all; with `max_words`, only the first few."""
        cache = cache_folder() / "data" / self.name
        paths = self._originals(split, progress, max_words, cache)
        if not self.repairs:
            return paths
        language = load_language(self.repairs)
        return [repaired(path, language, cache) for path in paths]

    def _originals(self, split: str | None, progress: Progress, max_words: int | None, cache: Path) -> list[Path]:
        mirror = Path(root, self.name) if (root := os.environ.get("SRPARSE_MIRROR")) else None
        entries = _select(self.files, split, max_words)
        extract = _select(self.extract, split, max_words)
        cached = all((cache / entry.path).is_file() for entry in entries)
        if mirror and extract and not cached and all((mirror / entry.path).is_file() for entry in extract):
            # Once for each file, as many entries may be members of one archive.
            for entry in {(each.path, each.sha256): each for each in extract}.values():
                _verified(mirror, entry)
            return [_own_part(mirror / entry.path, entry, cache) for entry in extract]
        if not self.upstream and not any(entry.sha256 for entry in entries):
            return self._own_copy(entries, [folder for folder in (self.folder, mirror, cache) if folder])

        paths, missing = [], []
        for entry in entries:
            path = cache / entry.path
            if not (path.is_file() and sha256_of(path) == entry.sha256):
                if local := next((f for f in (self.folder, mirror) if f and (f / entry.path).is_file()), None):
                    path = _verified(local, entry)
                elif self.upstream:
                    urls = tuple(_url_of(entry, source) for source in [self.upstream, *self.fallbacks])
                    missing.append(Download(urls, path, entry.sha256))
                else:
                    absent = f"{self.name}: {entry.path} is not in {self.folder or mirror or cache}"
                    raise InputError(f"{absent}. {self.advice}" if self.advice else absent)
            paths.append(path)
        if missing:
            progress.say(f"Downloading {len(missing):,} file(s) of {self.name} ({self.licence}; {self.credit})")
            download_all(missing, cache, progress)
        return [_own_part(path, entry, cache) for path, entry in zip(paths, entries, strict=True)]

    def _own_copy(self, entries: list[Entry], folders: list[Path]) -> list[Path]:
        """Licensed data has no checksums, and its paths may be patterns."""
        paths = []
        for entry in entries:
            found = next(filter(None, (sorted(folder.glob(entry.path)) for folder in folders)), None)
            if not found:
                raise InputError(
                    f"{self.name}: {entry.path} is not in {' or '.join(map(str, folders))}. "
                    f"Put your own copy there, or a link to it ({self.licence})"
                )
            paths += [_own_part(path, entry, folders[-1]) for path in found]
        return paths


def cache_folder() -> Path:
    default = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "srparse")
    return Path(os.environ.get("SRPARSE_CACHE") or default)


def built_in() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def find(name: str, default_split: str | None) -> tuple[Manifest, str | None] | None:
    """The manifest and split that `NAME[:SPLIT]` means. NAME is a built-in one or a .toml file."""
    base, _, split = name.rpartition(":") if ":" in name and not name.endswith(".toml") else (name, "", "")
    if base in built_in():
        manifest = _read(_FOLDER / f"{base}.toml")
    elif base.endswith(".toml") and os.path.isfile(base):
        manifest = _read(Path(base))
    else:
        return None
    if not split and default_split == "raw" and "raw" not in manifest.splits:
        raise InputError(f"{name}: name a split, as in {name}:{next(iter(manifest.splits))}")
    if chosen := split or default_split:
        check_choice(f"the split of {base}", chosen, manifest.splits)
    return manifest, chosen


def dataset_files(name: str, default_split: str | None) -> list[str] | None:
    """Lets `srparse` take a data set by name, through an entry point."""
    if not (found := find(name, default_split)):
        return None
    manifest, split = found
    treebank = [each for each, reader in manifest.splits.items() if reader == "trees"]
    return [str(path) for each in ([split] if split else treebank) for path in manifest.fetch(each, ConsoleProgress())]


def _select(entries: list[Entry], split: str | None, max_words: int | None) -> list[Entry]:
    chosen = [entry for entry in entries if split in (None, entry.split)]
    before = accumulate((entry.words for entry in chosen), initial=0)
    return [entry for entry, words in zip(chosen, before, strict=False) if not max_words or words < max_words]


def _url_of(entry: Entry, source: str) -> str:
    """A source is the URL that paths are under, or one that finds a file by its `{sha256}`."""
    return source.replace("{sha256}", entry.sha256) if "{sha256}" in source else f"{source.rstrip('/')}/{entry.path}"


def _verified(folder: Path, entry: Entry) -> Path:
    path = folder / entry.path
    if entry.sha256 and sha256_of(path) != entry.sha256:
        raise InputError(f"{path}: its checksum is not the manifest's; replace or remove this copy")
    return path


def _own_part(path: Path, entry: Entry, cache: Path) -> Path:
    return unpacked(path, entry.member, entry.lines, cache) if entry.member or entry.lines else path


def _read(path: Path) -> Manifest:
    try:
        spec = tomllib.loads(read_text(str(path)))
        if spec["version"] > FORMAT_VERSION:
            raise ValueError(f"it has format version {spec['version']}; upgrade srparse")
        return Manifest(
            name=path.stem,
            licence=spec["licence"],
            credit=spec["credit"],
            splits=dict(spec["splits"]),
            files=_read_entries(path.parent / spec["files"]),
            extract=_read_entries(path.parent / spec["extract"]) if "extract" in spec else [],
            upstream=spec.get("upstream"),
            fallbacks=list(spec.get("fallbacks", [])),
            folder=path.parent / os.path.expanduser(spec["folder"]) if "folder" in spec else None,
            repairs=_language_beside(path, spec["repairs"]) if "repairs" in spec else None,
            advice=spec.get("advice"),
        )
    except KeyError as error:
        raise InputError(f"{path}: the manifest or its file list lacks {error}") from None
    except (ValueError, TypeError) as error:
        raise InputError(f"{path}: {error}") from None


def _language_beside(manifest: Path, name: str) -> str:
    """The path of a language file beside the manifest, or else the name as it is."""
    return str(path) if (path := manifest.parent / name).is_file() else name


def _read_entries(path: Path) -> list[Entry]:
    rows = csv.DictReader(read_text(str(path)).split("\n"), delimiter="\t", restval="")
    entries = [
        Entry(
            row["split"],
            row["path"],
            row["sha256"].lower(),
            int(row.get("words") or 0),
            row.get("member", ""),
            _read_range(row.get("lines", "")),
        )
        for row in rows
    ]
    for entry in entries:
        if not entry.path or Path(entry.path).anchor or ".." in Path(entry.path).parts:
            raise ValueError(f"the path {entry.path!r} leaves the data set's folder")
    return entries


def _read_range(text: str) -> range | None:
    if text and not re.fullmatch(r"[1-9]\d*-[1-9]\d*", text):
        raise ValueError(f"lines must be written as in 1-100, not {text!r}")
    first, _, last = text.partition("-")
    return range(int(first) - 1, int(last)) if text else None
