"""What the epochs so far have given, and the checkpoint that keeps it with the perceptron."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from srbase import Format
from srparse import _core
from srparse.features import Weights

CHECKPOINT_FORMAT = Format("training checkpoint", b"SRCHECK\n", 1)
_BEST = "best"


class Epoch(NamedTuple):
    wrong: int  # trees that needed an update
    dev_f1: float | None


@dataclass
class History:
    epochs: list[Epoch] = field(default_factory=list)
    best: Weights | None = None
    best_epoch: int = 0  # counted from 1

    def add(self, epoch: Epoch, weights: Weights | None) -> None:
        """Of equally good epochs, and of those without a score, the later is the best."""
        scores = [earlier.dev_f1 for earlier in self.epochs if earlier.dev_f1 is not None]
        self.epochs.append(epoch)
        if weights and (epoch.dev_f1 is None or epoch.dev_f1 >= max(scores, default=0)):
            self.best, self.best_epoch = weights, len(self.epochs)

    def record(self) -> dict[str, object]:
        return {"epochs": [epoch._asdict() for epoch in self.epochs], "best_epoch": self.best_epoch}

    def save(self, path: Path, perceptron: _core.Perceptron) -> None:
        best, arrays = self.best.stored(_BEST) if self.best else (None, {})
        CHECKPOINT_FORMAT.write(path, {_BEST: best, **self.record()}, {**arrays, **perceptron.state()})

    @classmethod
    def restore(cls, path: Path, perceptron: _core.Perceptron) -> "History":
        """Puts the perceptron back as it was, too."""
        with CHECKPOINT_FORMAT.reading(path) as (meta, arrays):
            perceptron.restore(**{name: array for name, array in arrays.items() if not name.startswith(f"{_BEST}.")})
            best = Weights.restored(_BEST, meta[_BEST], arrays) if meta[_BEST] else None
            return cls([Epoch(**epoch) for epoch in meta["epochs"]], best, meta["best_epoch"])
