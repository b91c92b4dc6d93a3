"""The settings of `srpipe run`. docs/commands.md explains each one."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lexdeps import DEFAULT_MIN_COUNT
from srbase import InputError, check_choice, check_encoding, check_fields
from srparse.network import NETWORK, SCORERS, SIZES, NetworkSettings, require_torch
from srparse.settings import NEURAL, PRESETS, Settings, make_settings
from srparse.teacher import NeuralSettings, require_extra
from srpipe.adaptation.scorers import CUTOFF, Choice, check_setting_names, choose_scorer, linear_part, network_part
from srpipe.corpus import TEXT_FORMATS, CorpusSettings, Reader, Shares

SPLITS = ("train", "dev", "test")
TAGGERS = ("uptrained", "self-trained", "supervised")
TABLE_SOURCES = ("auto", "gold", "both")

# The embedded teacher trades speed for accuracy, and picks its tags from the tagger's lattice.
_TEACHER = {"features": "rich", "beam": 32, "cutoff": math.inf, "tag_choices": 3}
_TEACHER_EPOCHS = 4  # at most: each takes several times as long as the parser's
# These shape the tagger, the actions or the head rules, which all of a run's parsers share.
_SHARED = {"system", "language", "heads", "padding", "rare_trees"}
_SHARED |= {"tagger_features", "tagger_epochs", "gold_weight", "folds"}


def is_neural(teacher: Mapping[str, Any]) -> bool:
    """Only the neural teacher has presets of its own, so to name one is to choose it."""
    return bool(teacher["system"] == NEURAL) if "system" in teacher else "preset" in teacher


@dataclass(frozen=True)
class SourceSettings:
    """What one source of the corpus may have for itself."""

    max_words: int = 0
    remove_labels: Sequence[str] = ()
    keep: Mapping[str, float] = dataclasses.field(default_factory=dict)

    def __post_init__(self) -> None:
        check_fields(self, {"max_words": (0, math.inf)}, {})
        labels = self.remove_labels
        if not isinstance(labels, list | tuple) or not all(isinstance(label, str) for label in labels):
            raise InputError(f'remove_labels must be a list of labels, as in ["TITLE"], not {labels!r}')
        if not isinstance(self.keep, dict) or not all(map(_is_share, self.keep.values())):
            raise InputError(f'keep must give shares from 0 to 1, as in {{ "wiki/*" = 0.2 }}, not {self.keep!r}')


def _is_share(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= 1


class CorpusGroup(NamedTuple):
    """Sources that are read one after another, within one budget."""

    names: tuple[str, ...]
    max_words: int | None
    remove_labels: tuple[str, ...] = ()
    keep: Shares = ()


@dataclass(frozen=True)
class LoopSettings:
    train: tuple[str, ...] = ()
    dev: tuple[str, ...] = ()
    test: tuple[str, ...] = ()
    raw: tuple[str, ...] = ()
    auto_trees: tuple[str, ...] = ()
    per_source: Mapping[str, SourceSettings] = dataclasses.field(default_factory=dict)  # of `raw` or `auto_trees`
    teacher_model: str = ""
    # These four are empty unless the user gives them, since to give one is to choose the student's scorer.
    scorer: str = ""
    size: str = ""
    init: str = ""
    tagger: str = ""
    network_tables: bool = False
    tables_from: str = "auto"
    min_count: int = DEFAULT_MIN_COUNT
    sketch_min_count: int = 0  # 0 is min_count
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
        ranges["sketch_min_count"] = (0, math.inf)
        check_fields(self, ranges, {"tables_from": TABLE_SOURCES, "format": TEXT_FORMATS, "preset": PRESETS})
        for name, choices in {"scorer": SCORERS, "size": SIZES, "tagger": TAGGERS}.items():
            if getattr(self, name):
                check_choice(name, getattr(self, name), choices)
        if not self.train:
            self._check_without_a_treebank()
        if self.study and not (self.dev and self.test):
            raise InputError("--study needs both --dev and --test")
        if bool(self.raw) == bool(self.auto_trees):
            raise InputError("give either --raw text, or --auto-trees that another parser made")
        own = {*self.final, *(() if is_neural(self.teacher) else self.teacher)}
        if shared := own & _SHARED:
            raise InputError(f"all of a run's parsers share {min(shared)}; set it under [parser]")
        if self.encoding:
            check_encoding(self.encoding)
        check_setting_names({**self.parser, **self.final})
        if self.student().scorer == NETWORK:
            require_torch()
            self.final_network_settings()
        self.linear_settings()

    def _check_without_a_treebank(self) -> None:
        if not self.init:
            raise InputError("give --train, or `train` in the settings file; or start from a model with --init")
        if self.steps:
            raise InputError("--steps trains parsers on a treebank; give --train")
        if self.raw and self.teacher and not self.teacher_model:
            raise InputError("a teacher is trained on a treebank; give --train, or a trained one with --teacher-model")

    def student(self) -> Choice:
        changes = {**self.parser, **self.final}
        linear, network = linear_part(changes), network_part(changes)
        flags = {"--init": self.init, "--size": self.size, "--network-tables": self.network_tables}
        for_network = [flag for flag, given in flags.items() if given]
        for_network += [name for name in network if name not in linear]
        flags = {
            f"--preset {self.preset}": self.preset != "default",
            "--tagger": self.tagger,
            f"--tables-from {self.tables_from}": self.tables_from != "auto",
            "--study": self.study,
            "auto_passes=0": changes.get("auto_passes") == 0,
            CUTOFF: CUTOFF in changes and self.scorer != NETWORK and not for_network,
        }
        for_linear = [flag for flag, given in flags.items() if given]
        for_linear += [name for name in linear if name not in network]
        return choose_scorer(self.scorer, for_linear, for_network)

    @property
    def final_tagger(self) -> str:
        return self.tagger or "uptrained"

    @property
    def baseline_teaches(self) -> bool:
        """A model that starts from `init` is better than any linear teacher that a small treebank gives."""
        return bool(self.init and not self.teacher_model and not self.teacher)

    def network_settings(self) -> NetworkSettings:
        return self._network_settings(self.parser)

    def final_network_settings(self) -> NetworkSettings:
        return self._network_settings({**self.parser, **self.final})

    def _network_settings(self, changes: Mapping[str, Any]) -> NetworkSettings:
        return NetworkSettings.of(network_part(changes) | ({"size": self.size} if self.size else {}))

    def parser_settings(self) -> Settings:
        return make_settings(self.preset, self._for_linear_parsers())

    def final_settings(self) -> Settings:
        """Of the linear final parser. Where the student is a network, [final] is the network's alone."""
        own = {} if self.student().scorer == NETWORK else self.final
        return make_settings(self.preset, {**self._for_linear_parsers(), **own})

    def teacher_settings(self) -> Settings | NeuralSettings:
        parser = self.parser_settings()
        if is_neural(self.teacher):
            require_extra()
            return NeuralSettings.of(
                {"language": parser.language, "heads": parser.heads, "seed": parser.seed, **self.teacher}
            )
        own = _TEACHER | {"epochs": min(parser.epochs, _TEACHER_EPOCHS)}
        return make_settings(self.preset, {**self._for_linear_parsers(), **own, **self.teacher})

    def _for_linear_parsers(self) -> dict[str, Any]:
        changes = linear_part(self.parser)
        if self.student().scorer == NETWORK:
            changes.pop(CUTOFF, None)
        return changes

    def linear_settings(self) -> list[Settings]:
        """Those of each linear parser that the run may train."""
        chosen = self.parser_settings(), self.teacher_settings(), self.final_settings()
        return [each for each in chosen if isinstance(each, Settings)]

    def corpus_groups(self) -> list[CorpusGroup]:
        """One for all sources; or, if any has settings of its own, one each with an equal share of `max_words`."""
        names = tuple(dict.fromkeys(self.raw or self.auto_trees))
        if not self.per_source.keys() & names:
            return [CorpusGroup(names, self.max_words or None)]
        share = math.ceil(self.max_words / len(names))
        groups = []
        for name in names:
            own = self.per_source.get(name, SourceSettings())
            limits = [limit for limit in (own.max_words, share) if limit]
            keep = tuple(own.keep.items())
            groups.append(CorpusGroup((name,), min(limits, default=None), tuple(own.remove_labels), keep))
        return groups

    def corpus_settings(self) -> CorpusSettings:
        return CorpusSettings(max_bad=self.max_bad, shard_words=self.shard_words)

    def reader(self) -> Reader:
        return Reader(
            "trees" if self.auto_trees else self.format, self.encoding or None, self.text_field, self.id_field
        )
