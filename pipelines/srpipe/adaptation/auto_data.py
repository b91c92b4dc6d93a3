"""What a student gets from the raw text: the teacher's trees, and the tables that were mined from them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import lexdeps
from lexdeps import slots_of
from srparse.learning import AutoChunk, TableFeatures
from srpipe.corpus import Part

FOLDS = 5


def in_folds(parts: Sequence[Part]) -> list[Sequence[Part]]:
    """Deals the parts out to the folds, so that a part keeps its fold when text is added at the end."""
    return [parts[fold::FOLDS] for fold in range(FOLDS)]


class MinedTables(NamedTuple):
    """Folders of dependency tables, each named by the hash of what went into it."""

    whole: Path
    held_out: Sequence[Path] = ()  # for each fold, the tables that leave it out
    order: int = 3  # 2 leaves out the trigram features

    def fingerprint(self) -> Any:
        return [self.whole.name, [path.name for path in self.held_out], self.order]


class AutoData(NamedTuple):
    """The trees and tables as they are stored. The methods give them as back ends take them."""

    parts: Sequence[Part] = ()
    tables: MinedTables | None = None

    def chunks(self) -> list[AutoChunk]:
        folds = enumerate(in_folds(self.parts))
        return [AutoChunk(part.trees, part.words, fold, part.vectors) for fold, parts in folds for part in parts]

    def table_features(self) -> TableFeatures | None:
        if self.tables is None:
            return None
        whole, *held_out = (slots_of(lexdeps.load(path)) for path in (self.tables.whole, *self.tables.held_out))
        return TableFeatures(whole, self.tables.order, held_out)

    def fingerprint(self) -> Any:
        """Stands for these among a task's inputs."""
        return {"auto": [part.fingerprint for part in self.parts], "tables": self.tables and self.tables.fingerprint()}
