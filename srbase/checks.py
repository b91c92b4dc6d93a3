"""Checks of settings, with messages that say what would be right."""

import dataclasses
import difflib
import math
import os
from collections.abc import Collection, Mapping
from typing import Any

from srbase.errors import InputError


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
