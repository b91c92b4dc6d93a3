"""A language's settings file: how its treebank is read and scored. docs/languages.md lists the keys."""

import os
import re
import tomllib
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate
from typing import Any

from srbase import InputError
from srparse import _core
from srparse.resources import read_data
from srparse.trees import brackets, sinica
from srparse.trees.brackets import ROOT, Flat, Span
from srparse.trees.heads import DEFAULT_HEADS
from srparse.trees.repairs import Repairs

FORMAT_VERSION = 2
DEFAULT_LANGUAGE = "english"
COLLINS_PUNCTUATION = (",", ":", "``", "''", ".")

_DEFAULTS: dict[str, Any] = {
    "version": FORMAT_VERSION,
    "notation": "brackets",
    "punctuation": list(COLLINS_PUNCTUATION),
    "leaf": [],
    "empty_leaf": "",
    "clitic_mark": "",
    "tag_noise": "",
    "head_mark": "",
    "morphology": [],
    "repairs": [],
    "quote_tags": [],
    "parser": {},
}
_KIND_NAMES = {int: "a whole number", str: "text", list: "a list of text", dict: "a table"}
_NEVER = "(?!)"


class Language:
    def __init__(self, text: str, name: str = DEFAULT_LANGUAGE) -> None:
        self.text, self.name = text, name
        try:
            given = tomllib.loads(text)
            spec = _checked(given)
            self._leaves = [re.compile(pattern) for pattern in spec["leaf"]]
            self._empty, self._tag_noise, self._head_mark = (
                re.compile(spec[key] or _NEVER) for key in ("empty_leaf", "tag_noise", "head_mark")
            )
            self.morphology = [re.compile(pattern).pattern for pattern in spec["morphology"]]
            self.repairs = Repairs(spec["repairs"], spec["quote_tags"])
            if not all("word" in pattern.groupindex for pattern in self._leaves):
                raise ValueError("each pattern of leaf needs a group (?P<word>...)")
        except re.error as error:
            raise InputError(f"{name}: {error.pattern!r} is no regular expression ({error})") from None
        except ValueError as error:
            raise InputError(f"{name}: {error}") from None
        self.punctuation = frozenset(spec["punctuation"])
        self.parser = {key: _beside(name, value) for key, value in spec["parser"].items()}
        self.heads = str(self.parser.get("heads", DEFAULT_HEADS))
        self._sinica, self._clitic = spec["notation"] == "sinica", spec["clitic_mark"]
        self._plain = not any(spec[key] for key in ("leaf", "empty_leaf", "clitic_mark", "tag_noise", "head_mark"))

    def read(self, lines: Iterable[tuple[int, str]], name: str) -> Iterator[tuple[int, Flat]]:
        """Each tree of a file, with its first line."""
        lines = self.repairs.apply(lines)
        lines = sinica.as_brackets(lines, name) if self._sinica else lines
        return brackets.read(lines, name, None if self._plain else self._clean)

    def _clean(self, raw: Flat, root: str) -> Flat:
        # We write trees under TOP, and their leaves are plain words.
        words, lemmas = (list(raw.words), []) if root == ROOT else self._read_leaves(raw.words)
        places = [0, *accumulate(map(bool, words))]
        kept = [at for at, word in enumerate(words) if word]
        marked = [~places[at] for at in kept if self._head_mark.search(raw.tags[at])]
        spans: list[Span] = []
        for label, start, end in raw.spans:
            if places[start] < places[end]:
                spans.append((brackets.category(label), places[start], places[end]))
                marked += [len(spans)] if self._head_mark.search(label) else []
        return Flat(
            tuple(words[at] for at in kept),
            tuple(self._tag_noise.sub("", raw.tags[at]) or raw.tags[at] for at in kept),
            tuple(spans),
            tuple(lemmas[at] for at in kept) if lemmas else (),
            tuple(marked),
        )

    def _read_leaves(self, leaves: Iterable[str]) -> tuple[list[str], list[str]]:
        """Words and lemmas. A leaf that is empty, or is joined to the word before it, gives no word."""
        words: list[str] = []
        lemmas, host = [], None
        for leaf in leaves:
            parts = next((found.groupdict() for each in self._leaves if (found := each.fullmatch(leaf))), {})
            word = "" if self._empty.fullmatch(leaf) else parts.get("word") or leaf
            lemmas.append(parts.get("lemma") or word)
            bare = word.strip(self._clitic) if self._clitic else word
            if bare and host is not None and not word.startswith(bare):
                words[host] += bare
                words.append("")
            else:
                host = len(words) if word else host
                words.append(bare or word)
        return words, lemmas if self._leaves else []

    def __reduce__(self) -> tuple[Any, ...]:
        return Language, (self.text, self.name)


def _checked(given: dict[str, Any]) -> dict[str, Any]:
    if isinstance(version := given.get("version"), int) and version > FORMAT_VERSION:
        raise ValueError(f"it has format version {version}; upgrade srparse")
    for key, value in given.items():
        if key not in _DEFAULTS:
            raise ValueError(f"unknown key {key!r}; the keys are {', '.join(_DEFAULTS)}")
        _check_kind(key, value)
    spec = _DEFAULTS | given
    if spec["notation"] not in ("brackets", "sinica"):
        raise ValueError(f"notation must be brackets or sinica, not {spec['notation']!r}")
    if len(spec["morphology"]) > _core.MORPH_FIELDS:
        raise ValueError(f"morphology has room for {_core.MORPH_FIELDS} patterns")
    return spec


def _check_kind(key: str, value: object) -> None:
    kind = type(_DEFAULTS[key])
    item_kind, wanted = (dict, "a list of tables") if key == "repairs" else (str, _KIND_NAMES[kind])
    items = value if isinstance(value, list) else []
    if not isinstance(value, kind) or not all(isinstance(item, item_kind) for item in items):
        raise ValueError(f"{key} must be {wanted}, not {value!r}")


def _beside(path: str, value: object) -> object:
    """A setting may name a file beside the language's own."""
    located = os.path.join(os.path.dirname(path), value) if isinstance(value, str) else ""
    return located if os.path.isfile(located) else value


def load_language(name: str) -> Language:
    """A built-in language by its name, or a user's by its path."""
    return Language(read_data(name, ".language"), name)


@cache
def default_language() -> Language:
    return load_language(DEFAULT_LANGUAGE)
