"""A word's place in a dependency tree."""

from typing import Any, NamedTuple, Self

from srparse.trees.relations import ROOT_RELATION, UNNAMED


class _Triple(NamedTuple):
    word: str
    tag: str
    head: int


class Dependency(_Triple):
    """A word, the index of its head in the sentence (-1 for the root), and its `relation` to that head.

    As a tuple it is `(word, tag, head)`: unpacking, comparing and hashing leave the relation out.
    """

    _relation: str | None = None

    def __new__(cls, word: str, tag: str, head: int, relation: str | None = None) -> Self:
        dependency = super().__new__(cls, word, tag, head)
        dependency._relation = relation
        return dependency

    @property
    def relation(self) -> str:
        return self._relation or (ROOT_RELATION if self.head < 0 else UNNAMED)

    def _replace(self, /, **changes: Any) -> Self:
        relation = changes.pop("relation", self._relation)
        changed = super()._replace(**changes)
        changed._relation = relation
        return changed

    __replace__ = _replace

    def __repr__(self) -> str:
        return f"Dependency(word={self.word!r}, tag={self.tag!r}, head={self.head!r}, relation={self.relation!r})"
