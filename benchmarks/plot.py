"""The plot of F1 against speed, with a line of beam sizes for each model."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.figure import Figure

BEAMS = (1, 2, 4, 8)


class Point(NamedTuple):
    words_a_second: float
    f1: float


def draw(path: Path, series: Mapping[str, Mapping[str, Point]], peer: Point | None) -> None:
    """`series` has each model's points, by their marks."""
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, points in series.items():
        axes.plot(*zip(*points.values(), strict=True), "o-", label=name)
        for mark, point in points.items():
            axes.annotate(mark, point, xytext=(4, 4), textcoords="offset points", fontsize=8)
    if peer:
        axes.plot(*peer, "s", color="black", label="The peer")
    axes.set(xscale="log", xlabel="Words a second on one core; a number is a beam", ylabel="Test F1")
    axes.grid(color="#eeeeee", which="both")
    axes.legend(loc="lower left")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "speed"}):
        figure.savefig(path, metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
