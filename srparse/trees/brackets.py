"""Bracket notation, read and written without recursion."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from srbase import InputError
from srparse.trees.limits import MAX_DEPTH, MAX_WORDS

ROOT = "TOP"
Span = tuple[str, int, int]

_WRAPPERS = frozenset({"", ROOT, "ROOT", "VROOT", "S1"})
_NOT_SYNTAX = frozenset({"-NONE-", "CODE", "COMMENT", "METADATA"})
# Beside the sentence these name it; further down they could be a treebank's own categories.
_ID_NODES = frozenset({"ID", "META"})
_COMMENTS = ("#", ";", "%", "//", "*x*", "<")
# ASCII white space only: a no-break space is part of its token.
_TOKEN = re.compile(r"\(\s*([^\s()]+)\s+([^\s()]+)\s*\)|(\()\s*([^\s()]*)|(\))|([^\s()]+)", re.ASCII)
_CATEGORY = re.compile(r"-[^-]+-|.[^-=|]*")


class Flat(NamedTuple):
    """A tree without its root. Phrases are (label, first word, word after the last), in preorder."""

    words: tuple[str, ...]
    tags: tuple[str, ...]
    spans: tuple[Span, ...]
    # Only some treebanks have these.
    lemmas: tuple[str, ...] = ()
    marked_heads: tuple[int, ...] = ()  # nodes, numbered as in `children_of`


# Takes a tree with its labels as they are in the file, and the label of its outermost bracket.
Cleaner = Callable[[Flat, str], Flat]


def escape(word: str) -> str:
    return word.replace("(", "-LRB-").replace(")", "-RRB-")


def unescape(word: str) -> str:
    return word.replace("-LRB-", "(").replace("-RRB-", ")")


def write(tree: Flat) -> str:
    if not tree.words:
        return ""
    opening, closing = [""] * len(tree.words), [")"] * len(tree.words)
    for label, start, end in tree.spans:
        opening[start] += f"({label} "
        closing[end - 1] += ")"
    leaves = zip(opening, tree.tags, tree.words, closing, strict=True)
    return (
        f"({ROOT} " + " ".join([f"{before}({tag} {escape(word)}{after}" for before, tag, word, after in leaves]) + ")"
    )


def read_written(line: str) -> Flat:
    """Read what `write` wrote, exactly: nothing is checked or cleaned."""
    words: list[str] = []
    tags: list[str] = []
    spans: list[Span] = []
    unclosed: list[int] = []
    for tag, word, opening, label, _, _ in _TOKEN.findall(line):
        if tag:
            tags.append(tag)
            words.append(unescape(word))
        elif opening:
            unclosed.append(len(spans))
            spans.append((label, len(words), 0))
        else:
            at = unclosed.pop()
            spans[at] = (spans[at][0], spans[at][1], len(words))
    return Flat(tuple(words), tuple(tags), tuple(spans[1:]))


def read(lines: Iterable[tuple[int, str]], name: str, clean: Cleaner | None = None) -> Iterator[tuple[int, Flat]]:
    """Yield each tree of a treebank file with its first line, without traces, function tags or root."""
    reader = _Reader(name, clean)
    in_comment = False
    for number, line in lines:
        if not reader.unclosed:
            start = line.lstrip()
            if in_comment or start.startswith("/*"):
                _, closed, line = line.partition("*/")
                in_comment = not closed
            elif start.startswith(_COMMENTS):
                continue
        yield from reader.feed(number, line)
    if reader.unclosed:
        raise reader.unclosed_error("the file ends")


class _Open:
    __slots__ = ("children", "first_span", "label", "start", "word")

    def __init__(self, label: str, start: int, first_span: int) -> None:
        self.label, self.start, self.first_span = label, start, first_span
        self.children = 0
        self.word: str | None = None


class _Reader:
    def __init__(self, name: str, clean: Cleaner | None) -> None:
        self.unclosed: list[_Open] = []
        self._name, self._clean, self._root = name, clean, ""
        self._first_line = self._line = 0
        self._words: list[str] = []
        self._tags: list[str] = []
        self._spans: list[Span | None] = []
        self._dropped_any = False
        self._skipping = 0  # the depth of the node whose contents are being ignored

    def feed(self, number: int, line: str) -> Iterator[tuple[int, Flat]]:
        self._line = number
        unclosed = self.unclosed
        if unclosed and line.startswith((f"({ROOT} ", "(ROOT ")) and unclosed[-1].label:
            raise self.unclosed_error(f"another starts on line {number}")
        for tag, word, opening, label, closing, bare in _TOKEN.findall(line):
            if not unclosed:
                self._first_line, self._dropped_any, self._root = number, False, label
                if bare.startswith(("#", ";")):
                    return
                if closing or bare:
                    raise self._error(
                        "one closing bracket too many" if closing else f"{bare[:40]!r} is outside any tree"
                    )
            if tag:
                self._leaf(tag, word)
            elif opening:
                self._open(label)
            elif closing:
                self._close()
            elif not self._skipping:
                self._bare(bare)
            if not unclosed:
                tree = self._finish()
                # `(())` is a parser's failure and keeps its place; a lone id or comment is no sentence.
                if tree.words or not self._dropped_any:
                    yield self._first_line, tree

    def unclosed_error(self, before: str) -> InputError:
        return InputError(
            f"{self._name}, line {self._first_line}: the tree that starts here is not closed when {before}"
        )

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._name}, line {self._line}: {cause}")

    def _ignored(self, label: str) -> bool:
        if label in _NOT_SYNTAX or (label in _ID_NODES and self._beside_sentence()):
            self._dropped_any = True
            return True
        return False

    def _beside_sentence(self) -> bool:
        return all(outer.label in _WRAPPERS for outer in self.unclosed)

    def _count_child(self) -> None:
        if self.unclosed:
            parent = self.unclosed[-1]
            if parent.word is not None:
                raise self._error(f"the word {parent.word[:40]!r} has no tag")
            parent.children += 1

    def _leaf(self, tag: str, word: str) -> None:
        self._count_child()
        if self._skipping or self._ignored(tag):
            return
        if len(self._words) == MAX_WORDS:
            raise self.unclosed_error(f"it passes the limit of {MAX_WORDS:,} words")
        self._tags.append(tag)
        self._words.append(unescape(word))

    def _open(self, label: str) -> None:
        if len(self.unclosed) == MAX_DEPTH:
            raise self._error(f"brackets are nested deeper than the limit of {MAX_DEPTH:,}")
        self._count_child()
        if not self._skipping and self._ignored(label):
            self._skipping = len(self.unclosed) + 1
        self.unclosed.append(_Open(label, len(self._words), len(self._spans)))
        self._spans.append(None)

    def _bare(self, text: str) -> None:
        """A label or word that a line break has cut off from its bracket."""
        node = self.unclosed[-1]
        if node.children or node.word is not None:
            raise self._error(f"the word {text[:40]!r} has no tag")
        if node.label:
            node.word = text
        else:
            node.label = text

    def _close(self) -> None:
        node = self.unclosed.pop()
        if self._skipping:
            self._skipping *= len(self.unclosed) >= self._skipping
        elif node.word is not None:
            self._leaf(node.label, node.word)
        elif node.label in _WRAPPERS:
            if not node.label and not self._beside_sentence():
                if self._line == self._first_line:
                    raise self._error("a bracket inside the tree has no label")
                raise self.unclosed_error(f"a bracket without a label ends on line {self._line}")
        elif not node.children:
            raise self._error(f"({node.label[:40]}) has no word")
        elif node.start < len(self._words):
            label = node.label if self._clean else category(node.label)
            self._spans[node.first_span] = (label, node.start, len(self._words))

    def _finish(self) -> Flat:
        tree = Flat(tuple(self._words), tuple(self._tags), tuple(filter(None, self._spans)))
        self._words, self._tags, self._spans = [], [], []
        if self._clean and tree.words:
            tree = self._clean(tree, self._root)
            self._dropped_any |= not tree.words
        return tree


def category(label: str) -> str:
    return label if label.isalpha() else _CATEGORY.findall(label)[0]


def children_of(tree: Flat) -> list[list[int]]:
    """The children of the root and then of each phrase: a phrase's place in this list, or ~word."""
    children: list[list[int]] = [[] for _ in range(len(tree.spans) + 1)]
    spans: Sequence[Span] = ((ROOT, 0, len(tree.words)), *tree.spans)
    unclosed, following = [0], 1
    for word in range(len(tree.words)):
        while spans[unclosed[-1]][2] <= word:
            unclosed.pop()
        while following < len(spans) and spans[following][1] == word:
            children[unclosed[-1]].append(following)
            unclosed.append(following)
            following += 1
        children[unclosed[-1]].append(~word)
    return children
