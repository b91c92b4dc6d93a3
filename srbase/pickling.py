"""A pickle names the module of each class in it. These keep pickles opening when code moves."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from types import ModuleType
from typing import Any


def pickle_as_members_of(module: str, *members: Callable[..., Any]) -> None:
    """New pickles will name `module`, which must export these classes and functions for good."""
    for member in members:
        member.__module__ = module


def forward_old_module(old: str, homes: Mapping[str, str]) -> None:
    """Let old pickles import the module `old`. `homes` gives each of its names the module that has it now."""

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {old!r} has no attribute {name!r}")
        return getattr(import_module(homes[name]), name)

    vars(_empty_module(old))["__getattr__"] = find


def _empty_module(name: str) -> ModuleType:
    if name not in sys.modules:
        _empty_module(name.rpartition(".")[0])
        sys.modules[name] = ModuleType(name)
    return sys.modules[name]
