"""What every back end is asked and answers: how widely to search, and the trees that it found."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from srbase import check_range
from srparse import _core
from srparse.settings import Settings
from srparse.text import Lattice
from srparse.trees import Int32s, Span


class Search(NamedTuple):
    """How widely to search; the fields are those of `Settings`."""

    beam: int
    cutoff: float
    tag_choices: int
    tag_reach: float
    tag_cost: float
    merge: bool

    @classmethod
    def of(cls, settings: Settings) -> "Search":
        return cls(*(getattr(settings, name) for name in cls._fields))

    def for_core(self, scale: float) -> _core.SearchSettings:
        return _core.SearchSettings(self.beam, self.cutoff * scale, self.tag_cost * scale)

    def adjusted(self, beam: int | None = None, cutoff: float | None = None, merge: bool | None = None) -> "Search":
        """With the caller's changes."""
        if beam is not None:
            check_range("beam", beam, 1, _core.MAX_BEAM)
        if cutoff is not None:
            check_range("cutoff", cutoff, 0, math.inf, float)
        changes: dict[str, Any] = {"beam": beam, "cutoff": cutoff, "merge": merge}
        return self._replace(**{name: value for name, value in changes.items() if value is not None})

    def widened(self, trees: int) -> "Search":
        """With room for so many trees. Several derivations may print the same one."""
        return self._replace(beam=min(max(self.beam, 3 * trees), _core.MAX_BEAM), cutoff=math.inf)


class Decoded(NamedTuple):
    lines: bytes  # a tree a line
    scores: NDArray[np.float64]  # of each tree
    counts: Int32s  # of each sentence's trees


class AnyDecoder(Protocol):
    """What the fast parser and the neural one have in common. Tags count from 1."""

    search: Search
    tags: list[str]

    def decode(
        self,
        lines: bytes,
        search: Search | None = None,
        *,
        k: int = 1,
        tags: Int32s | None = None,
        required: Sequence[Span] = (),
    ) -> Decoded:
        """Each line is composed, unescaped words with one space between them. A tag of 0 is predicted."""

    def lattice(self, lines: bytes, choices: int = 1) -> Lattice: ...
