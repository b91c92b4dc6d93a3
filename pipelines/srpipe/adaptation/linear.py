"""The loop's taggers and linear parsers. Each is stored under the hash of all that went into it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from srbase import Progress
from srparse.linear import ParserTraining, Treebank
from srparse.resources import read_data
from srparse.settings import Settings
from srpipe.adaptation.gold import Gold
from srpipe.adaptation.lessons import Lessons
from srpipe.adaptation.settings import LoopSettings
from srpipe.adaptation.tagger_files import TrainedTagger, auto_tagged
from srpipe.corpus import Part
from srpipe.execution import Run, digest

_LATTICE_CHOICES = 4  # enough for most parsers, so that they share a tagger step


class LinearModels:
    """Trains them from one treebank, whose tags and actions they all share."""

    def __init__(self, run: Run, settings: LoopSettings, gold: Gold) -> None:
        self._run, self._gold, self._shared = run, gold, settings.parser_settings()
        self._choices = max(_LATTICE_CHOICES, *(each.tag_choices for each in settings.linear_settings()))
        self._threads = run.runner.settings.workers
        self._taggers: dict[str, Path] = {}  # by their steps' keys

    @cached_property
    def _treebank(self) -> Treebank:
        return Treebank(self._gold.train, self._shared)

    def baseline(self) -> Path:
        return self.parser("baseline", self._shared, self.tagger("supervised"), Lessons())

    def tagger(self, kind: str, auto: Sequence[Part] = ()) -> Path:
        """An uptrained one also learns the tags of `auto`; a self-trained one, those that the supervised gives it."""
        auto = [] if kind == "supervised" else [part for part in auto if part.words]
        retagger = self.tagger("supervised") if kind == "self-trained" else None

        shared = self._shared
        templates = read_data(shared.tagger_features, ".tagger")
        inputs: list[Any] = ["tagger", self._choices, self._gold.train_key, templates]
        inputs += [shared.tagger_epochs, shared.folds, shared.seed]
        if auto:
            inputs += [[part.key for part in auto], shared.gold_weight, retagger and retagger.name]

        def make(path: Path, progress: Progress) -> None:
            text = None
            if auto:
                text = auto_tagged(auto, self._treebank.tags, TrainedTagger.load(retagger).tagger if retagger else None)
            TrainedTagger(*self._treebank.train_taggers(self._choices, self._threads, progress, text)).save(path)

        # Asking the run again would make the ledger say that the tagger was reused.
        if (key := digest(inputs)) not in self._taggers:
            self._taggers[key] = self._run.step(f"train {kind} tagger", inputs, make, "taggers")
        return self._taggers[key]

    def parser(self, name: str, settings: Settings, tagger: Path, lessons: Lessons) -> Path:
        if not (lessons.auto and settings.auto_passes):
            # So that parsers that differ only in what they ignore share a step.
            settings, lessons = replace(settings, auto_passes=0), lessons._replace(auto=())
        gold = self._gold
        files = [read_data(settings.features, ".features"), gold.rules.text, gold.language.text]
        # The tagger's name stands for the training trees too.
        inputs = ["parser", asdict(settings), files, gold.dev_key, tagger.name, lessons.key()]

        def make(path: Path, progress: Progress) -> None:
            tagging = TrainedTagger.load(tagger)
            training = ParserTraining(
                self._treebank, settings, tagging.tagger, tagging.jackknifed, lessons.dependencies(), lessons.chunks()
            )
            checkpoint = path.with_suffix(".checkpoint")
            training.run(gold.dev, self._threads, progress, checkpoint).save(path)
            checkpoint.unlink(missing_ok=True)

        return self._run.step(f"train {name}", inputs, make, "words")


@dataclass(frozen=True)
class LinearStudent:
    settings: LoopSettings
    models: LinearModels
    uses_tables = True

    @property
    def learns_auto_trees(self) -> bool:
        return self.settings.final_settings().auto_passes > 0

    def baseline(self) -> Path:
        return self.models.baseline()

    def final(self, lessons: Lessons, name: str = "final") -> Path:
        tagger = self.models.tagger(self.settings.final_tagger, lessons.auto)
        return self.models.parser(name, self.settings.final_settings(), tagger, lessons)
