"""The loop's training steps. Each result is stored under the hash of all that went into it."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

import lexdeps
from lexdeps import slots_of
from srbase import Format, Progress
from srparse.features import Weights
from srparse.linear import ParserTraining, Treebank
from srparse.parsing import AutoChunk, Dependencies
from srparse.resources import read_data
from srparse.settings import Settings
from srparse.teacher import NeuralSettings
from srparse.text import AutoTagged, Lattice, Tagged, Tagger
from srparse.trees import Flat, load_language, rules_for
from srpipe.corpus import Part, joined_lines
from srpipe.execution import Run, digest

_TAGS_FORMAT = Format("tagger step", b"SRTAGS\n\n", 1)
_LATTICE_CHOICES = 4  # enough for most parsers, so that they share a tagger step
_SENTENCES_A_BATCH = 500


class Trainer:
    def __init__(self, run: Run, train: list[Flat], dev: list[Flat], settings: Settings, most_choices: int) -> None:
        self._run, self._train, self._dev, self._settings = run, train, dev, settings
        self._train_key, self._dev_key = digest(train), digest(dev)
        self._choices = max(most_choices, _LATTICE_CHOICES)
        self._threads = run.runner.settings.workers
        self.language = load_language(settings.language)
        self.rules = rules_for(settings.heads, train, self.language)

    @cached_property
    def _treebank(self) -> Treebank:
        return Treebank(self._train, self._settings)

    def tagger(self, name: str, auto: Sequence[Part] = (), retagged_by: Path | None = None) -> Path:
        """A tagger and its jackknifed tags. It also learns the tags of `auto`, or those that `retagged_by` gives it."""
        s = self._settings
        auto = [part for part in auto if part.words]
        inputs: list[Any] = [self._train_key, read_data(s.tagger_features, ".tagger"), s.tagger_epochs, s.folds, s.seed]
        if auto:
            inputs += [[part.key for part in auto], s.gold_weight, retagged_by and retagged_by.name]

        def make(path: Path, progress: Progress) -> None:
            stream = _stream(auto, self._treebank.tags, _load_tags(retagged_by)[0] if retagged_by else None)
            text = AutoTagged(stream, sum(part.words for part in auto)) if auto else None
            tagger, lattice = self._treebank.train_taggers(self._choices, self._threads, progress, text)
            meta, arrays = tagger.weights.stored("tagger")
            lattices = {"tags": lattice.tags, "gaps": lattice.gaps.view(np.uint32)}
            _TAGS_FORMAT.write(
                path, {"tagger": meta, "tags": tagger.tags, "choices": self._choices}, {**arrays, **lattices}
            )

        return self._run.step(name, ["tagger", self._choices, *inputs], make, "taggers")

    def parser(
        self,
        name: str,
        settings: Settings,
        tagger: Path,
        tables: Sequence[Path] = (),
        order: int = 3,
        auto: Sequence[Sequence[Part]] = (),
    ) -> Path:
        """A model file. After the first, `tables` leave out one fold each: of the treebank, and of `auto`."""
        settings = settings if any(auto) else dataclasses.replace(settings, auto_passes=0)
        files = [read_data(settings.features, ".features"), self.rules.text, self.language.text]
        inputs = [
            dataclasses.asdict(settings),
            files,
            self._dev_key,
            tagger.name,
            [path.name for path in tables],
            order,
            [[part.key for part in fold] for fold in auto],
        ]

        def make(path: Path, progress: Progress) -> None:
            slots = [slots_of(lexdeps.load(folder)) for folder in tables]
            dependencies = Dependencies(slots[0], order, slots[1:]) if slots else None
            chunks = [AutoChunk(part.trees, part.words, fold) for fold, parts in enumerate(auto) for part in parts]
            training = ParserTraining(self._treebank, settings, *_load_tags(tagger), dependencies, chunks)
            checkpoint = path.with_suffix(".checkpoint")
            training.run(self._dev, self._threads, progress, checkpoint).save(path)
            checkpoint.unlink(missing_ok=True)

        return self._run.step(name, ["parser", *inputs], make, "words")

    def neural(self, name: str, settings: NeuralSettings, *, on_dev: bool) -> Path:
        """Without `on_dev` the last epoch is kept, which saves parsing dev after each."""
        from srparse.teacher import train_neural

        def make(path: Path, progress: Progress) -> None:
            train_neural(self._train, self._dev if on_dev else (), settings, path, self._threads, progress)

        inputs = [
            dataclasses.asdict(settings),
            self.rules.text,
            self.language.text,
            self._train_key,
            on_dev and self._dev_key,
        ]
        return self._run.step(name, ["neural", *inputs], make, "trees")


def _load_tags(path: Path) -> tuple[Tagger, Lattice]:
    with _TAGS_FORMAT.reading(path) as (meta, arrays):
        tags, gaps = (arrays[name].reshape(-1, meta["choices"]) for name in ("tags", "gaps"))
        return Tagger(meta["tags"], Weights.restored("tagger", meta["tagger"], arrays)), Lattice(
            tags, gaps.view(np.float32)
        )


def _stream(parts: Sequence[Part], tags: list[str], retagger: Tagger | None) -> Callable[[], Iterator[Tagged]]:
    known = pa.array(tags)

    def batches() -> Iterator[Tagged]:
        for part in parts:
            table = part.read("words", "tags")
            # Another parser may use tags that the treebank lacks; such sentences teach the tagger nothing.
            foreign = pc.invert(pc.is_in(pc.list_flatten(table["tags"]), known))
            unusable = pc.list_parent_indices(table["tags"].combine_chunks()).filter(foreign).to_numpy()
            table = table.take(np.setdiff1d(np.arange(len(table)), unusable))
            for start in range(0, len(table), _SENTENCES_A_BATCH):
                batch = table.slice(start, _SENTENCES_A_BATCH)
                lines = joined_lines(pc.binary_join(batch["words"], " "))
                if retagger:
                    yield Tagged(lines, retagger.lattice(lines).tags)
                else:
                    yield Tagged(lines, pc.index_in(pc.list_flatten(batch["tags"]), known).to_numpy() + np.int32(1))

    return batches
