"""The settings of `srpipe run`, from a TOML file and from flags. docs/commands.md explains each one."""

import dataclasses
import glob
import math
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lexdeps import DEFAULT_MIN_COUNT
from srbase import InputError, check_encoding, check_fields, check_names, read_text
from srparse.settings import NEURAL, PRESETS, Settings, make_settings
from srparse.teacher import NeuralSettings, require_extra
from srpipe.corpus import TEXT_FORMATS, CorpusSettings, Reader

SOURCES = ("train", "dev", "test", "raw", "auto_trees")
TAGGERS = ("uptrained", "self-trained", "supervised")
TABLE_SOURCES = ("auto", "gold", "both")
_SECTIONS = ("parser", "teacher", "final")

# The embedded teacher trades speed for accuracy, and picks its tags from the tagger's lattice.
_TEACHER = {"features": "rich", "beam": 32, "cutoff": math.inf, "tag_choices": 3}
_TEACHER_EPOCHS = 4  # at most: each takes several times as long as the parser's
# These shape the tagger, the actions or the head rules, which all of a run's parsers share.
_SHARED = {"system", "language", "heads", "padding", "rare_trees"}
_SHARED |= {"tagger_features", "tagger_epochs", "gold_weight", "folds"}


@dataclass(frozen=True)
class LoopSettings:
    train: tuple[str, ...] = ()
    dev: tuple[str, ...] = ()
    test: tuple[str, ...] = ()
    raw: tuple[str, ...] = ()
    auto_trees: tuple[str, ...] = ()
    teacher_model: str = ""
    tagger: str = "uptrained"
    tables_from: str = "auto"
    min_count: int = DEFAULT_MIN_COUNT
    steps: bool = False
    study: bool = False
    max_words: int = 0
    max_bad: float = CorpusSettings.max_bad
    shard_words: int = CorpusSettings.shard_words
    format: str = "auto"
    encoding: str = ""
    text_field: str = Reader.text_field
    id_field: str = Reader.id_field
    preset: str = "default"
    parser: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    teacher: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    final: Mapping[str, Any] = dataclasses.field(default_factory=dict)

    def __post_init__(self) -> None:
        ranges = {"min_count": (1, math.inf), "max_words": (0, math.inf), "max_bad": (0, 1), "shard_words": (1, 10**7)}
        check_fields(
            self, ranges, {"tagger": TAGGERS, "tables_from": TABLE_SOURCES, "format": TEXT_FORMATS, "preset": PRESETS}
        )
        for name in "train", "dev", "test":
            if not getattr(self, name):
                raise InputError(f"give --{name}, or `{name}` in the settings file")
        if bool(self.raw) == bool(self.auto_trees):
            raise InputError("give either --raw text, or --auto-trees that another parser made")
        own = {*self.final, *(self.teacher if self.teacher.get("system") != NEURAL else ())}
        if shared := own & _SHARED:
            raise InputError(f"all of a run's parsers share {min(shared)}; set it under [parser]")
        if self.encoding:
            check_encoding(self.encoding)
        self.teacher_settings()
        self.final_settings()

    def parser_settings(self) -> Settings:
        return make_settings(self.preset, self.parser)

    def final_settings(self) -> Settings:
        return make_settings(self.preset, {**self.parser, **self.final})

    def teacher_settings(self) -> Settings | NeuralSettings:
        parser = self.parser_settings()
        if self.teacher.get("system") == NEURAL:
            require_extra()
            return NeuralSettings.of(
                {"language": parser.language, "heads": parser.heads, "seed": parser.seed, **self.teacher}
            )
        own = _TEACHER | {"epochs": min(parser.epochs, _TEACHER_EPOCHS)}
        return make_settings(self.preset, {**self.parser, **own, **self.teacher})

    def linear_settings(self) -> list[Settings]:
        """Those of each linear parser that the run may train."""
        chosen = self.parser_settings(), self.teacher_settings(), self.final_settings()
        return [each for each in chosen if isinstance(each, Settings)]

    def corpus_settings(self) -> CorpusSettings:
        return CorpusSettings(self.max_words or None, self.max_bad, self.shard_words)

    def reader(self) -> Reader:
        return Reader(
            "trees" if self.auto_trees else self.format, self.encoding or None, self.text_field, self.id_field
        )


# What a user may take for a parser's setting, with the flag that does it.
_FLAG_FOR = {"threads": "--workers", "workers": "--workers", "output": "--output"} | {
    field.name: f"--{field.name.replace('_', '-')}"
    for field in dataclasses.fields(LoopSettings)
    if field.name not in _SECTIONS
}


def load_settings(path: str | None, flags: Mapping[str, Any], assignments: Mapping[str, Any]) -> LoopSettings:
    """Flags override the file. An assignment is `NAME` for all parsers, `teacher.NAME` or `final.NAME`."""
    values = {**(_read_file(path) if path else {}), **flags}
    if flags.keys() & {"raw", "auto_trees"}:
        values |= {name: flags.get(name, ()) for name in ("raw", "auto_trees")}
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


def _read_file(path: str) -> dict[str, Any]:
    def located(name: object) -> str:
        if not isinstance(name, str):
            raise InputError(f"a file's name must be text, not {name!r}")
        beside = os.path.join(os.path.dirname(path), os.path.expanduser(name))
        return beside if os.path.exists(beside) or glob.glob(beside, recursive=True) else name

    text = read_text(path)
    try:
        values = tomllib.loads(text)
        if "language" in values and isinstance(parser := values.setdefault("parser", {}), dict):
            parser.setdefault("language", values.pop("language"))
        check_names(values, [field.name for field in dataclasses.fields(LoopSettings)])
        for name in values.keys() & set(SOURCES):
            values[name] = tuple(map(located, values[name] if isinstance(values[name], list) else [values[name]]))
        if "teacher_model" in values:
            values["teacher_model"] = located(values["teacher_model"])
        for section in (values[name] for name in values.keys() & set(_SECTIONS)):
            if not isinstance(section, dict):
                raise InputError("parser, teacher and final must be tables, as in [parser]")
            section |= {
                name: located(section[name])
                for name in section.keys() & {"features", "language", "heads", "tagger_features", "encoder"}
            }
            NeuralSettings.of(section) if section.get("system") == NEURAL else make_settings("default", section)
    except (tomllib.TOMLDecodeError, InputError) as error:
        raise InputError(f"{path}: {error}") from None
    return values
