"""The settings of `--scorer network`. docs/network.md explains each one."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any, NamedTuple

from srbase import InputError, check_fields, checked_changes, how_to_install
from srparse import _core
from srparse.settings import language_defaults
from srparse.trees import DEFAULT_HEADS, DEFAULT_LANGUAGE

LINEAR, NETWORK = SCORERS = ("linear", "network")
_MULTIPLE = 32  # of which the core wants each size to be


class Shape(NamedTuple):
    width: int  # of a word's vector
    layers: int
    hidden: int  # the width of a state's vector


SIZES = {"small": Shape(160, 2, 160), "large": Shape(256, 2, 256)}


class _Pace(NamedTuple):
    """The defaults that depend on whether the network starts from nothing."""

    learning_rate: float
    gold_words_to_see: int  # where there are no others
    most_epochs: int


# A trained network that learns as fast or as long from a few trees forgets what it knew.
_FROM_NOTHING, _FROM_A_MODEL = _Pace(0.01, 5_000_000, 30), _Pace(0.003, 1_000_000, 15)
_EMBEDDINGS_FASTER = 10  # at most, than the other weights


class _Following(NamedTuple):
    """The defaults of a trained network that learns from a teacher's trees alone. docs/results.md has the trials."""

    batch_words: int
    learning_rate: float
    embedding_rate: float
    new_share: float = 0.5

    @classmethod
    def of(cls, words: int, passes: int) -> "_Following":
        """The more text there is, the further it may move from what it knew."""
        tenfolds = math.log10(max(words / 20_000, 1))
        rate = min(0.0005 * 2**tenfolds, _FROM_A_MODEL.learning_rate)
        batch_words = _within(100, 2.5 * math.sqrt(words * passes), 2000)
        return cls(batch_words, round(rate, 5), round(20 * rate, 4))


# The dropout that suits a small treebank is far above what such a network was trained with, and unsettles it.
_DROPOUT_IN_FOLLOWING = 1 / 3  # at most, as a share of the setting

_RANGES = {
    "width": (0, 1024),
    "layers": (0, 8),
    "hidden": (0, 1024),
    "vocabulary": (1, 10_000_000),
    "beam": (1, _core.MAX_BEAM),
    "cutoff": (0, math.inf),
    "epochs": (0, 10_000),
    "auto_passes": (0, 100),
    "batch_words": (0, 1_000_000),
    "learning_rate": (0, 1),
    "embedding_rate": (0, 10),
    "dropout": (0, 0.9),
    "new_share": (0, 1),
    "vary": (0, 1),
    "terse": (0, 1),
    "vector_weight": (0, 100),
    "seed": (0, 2**63),
}


@dataclass(frozen=True)
class NetworkSettings:
    """A number that is 0 by default is then chosen to suit the size or the amount of text."""

    size: str = "auto"
    width: int = 0
    layers: int = 0
    hidden: int = 0
    vocabulary: int = 80_000
    language: str = DEFAULT_LANGUAGE
    heads: str = DEFAULT_HEADS
    beam: int = 4
    cutoff: float = 3.0
    merge: bool = False
    epochs: int = 0
    auto_passes: int = 0
    batch_words: int = 0
    learning_rate: float = 0.0
    embedding_rate: float = 0.0
    dropout: float = 0.3
    vary: float = 0.0
    seed: int = 0
    new_share: float = 0.0
    terse: float = 0.0
    vector_weight: float = 15.0

    def __post_init__(self) -> None:
        check_fields(self, _RANGES, {"size": ("auto", *SIZES)})
        for name in ("width", "hidden"):
            if getattr(self, name) % _MULTIPLE:
                raise InputError(f"{name} must be a multiple of {_MULTIPLE}, not {getattr(self, name)}")

    @classmethod
    def of(cls, changes: Mapping[str, Any]) -> "NetworkSettings":
        checked = checked_changes(changes, cls)
        return cls(**{"heads": language_defaults(checked).get("heads", cls.heads)} | checked)

    @property
    def shape(self) -> Shape:
        """Of settings that `with_shape` has filled in."""
        return Shape(self.width, self.layers, self.hidden)

    def with_shape(self, start: Shape | None) -> "NetworkSettings":
        """With the width, layers and hidden width filled in. `start` is the shape of the model to go on from."""
        usual = SIZES.get(self.size, start or SIZES["small"])
        shape = Shape(self.width or usual.width, self.layers or usual.layers, self.hidden or usual.hidden)
        if start and (shape._replace(layers=start.layers) != start or shape.layers < start.layers):
            raise InputError(
                "a network keeps the size of the model that it starts from, and may only gain layers; "
                "give init or size, not both"
            )
        return dataclasses.replace(self, **shape._asdict())

    def for_text(self, gold_words: int, auto_words: int, *, from_a_model: bool) -> "NetworkSettings":
        """With the amounts of training filled in. Little text needs many passes and small steps."""
        pace, words = _FROM_A_MODEL if from_a_model else _FROM_NOTHING, gold_words + auto_words
        auto_passes = self.auto_passes or _within(1, 6_000_000 / max(auto_words, 1), 4)
        # Gold trees make up about a third of what the network sees, or else all of it.
        gold_to_see = auto_words * auto_passes / 2 if auto_words else pace.gold_words_to_see
        epochs = self.epochs or _within(4, gold_to_see / max(gold_words, 1), pace.most_epochs)
        seen = gold_words * epochs + auto_words * auto_passes
        if from_a_model and not gold_words:
            usual = _Following.of(auto_words, auto_passes)._asdict()
            chosen = {name: getattr(self, name) or value for name, value in usual.items()}
            return dataclasses.replace(self, epochs=epochs, auto_passes=auto_passes, **chosen)
        learning_rate = self.learning_rate or pace.learning_rate
        # A trained network's words should move only as far as there is text to go by.
        faster = _within(1, math.sqrt(words / 10_000), _EMBEDDINGS_FASTER) if from_a_model else _EMBEDDINGS_FASTER
        return dataclasses.replace(
            self,
            epochs=epochs,
            auto_passes=auto_passes,
            batch_words=self.batch_words or _within(100, math.sqrt(seen) / 1.5, 4000),
            learning_rate=learning_rate,
            embedding_rate=self.embedding_rate or faster * learning_rate,
            new_share=self.new_share or 1.0,
        )

    def dropout_for(self, gold_words: int, auto_words: int, *, from_a_model: bool) -> float:
        """The dropout for so many words of trees. The more there are, the less it is needed."""
        most = _DROPOUT_IN_FOLLOWING if from_a_model and not gold_words else 1
        return self.dropout * min(most, float((200_000 / (gold_words + auto_words)) ** 0.4))


def _within(low: int, value: float, high: int) -> int:
    return max(low, min(round(value), high))


def torch_is_installed() -> bool:
    return find_spec("torch") is not None


def require_torch() -> None:
    if not torch_is_installed():
        raise InputError(f"training a network needs torch. Install the network extra: {how_to_install('network')}")
