"""From trees to a model file."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import lexdeps
from lexdeps import InputError
from srbase.atomic import StrPath
from srbase.progress import ConsoleProgress, Progress
from srbase.threads import MAX_THREADS, usable_cores
from srparse.api import Parser, load
from srparse.linear.epochs import ParserTraining
from srparse.linear.examples import Dependencies
from srparse.linear.treebank import Treebank, check_data_files
from srparse.settings import NEURAL, check_range, make_settings
from srparse.teacher import require_extra
from srparse.teacher.settings import NeuralSettings
from srparse.trees.tree import Tree


def train(
    trees: Iterable[Tree],
    output: StrPath,
    *,
    dev: Iterable[Tree] = (),
    tables: lexdeps.Tables | None = None,
    preset: str = "default",
    threads: int | None = None,
    verbose: bool = False,
    **settings: Any,
) -> Parser:
    """Train a tokeniser, tagger and parser, write them to the file `output`, and load it.

    The epoch with the best F1 on `dev` is kept. With `tables`, the parser uses dependency features;
    their bins are copied into the model. Other keywords change the preset's settings, such as
    `beam=8`. The model does not depend on `threads`, which defaults to all cores.
    """
    threads = usable_cores() if threads is None else threads
    check_range("threads", threads, 1, MAX_THREADS)
    _check_writable(output)
    progress = ConsoleProgress() if verbose else Progress()
    train_trees, dev_trees = _listed(trees), _listed(dev)
    if train_trees:
        settings.setdefault("language", train_trees[0]._language.name)
    flats, dev_flats = [tree._flat for tree in train_trees], [tree._flat for tree in dev_trees]
    if settings.get("system") == NEURAL:
        if tables is not None or preset != "default":
            raise InputError("the neural parser takes neither dependency tables nor a preset")
        neural = NeuralSettings.of(settings)
        require_extra()
        from srparse.teacher.training import train_neural

        train_neural(flats, dev_flats, neural, output, threads, progress)
        return load(output)
    chosen = make_settings(preset, settings)
    check_data_files(chosen)
    treebank = Treebank(flats, chosen)
    tagger, lattice = treebank.train_taggers(chosen.tag_choices, threads, progress)
    dependencies = None if tables is None else Dependencies(tables._slots)
    ParserTraining(treebank, chosen, tagger, lattice, dependencies).run(dev_flats, threads, progress).save(output)
    return load(output)


def _listed(trees: Iterable[Tree]) -> list[Tree]:
    listed = [] if isinstance(trees, os.PathLike) else list(trees)
    if isinstance(trees, str | os.PathLike) or not all(isinstance(tree, Tree) for tree in listed):
        raise InputError("train takes Tree objects; read files with srparse.read_trees")
    return listed


def _check_writable(output: StrPath) -> None:
    """Fail now, not after the training."""
    path = Path(output).absolute()
    folder = next(parent for parent in path.parents if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{output}: cannot write a model file there")
