"""A recipe says which parser to train, and how. There is one kind for each back end."""

import dataclasses
import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self

from srbase import InputError, Progress, StrPath
from srparse.learning import Job, TrainingData
from srparse.linear import LinearTrainer, TaggedTreebank, Treebank, check_data_files
from srparse.loading import load_model
from srparse.network import LINEAR, NETWORK, NetworkDecoder, NetworkSettings, require_torch
from srparse.parsing import Model
from srparse.resources import read_data
from srparse.settings import Settings, make_settings
from srparse.teacher import NEURAL, NeuralSettings, require_extra, stored_settings
from srparse.text import Tokenizer, tokenizer_for, train_lemmatiser
from srparse.training.model_file import ModelFile
from srparse.training.settings_file import portable_settings


class Shared(NamedTuple):
    """Parts that the parsers of a run share. A training makes those that it is not given."""

    tokenizer: Tokenizer | None = None
    tagged_treebank: TaggedTreebank | None = None  # for the linear parser


@dataclass(frozen=True)
class Recipe(ABC):
    settings: Settings | NetworkSettings | NeuralSettings
    start: ModelFile | None = None  # the model that it goes on from

    back_end: ClassVar[str]
    settings_type: ClassVar[type]
    # Raise it with any change that makes a recipe give another model, so that runs do not reuse the old one.
    version: ClassVar[int]

    @classmethod
    @abstractmethod
    def of(cls, preset: str, changes: Mapping[str, Any], start: ModelFile | None) -> Self:
        """Checks all that can be checked without the trees."""

    @classmethod
    def setting_names(cls) -> list[str]:
        return [field.name for field in dataclasses.fields(cls.settings_type)]

    @abstractmethod
    def resolved(self, data: TrainingData) -> Self:
        """With the settings filled in that depend on how many trees there are."""

    @property
    def has_pretrained_encoder(self) -> bool:
        return isinstance(self.settings, NeuralSettings) and self.settings.is_pretrained

    def fingerprint(self) -> str:
        """Recipes with equal fingerprints make the same model from the same data, once they are resolved."""
        described = [self.back_end, self.version, asdict(self.settings), self.start and self.start.sha256]
        return hashlib.sha256(json.dumps([*described, self._files()]).encode()).hexdigest()

    def as_settings(self) -> dict[str, Any]:
        """What `choose_recipe` makes this recipe from."""
        choice = {"system": NEURAL} if self.back_end == NEURAL else {"scorer": self.back_end}
        return portable_settings(choice | ({"init": self.start.name} if self.start else {}) | asdict(self.settings))

    def train(
        self, data: TrainingData, output: StrPath, threads: int, progress: Progress, shared: Shared | None = None
    ) -> None:
        """Writes the model to `output`. Until then a checkpoint lies beside it, from which the same call goes on."""
        recipe, checkpoint = self.resolved(data), Path(f"{output}.checkpoint")
        recipe._train(
            data.for_a_parser(), output, Job(threads, progress, checkpoint, recipe.fingerprint()), shared or Shared()
        )
        checkpoint.unlink(missing_ok=True)

    @abstractmethod
    def _train(self, data: TrainingData, output: StrPath, job: Job, shared: Shared) -> None: ...

    def _files(self) -> list[str]:
        """The text of the files that the settings name, and that are no part of the data."""
        return []

    def _tokenizer(self, data: TrainingData, start: Model | None) -> Tokenizer:
        return tokenizer_for(data.gold, self.settings.seed, start.tokenizer if start else None)

    def _with_lemmatiser(self, model: Model, data: TrainingData, start: Model | None = None) -> Model:
        if not data.rules.is_for_dependency_trees:
            return model
        return replace(model, lemmatiser=train_lemmatiser(data.gold, start.lemmatiser if start else None))


