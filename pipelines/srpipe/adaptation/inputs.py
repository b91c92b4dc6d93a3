"""Finds and checks a run's inputs before any work, so that a mistake in the last does not cost the training."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from srbase import InputError, Progress
from srparse.api import load_model
from srparse.linear import check_data_files
from srparse.resources import expand
from srparse.trees import Flat, load_language, read_located
from srpipe.adaptation.settings import SPLITS, LoopSettings
from srpipe.corpus import corpus_files
from srpipe.stages import Source


class GoldSource(NamedTuple):
    """One of the names given for a split."""

    name: str
    files: list[str]
    trees: list[Flat]


@dataclass(frozen=True)
class Inputs:
    gold: dict[str, list[GoldSource]]  # by split
    corpus: list[Source]

    @cached_property
    def trees(self) -> dict[str, list[Flat]]:
        """Each split's trees: those of its sources in order."""
        return {split: [tree for source in sources for tree in source.trees] for split, sources in self.gold.items()}

    def within(self, max_words: int) -> "Inputs":
        """With no more of the corpus than this."""
        share = max(max_words // len(self.corpus), 1)
        return Inputs(self.gold, [each._replace(max_words=min(each.max_words or share, share)) for each in self.corpus])


def find_inputs(settings: LoopSettings, progress: Progress, output: str) -> Inputs:
    gold = {split: _read_split(settings, split) for split in SPLITS}
    corpus = []
    for group in settings.corpus_groups():
        files = corpus_files(group.names, settings.reader(), progress, group.max_words, output)
        corpus.append(Source(files, group.max_words, group.remove_labels))
    for each in settings.linear_settings():
        check_data_files(each)
    inputs = Inputs(gold, corpus)
    if settings.teacher_model:
        load_model(settings.teacher_model)
    elif settings.raw:
        _warn_of_unknown_labels(inputs)
    return inputs


def _read_split(settings: LoopSettings, split: str) -> list[GoldSource]:
    names, language = getattr(settings, split), load_language(settings.parser_settings().language)
    sources = []
    for name in names:
        files = expand(name, split)
        trees = [tree for _, tree in read_located(files, settings.encoding or None, language) if tree.words]
        sources.append(GoldSource(name, files, trees))
    if not any(source.trees for source in sources):
        raise InputError(f"{', '.join(names)}: has no trees")
    return sources


def _warn_of_unknown_labels(inputs: Inputs) -> None:
    """A teacher that is trained here gives only the treebank's labels, so any other is likely misspelt."""
    if unknown := {label for source in inputs.corpus for label in source.remove_labels}:
        unknown -= {label for tree in inputs.trees["train"] for label, _, _ in tree.spans}
    if unknown:
        warnings.warn(f"remove_labels: the training trees have no {', '.join(sorted(unknown))}", stacklevel=2)
