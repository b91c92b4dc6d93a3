"""Supervised CRAFT parsers for each beam size, and the plot of their F1 against speed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

import srparse
from benchmarks.support import print_table, seconds, work_folder
from srbase import ConsoleProgress, Progress, usable_cores
from srparse.linear import ParserTraining, Treebank
from srparse.settings import Settings
from srparse.text import Lattice, Tagger

BEAMS = (1, 2, 4, 8, 16, 32, 64)
_WIDEST_MARKED = 8  # the wider beams' points nearly coincide

Point = tuple[float, float]  # sentences a second, and F1


@cache
def _prepared() -> tuple[Treebank, Tagger, Lattice]:
    treebank = Treebank((tree._flat for tree in srparse.read_trees("craft:train")), Settings())
    return treebank, *treebank.train_taggers(1, usable_cores(), ConsoleProgress())


def _training(beam: int) -> ParserTraining:
    treebank, tagger, lattice = _prepared()
    return ParserTraining(treebank, replace(treebank.settings, beam=beam), tagger, lattice, None)


def trained_at(beam: int, threads: int | None = None) -> Path:
    path = work_folder("speed") / f"beam-{beam}.model"
    if not path.exists():
        dev = [tree._flat for tree in srparse.read_trees("craft:dev")]
        _training(beam).run(dev, threads or usable_cores(), ConsoleProgress()).save(path)
    return path


def first_epoch_seconds() -> float:
    """The slowest epoch, since it makes the most updates."""
    training = _training(16)
    with Progress().task("", 0) as advance:
        return seconds(lambda: training._learn_epoch(1, 1, advance), 1)


def draw(path: Path, series: Mapping[str, Sequence[Point]], peer: Point | None) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, points in series.items():
        print_table(
            [f"{name}: beam", "Sentences/s", "F1"], ((b, round(p[0]), p[1]) for b, p in zip(BEAMS, points, strict=True))
        )
        axes.plot(*zip(*points, strict=True), "o-", label=name)
        for beam, point in zip(BEAMS, points, strict=True):
            if beam <= _WIDEST_MARKED:
                axes.annotate(str(beam), point, xytext=(4, 4), textcoords="offset points", fontsize=8)
    if peer:
        axes.plot(*peer, "s", color="black", label="The peer, beam 16")
    xlabel = f"Sentences a second on one core; beams up to {_WIDEST_MARKED} are marked"
    axes.set(xscale="log", xlabel=xlabel, ylabel="Test F1")
    axes.grid(color="#eeeeee", which="both")
    axes.legend(loc="lower left")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "speed"}):
        figure.savefig(path, metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
