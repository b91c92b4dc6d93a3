"""Training settings and their presets. docs/commands.md explains each one."""

import dataclasses
import difflib
import math
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from lexdeps import InputError
from srparse import _core
from srparse.trees.heads import DEFAULT_HEADS
from srparse.trees.language import DEFAULT_LANGUAGE, load_language

NEURAL = "neural"  # the system that has settings of its own
OFFLINE = "offline"  # each state of the gold derivation is a lesson of its own: a beam of 1 that restarts

UPDATES = {
    "early": _core.Strategy.early,
    "restart": _core.Strategy.restart,
    "max-violation": _core.Strategy.max_violation,
    OFFLINE: _core.Strategy.restart,
}

_RANGES = {
    "beam": (1, _core.MAX_BEAM),
    "epochs": (1, 10_000),
    "batch_size": (0, 10_000),
    "patience": (0.01, math.inf),
    "margin": (0, 15),
    "min_updates": (0, 255),
    "prune": (0, 100),
    "max_megabytes": (0.01, math.inf),
    "rare_trees": (0, 0.1),
    "cutoff": (0, math.inf),
    "auto_passes": (0, 100),
    "tag_choices": (1, _core.MAX_CHOICES),
    "tag_reach": (1, 10_000),
    "tag_cost": (0, 10_000),
    "tagger_epochs": (1, 10_000),
    "gold_weight": (1, 10_000),
    "folds": (2, 1000),
    "seed": (0, 2**63),
}


@dataclass(frozen=True)
class Settings:
    """Weights, margins and distances are in perceptron updates."""

    system: str = "standard"
    features: str = "default"
    language: str = DEFAULT_LANGUAGE
    heads: str = DEFAULT_HEADS
    beam: int = 16
    epochs: int = 10
    update: str = "restart"
    padding: bool = True
    batch_size: int = 0
    patience: float = 10.0
    margin: float = 2.0
    min_updates: int = 0
    prune: float = 0.75
    max_megabytes: float = math.inf
    rare_trees: float = 0.003
    cutoff: float = 32.0
    merge: bool = False
    auto_passes: int = 1
    tag_choices: int = 1
    tag_reach: float = 100.0
    tag_cost: float = 4.0
    tagger_features: str = "default"
    tagger_epochs: int = 8
    gold_weight: int = 8
    folds: int = 5
    seed: int = 0

    def __post_init__(self) -> None:
        from srparse.transitions import SYSTEMS

        check_fields(self, _RANGES, {"system": SYSTEMS, "update": UPDATES})

    def for_treebank(self, trees: int) -> "Settings":
        """With the settings that are 0 filled in. A small treebank can spare neither updates nor rare features."""
        return dataclasses.replace(
            self,
            batch_size=self.batch_size or min(1 + trees // 250, 16),
            min_updates=self.min_updates or min(1 + trees // 3000, 6),
        )


PRESETS: dict[str, dict[str, Any]] = {
    "default": {},
    # Zhu, Zhu & Wang 2013: online updates, and nothing pruned.
    "paper": {
        "features": "paper",
        "epochs": 21,
        "update": "early",
        "padding": False,
        "batch_size": 1,
        "patience": math.inf,
        "margin": 0.0,
        "min_updates": 1,
        "prune": 0.0,
        "rare_trees": 0.0,
        "cutoff": math.inf,
        "auto_passes": 0,
        "tag_choices": 1,
        "gold_weight": 1,
        "folds": 10,
    },
}


def make_settings(preset: str, changes: Mapping[str, Any]) -> Settings:
    check_choice("preset", preset, PRESETS)
    checked = checked_changes(changes, Settings)
    return Settings(**language_defaults(checked) | PRESETS[preset] | checked)


def language_defaults(changes: Mapping[str, Any]) -> dict[str, Any]:
    """The settings in the [parser] table of the chosen language."""
    name = changes.get("language", DEFAULT_LANGUAGE)
    if not isinstance(name, str):
        raise InputError(f"language must be text, not {name!r}")
    defaults = load_language(name).parser
    try:
        Settings(**checked_changes(defaults, Settings))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return defaults


def checked_changes(changes: Mapping[str, Any], kind: Any) -> dict[str, Any]:
    check_names(changes, [field.name for field in dataclasses.fields(kind)])
    return {name: os.fspath(value) if isinstance(value, os.PathLike) else value for name, value in changes.items()}


def without_infinity(settings: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity, so a setting without a limit is left out."""
    return {name: value for name, value in settings.items() if value != math.inf}


def check_names(given: Collection[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            close = difflib.get_close_matches(name, known, 1)
            hint = f"did you mean {close[0]}?" if close else f"the settings are {', '.join(known)}"
            raise InputError(f"unknown setting {name!r}; {hint}")


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def check_range(name: str, value: object, low: float, high: float, kind: type = int) -> None:
    if isinstance(value, bool) or not isinstance(value, kind | int) or not low <= value <= high:  # type: ignore[operator]
        number = "a whole number" if kind is int else "a number"
        bounds = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
        raise InputError(f"{name} must be {number} {bounds}, not {value!r}")


def check_fields(
    settings: Any, ranges: Mapping[str, tuple[float, float]], choices: Mapping[str, Collection[str]]
) -> None:
    """Check each field of a dataclass against the type of its default, and its range or choices."""
    for field in dataclasses.fields(settings):
        name, value, kind = field.name, getattr(settings, field.name), type(field.default)
        if name in ranges:
            check_range(name, value, *ranges[name], kind)
        elif name in choices:
            check_choice(name, value, choices[name])
        elif kind in (str, bool) and not isinstance(value, kind):
            raise InputError(f"{name} must be {'text' if kind is str else 'true or false'}, not {value!r}")
