"""Finds and checks a run's inputs before any work, so that a mistake in the last does not cost the training."""

from typing import NamedTuple

from srbase import InputError, Progress
from srparse.api import load_model
from srparse.linear import check_data_files
from srparse.resources import expand
from srparse.trees import Flat, load_language, read_located
from srpipe.adaptation.settings import LoopSettings
from srpipe.corpus import Reader, corpus_files


class Inputs(NamedTuple):
    files: dict[str, list[str]]
    trees: dict[str, list[Flat]]
    corpus: list[tuple[str, Reader]]


def find_inputs(settings: LoopSettings, progress: Progress, output: str) -> Inputs:
    files = {split: expand(getattr(settings, split), split) for split in ("train", "dev", "test")}
    sources = settings.raw or settings.auto_trees
    corpus = corpus_files(sources, settings.reader(), progress, settings.max_words or None, output)
    for each in settings.linear_settings():
        check_data_files(each)
    if settings.teacher_model:
        load_model(settings.teacher_model)
    trees, language = {}, load_language(settings.parser_settings().language)
    for split, paths in files.items():
        trees[split] = [tree for _, tree in read_located(paths, settings.encoding or None, language) if tree.words]
        if not trees[split]:
            raise InputError(f"{', '.join(getattr(settings, split))}: has no trees")
    return Inputs(files, trees, corpus)