@dataclass(frozen=True)
class LinearRecipe(Recipe):
    settings: Settings
    back_end, settings_type, version = LINEAR, Settings, 1

    @classmethod
    def of(cls, preset: str, changes: Mapping[str, Any], start: ModelFile | None = None) -> Self:
        settings = make_settings(preset, changes)
        check_data_files(settings)
        return cls(settings)

    def resolved(self, data: TrainingData) -> Self:
        return replace(self, settings=self.settings.for_treebank(len(data.gold)))

    def _train(self, data: TrainingData, output: StrPath, job: Job, shared: Shared) -> None:
        if not (tagged := shared.tagged_treebank):
            treebank = Treebank(data, self.settings)
            taggers = treebank.train_taggers(self.settings.tag_choices, job.threads, job.progress)
            tagged = TaggedTreebank(treebank, *taggers)
        self._with_lemmatiser(LinearTrainer(data, self.settings, tagged).run(job), data).save(output)

    def _files(self) -> list[str]:
        return [read_data(self.settings.features, ".features"), read_data(self.settings.tagger_features, ".tagger")]


@dataclass(frozen=True)
class NetworkRecipe(Recipe):
    settings: NetworkSettings
    back_end, settings_type, version = NETWORK, NetworkSettings, 3

    @classmethod
    def of(cls, preset: str, changes: Mapping[str, Any], start: ModelFile | None = None) -> Self:
        if preset != "default":
            raise InputError(f"the network scorer takes no preset, and so not {preset!r}")
        require_torch()
        if not start:
            return cls(NetworkSettings.of(changes).with_shape(None))
        network = start.model.decoder
        assert isinstance(network, NetworkDecoder)
        search = {name: getattr(network.search, name) for name in ("beam", "cutoff", "merge")}
        # Learning to predict vectors unsettles a trained network more than a short training gains by it.
        return cls(NetworkSettings.of({**search, "vector_weight": 0, **changes}).with_shape(network.shape), start)

    def resolved(self, data: TrainingData) -> Self:
        settings = self.settings.for_text(data.gold_words, data.auto_words, from_a_model=bool(self.start))
        return replace(self, settings=settings)

    def _train(self, data: TrainingData, output: StrPath, job: Job, shared: Shared) -> None:
        from srparse.network import NetworkTrainer, WarmStart

        start = self.start.model if self.start else None
        warm_start = WarmStart(self.start.model, self.start.name) if self.start else None
        trainer = NetworkTrainer(data, self.settings, warm_start)
        model = trainer.run(shared.tokenizer or self._tokenizer(data, start), job)
        self._with_lemmatiser(model, data, start).save(output)


@dataclass(frozen=True)
class NeuralRecipe(Recipe):
    settings: NeuralSettings
    back_end, settings_type, version = NEURAL, NeuralSettings, 1

    @classmethod
    def of(cls, preset: str, changes: Mapping[str, Any], start: ModelFile | None = None) -> Self:
        require_extra()
        return cls(NeuralSettings.of(preset, changes, stored_settings(start.path) if start else None), start)

    def resolved(self, data: TrainingData) -> Self:
        return replace(self, settings=self.settings.for_text(data.gold_words, from_a_model=bool(self.start)))

    def _train(self, data: TrainingData, output: StrPath, job: Job, shared: Shared) -> None:
        from srparse.teacher import NeuralTrainer, save_model

        if data.tables:
            raise InputError("the neural parser takes no dependency tables")
        # A copy of its own, since training changes it.
        start = load_model(self.start.path) if self.start else None
        model = NeuralTrainer(data, self.settings, start).run(self._tokenizer(data, start), job)
        model = self._with_lemmatiser(model, data, start)
        # One pass of rounding would undo a small change to weights that were rounded before.
        was_rounded = bool(self.start and stored_settings(self.start.path).compact)
        save_model(output, model, rounding_passes=1 + was_rounded if self.settings.compact else 0)


BACK_ENDS: dict[str, type[Recipe]] = {kind.back_end: kind for kind in (LinearRecipe, NetworkRecipe, NeuralRecipe)}
