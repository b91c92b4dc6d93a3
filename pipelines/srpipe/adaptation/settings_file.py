"""Reads the settings of `srpipe run` from a TOML file, flags and `--set`."""

import dataclasses
import glob
import os
import tomllib
from collections.abc import Mapping
from typing import Any

from srbase import InputError, check_names, read_text
from srparse.network import NetworkSettings
from srparse.resources import MODEL_NAMES
from srparse.settings import make_settings
from srparse.teacher import NeuralSettings
from srpipe.adaptation.scorers import check_setting_names, linear_part, network_part
from srpipe.adaptation.settings import SPLITS, LoopSettings, SourceSettings, is_neural

_CORPORA = ("raw", "auto_trees")
_SECTIONS = ("parser", "teacher", "final")
_FILES_IN_SECTIONS = ("features", "language", "heads", "tagger_features", "encoder")
# `per_source` has no key of its own: it is gathered from the tables among the sources.
_KEYS = [field.name for field in dataclasses.fields(LoopSettings) if field.name != "per_source"]
# What a user may take for a parser's setting, with the flag that does it.
_FLAG_FOR = {"threads": "--workers", "workers": "--workers", "output": "--output"} | {
    key: f"--{key.replace('_', '-')}" for key in _KEYS if key not in _SECTIONS
}


def load_settings(path: str | None, flags: Mapping[str, Any], assignments: Mapping[str, Any]) -> LoopSettings:
    """Flags override the file. An assignment is `NAME` for all parsers, `teacher.NAME` or `final.NAME`."""
    values = {**(_SettingsFile(path).read() if path else {}), **flags}
    if flags.keys() & _CORPORA:
        values |= {name: flags.get(name, ()) for name in _CORPORA}
    for name, value in assignments.items():
        if name == "preset":
            values[name] = flags.get(name, value)
        elif name in _FLAG_FOR:
            raise InputError(f"--set: {name} is not a parser's setting; use {_FLAG_FOR[name]}")
        else:
            section, _, setting = name.rpartition(".")
            section = section or "parser"
            check_names([section], _SECTIONS)
            values[section] = {**values.get(section, {}), setting: value}
    return LoopSettings(**values)


class _SettingsFile:
    def __init__(self, path: str) -> None:
        self._path = path
        self._per_source: dict[str, SourceSettings] = {}

    def read(self) -> dict[str, Any]:
        text = read_text(self._path)
        try:
            values = tomllib.loads(text)
            if "language" in values and isinstance(parser := values.setdefault("parser", {}), dict):
                parser.setdefault("language", values.pop("language"))
            check_names(values, _KEYS)
            values = {key: self._value(key, value) for key, value in values.items()}
        except (tomllib.TOMLDecodeError, InputError) as error:
            raise InputError(f"{self._path}: {error}") from None
        return values | {"per_source": self._per_source}

    def _value(self, key: str, value: Any) -> Any:
        listed = value if isinstance(value, list) else [value]
        if key in SPLITS:
            return tuple(map(self._located, listed))
        if key in _CORPORA:
            return tuple(map(self._corpus_source, listed))
        if key in _SECTIONS:
            return self._section(key, value)
        return self._model(value) if key in ("teacher_model", "init") else value

    def _corpus_source(self, entry: object) -> str:
        """A name, or a table with the name and the source's own settings."""
        if not isinstance(entry, dict):
            return self._located(entry)
        check_names(entry, ["source", *(field.name for field in dataclasses.fields(SourceSettings))])
        if "source" not in entry:
            raise InputError('a table for a corpus needs its source, as in { source = "texts/", max_words = 1000 }')
        name = self._located(entry.pop("source"))
        if name in self._per_source:
            raise InputError(f"{name} has two tables of settings")
        self._per_source[name] = SourceSettings(**entry)
        return name

    def _section(self, key: str, section: object) -> dict[str, Any]:
        if not isinstance(section, dict):
            raise InputError("parser, teacher and final must be tables, as in [parser]")
        located = section | {name: self._located(section[name]) for name in section.keys() & _FILES_IN_SECTIONS}
        # Checked here too, so that the error names the file.
        if key != "teacher":
            check_setting_names(located)
            make_settings("default", linear_part(located))
            NetworkSettings.of(network_part(located))
        elif is_neural(located):
            NeuralSettings.of(located)
        else:
            make_settings("default", located)
        return located

    def _model(self, name: object) -> str:
        """A folder, such as one of English text, does not hide the bundled model of its name."""
        located = self._located(name)
        return str(name) if name in MODEL_NAMES and not os.path.isfile(located) else located

    def _located(self, name: object) -> str:
        """A path is relative to the settings file. Any other name may be a data set's."""
        if not isinstance(name, str):
            raise InputError(f"a file's name must be text, not {name!r}")
        beside = os.path.join(os.path.dirname(self._path), os.path.expanduser(name))
        return beside if os.path.exists(beside) or glob.glob(beside, recursive=True) else name
