"""A trained linear model: templates, and a table of their averaged weights."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from srbase import Arrays
from srparse import _core
from srparse.features.templates import Template


def first_step(patience: float) -> int:
    """What one update adds to a new weight in training. Steps that shrink need room to shrink in."""
    return 1 if patience == math.inf else 16


def new_perceptron(
    actions: int, templates: Sequence[Template], min_updates: int, patience: float = math.inf
) -> _core.Perceptron:
    # With weights this small, no sum over the templates overflows int16, and one share is left for a margin.
    return _core.Perceptron(
        actions, np.iinfo(np.int16).max // (len(templates) + 1), min_updates, first_step(patience), patience
    )


@dataclass(frozen=True, eq=False)
class Weights:
    templates: Sequence[Template]
    buckets: NDArray[np.uint32]
    pool: NDArray[np.uint32]
    homes: int
    scale: float  # a stored weight of `scale` is one perceptron update
    features: int

    @classmethod
    def averaged(
        cls, templates: Sequence[Template], perceptron: _core.Perceptron, prune: float, step: int = 1
    ) -> "Weights":
        buckets, pool, homes, scale, features = perceptron.average(prune * step)
        return cls(templates, buckets, pool, homes, scale * step, features)

    @classmethod
    def within(
        cls, megabytes: float, templates: Sequence[Template], perceptron: _core.Perceptron, prune: float, step: int
    ) -> "Weights":
        """Averaged, and pruned further until they fit."""
        while True:
            weights = cls.averaged(templates, perceptron, prune, step)
            excess = (weights.buckets.nbytes + weights.pool.nbytes) / 1e6 / megabytes
            if excess <= 1 or not weights.features:
                return weights
            # The size falls more slowly than the threshold's square, so this does not overshoot.
            prune = max(prune, 0.05) * max(excess**0.5, 1.02)

    def for_core(self, actions: int) -> _core.Weights:
        return _core.Weights(self.buckets, self.pool, self.homes, actions)

    def stored(self, name: str) -> tuple[dict[str, Any], Arrays]:
        templates = [" ".join(template) for template in self.templates]
        meta = {"templates": templates, "homes": self.homes, "scale": self.scale, "features": self.features}
        return meta, {f"{name}.buckets": self.buckets, f"{name}.pool": self.pool}

    @classmethod
    def restored(cls, name: str, meta: dict[str, Any], arrays: Arrays) -> "Weights":
        scale = float(meta["scale"])
        if not (math.isfinite(scale) and 0 < scale < 1000):
            raise ValueError(f"the scale of its {name} is out of range")
        templates = [tuple(line.split()) for line in meta["templates"]]
        return cls(templates, arrays[f"{name}.buckets"], arrays[f"{name}.pool"], meta["homes"], scale, meta["features"])
