"""The settings of `--system neural`. docs/teacher.md explains each one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from srbase import check_choice, check_fields, checked_changes
from srparse.settings import NEURAL, language_defaults
from srparse.trees import DEFAULT_HEADS, DEFAULT_LANGUAGE

BILSTM = "bilstm"
STRONG = "strong"

_RANGES = {
    "layers": (0, 1000),
    "likely": (0, 1),
    "epochs": (1, 10_000),
    "batch_words": (1, 1_000_000),
    "learning_rate": (0, 1),
    "encoder_learning_rate": (0, 1),
    "dropout": (0, 0.9),
    "width": (2, 4096),
    "explore": (0, 1),
    "explore_margin": (0, math.inf),
    "seed": (0, 2**63),
}
_CHOICES = {
    "decoder": ("span", "transition"),
    "oracle": ("dynamic", "static"),
    "precision": ("auto", "float32", "bfloat16", "int8"),
}

PRESETS: dict[str, dict[str, Any]] = {
    "default": {},
    STRONG: {
        "encoder": "FacebookAI/roberta-base",
        # The top layers of a language model say least about syntax (Hewitt & Manning 2019), and cost as much.
        "layers": 9,
        "epochs": 3,
        "batch_words": 800,
        "learning_rate": 1.5e-3,
        "encoder_learning_rate": 1e-4,
        "average": True,
    },
}


@dataclass(frozen=True)
class NeuralSettings:
    system: str = NEURAL
    encoder: str = "sentence-transformers/all-MiniLM-L6-v2"
    layers: int = 0
    decoder: str = "span"
    likely: float = 0.44
    language: str = DEFAULT_LANGUAGE
    heads: str = DEFAULT_HEADS
    epochs: int = 4
    batch_words: int = 400
    learning_rate: float = 2e-3
    encoder_learning_rate: float = 2.5e-4
    dropout: float = 0.15
    average: bool = False
    width: int = 192
    oracle: str = "dynamic"
    explore: float = 0.2
    explore_margin: float = 0.0
    precision: str = "auto"
    seed: int = 0

    def __post_init__(self) -> None:
        check_fields(self, _RANGES, _CHOICES)

    @classmethod
    def of(cls, changes: Mapping[str, Any]) -> "NeuralSettings":
        """`changes` may name a `preset` to start from."""
        preset = changes.get("preset", "default")
        check_choice("the neural parser's preset", preset, PRESETS)
        checked = checked_changes({name: value for name, value in changes.items() if name != "preset"}, cls)
        return cls(**{"heads": language_defaults(checked).get("heads", cls.heads)} | PRESETS[preset] | checked)

    def changes(self) -> dict[str, Any]:
        """What differs from the defaults. A setting that a later release adds leaves this as it was."""
        return {each.name: value for each in fields(self) if (value := getattr(self, each.name)) != each.default}
