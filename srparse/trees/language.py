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
from srparse.documents import describe_text
from srparse.resources import read_data
from srparse.trees import brackets, sinica
from srparse.trees.brackets import ROOT, Dialect, Flat, Span
from srparse.trees.heads import DEFAULT_HEADS
from srparse.trees.leaves import LEMMA_MARK, SPACED_LEAVES, WORD_SPACE, LeafForms
from srparse.trees.repairs import Repairs
from srparse.trees.surroundings import NumberedLine
from srparse.trees.treebank_warnings import TreebankWarnings, has_notation

FORMAT_VERSION = 2
DEFAULT_LANGUAGE = "english"
COLLINS_PUNCTUATION = (",", ":", "``", "''", ".")

_DEFAULTS: dict[str, Any] = {
    "version": FORMAT_VERSION,
    "notation": "brackets",
    "punctuation": list(COLLINS_PUNCTUATION),
    "leaf": [],
    "spaced_leaves": "",
    "bracketed_words": False,
    "mark_tag": "",
    "leaf_notes": [],
    "ignored_labels": [],
    "empty_leaf": "",
    "clitic_mark": "",
    "tag_noise": "",
    "head_mark": "",
    "morphology": [],
    "repairs": [],
    "quote_tags": [],
    "parser": {},
}
_KIND_NAMES = {bool: "true or false", int: "a whole number", str: "text", list: "a list of text", dict: "a table"}
_NEVER = "(?!)"
_KEYS_THAT_CLEAN = ("leaf", "spaced_leaves", "leaf_notes", "empty_leaf", "clitic_mark", "tag_noise", "head_mark")
_LINES_TO_TELL = 30  # what a file without trees is


class Language:
    """The settings of one language's file. `text` holds all that defines them."""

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
        self._plain = not any(spec[key] for key in _KEYS_THAT_CLEAN)
        forms = LeafForms(spec["spaced_leaves"], spec["bracketed_words"], spec["mark_tag"], tuple(spec["leaf_notes"]))
        self.ignored_labels: list[str] | None = given.get("ignored_labels")
        self._dialect = Dialect(forms, self.ignored_labels)
        is_rewritten = self._sinica or forms != LeafForms() or spec["repairs"] or spec["quote_tags"]
        self.has_plain_leaves = self._plain and not is_rewritten

    def read(
        self,
        lines: Iterable[NumberedLine],
        name: str,
        noticed: TreebankWarnings | None = None,
        *,
        has_begun: bool = False,
    ) -> Iterator[tuple[int, Flat]]:
        """Each tree of a file, with its first line. A caller that gives `noticed` warns of it itself.

        `has_begun` says that trees came before these lines.
        """
        start: list[str] = []
        lines = self.repairs.apply(_keeping_start(lines, start))
        lines = sinica.as_brackets(lines, name) if self._sinica else lines
        clean = None if self._plain else self._clean
        try:
            yield from brackets.read(
                lines, name, clean, dialect=self._dialect, noticed=noticed, needs_a_tree=True, has_begun=has_begun
            )
        except brackets.NoTreeError as error:
            if start:
                raise InputError(f"{error}; the file seems to be {describe_text(''.join(start))}") from None

    def _clean(self, raw: Flat, root: str) -> Flat:
        # We write trees under TOP, and their leaves are plain words.
        is_ours = root == ROOT and not has_notation(raw.words) and LEMMA_MARK not in "".join(raw.words)
        words, lemmas = (list(raw.words), []) if is_ours else self._read_leaves(raw.words)
        places = list(accumulate(map(bool, words), initial=0))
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
        lemmas, host, has_lemmas = [], None, bool(self._leaves)
        for whole in leaves:
            leaf, _, lemma = whole.partition(LEMMA_MARK)
            parts = self._parts_of(leaf)
            word = "" if self._empty.fullmatch(leaf) else parts.get("word") or leaf
            lemmas.append(lemma or parts.get("lemma") or word)
            has_lemmas |= bool(lemma)
            bare = word.strip(self._clitic) if self._clitic else word
            if bare and host is not None and not word.startswith(bare):
                words[host] += bare
                words.append("")
            else:
                host = len(words) if word else host
                words.append(bare or word)
        return words, lemmas if has_lemmas else []

    def _parts_of(self, leaf: str) -> dict[str, str]:
        """What the first pattern of `leaf` that matches finds. It sees a spaced leaf as the file has it."""
        text = leaf.replace(WORD_SPACE, " ") if self._dialect.leaves.spaced_leaves else leaf
        groups = next((found.groupdict("") for each in self._leaves if (found := each.fullmatch(text))), {})
        return {name: part.replace(" ", WORD_SPACE) for name, part in groups.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        return Language, (self.text, self.name)


def _keeping_start(lines: Iterable[NumberedLine], start: list[str]) -> Iterator[NumberedLine]:
    """Pass the lines on, and put the first that are not blank in `start`."""
    rest = iter(lines)
    for number, line in rest:
        if line.strip():
            start.append(f"{line[:1000]}\n")
        yield number, line
        if len(start) == _LINES_TO_TELL:
            break
    yield from rest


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
    if spec["spaced_leaves"] not in SPACED_LEAVES:
        raise ValueError(f"spaced_leaves must be word or lemma, not {spec['spaced_leaves']!r}")
    if re.search(r"[\s()]", spec["mark_tag"]):
        raise ValueError(f"mark_tag must be a tag, without spaces or brackets, not {spec['mark_tag']!r}")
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
    """The file that a setting names, which may be beside the language's own."""
    located = os.path.join(os.path.dirname(path), value) if isinstance(value, str) else ""
    return located if os.path.isfile(located) else value


def load_language(name: str) -> Language:
    """A built-in language by its name, or a user's by its path."""
    return Language(read_data(name, ".language"), name)


@cache
def default_language() -> Language:
    return load_language(DEFAULT_LANGUAGE)
