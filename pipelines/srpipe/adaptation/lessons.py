"""What the loop gives a student, and what it asks of one."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import lexdeps
from lexdeps import slots_of
from srparse.parsing import AutoChunk, Dependencies
from srpipe.corpus import Part

FOLDS = 5


def in_folds(parts: Sequence[Part]) -> list[Sequence[Part]]:
    """A part keeps its fold when text is added at the end."""
    return [parts[fold::FOLDS] for fold in range(FOLDS)]


class MinedTables(NamedTuple):
    """Folders of dependency tables, each named by the hash of what went into it."""

    whole: Path
    held_out: Sequence[Path] = ()  # for each fold, the tables that leave it out
    order: int = 3  # 2 leaves out the trigram features

    def key(self) -> Any:
        return [self.whole.name, [path.name for path in self.held_out], self.order]


class Lessons(NamedTuple):
    """What a parser learns from beside the gold trees, as it is stored. The methods give it as back ends take it."""

    auto: Sequence[Part] = ()  # the teacher's trees
    tables: MinedTables | None = None

    def chunks(self) -> list[AutoChunk]:
        folds = enumerate(in_folds(self.auto))
        return [AutoChunk(part.trees, part.words, fold) for fold, parts in folds for part in parts]

    def dependencies(self) -> Dependencies | None:
        if self.tables is None:
            return None
        whole, *held_out = (slots_of(lexdeps.load(path)) for path in (self.tables.whole, *self.tables.held_out))
        return Dependencies(whole, self.tables.order, held_out)

    def key(self) -> Any:
        """Stands for the lessons among a step's inputs."""
        return {"auto": [part.key for part in self.auto], "tables": self.tables and self.tables.key()}


class Student(Protocol):
    """A kind of fast parser. Each method returns a model file, made by `Run.step` so that it is made only once."""

    @property
    def learns_auto_trees(self) -> bool:
        """Whether it trains on the teacher's trees themselves."""

    @property
    def uses_tables(self) -> bool: ...

    def baseline(self) -> Path:
        """The parser as it is without the raw text."""

    def final(self, lessons: Lessons) -> Path: ...
