"""Plots as inline SVG."""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from warnings import catch_warnings

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

COLOURS = {"baseline": "#9aa0a6", "final": "#1a66c2", "student": "#1a66c2"}
_STYLE = {
    # Labels stay text: the browser draws them, and a tag such as PRP$ is not mathematics.
    "svg.fonttype": "none",
    "text.parse_math": False,
    "svg.hashsalt": "report",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


@contextmanager
def _axes(output: io.StringIO, width: float, height: float) -> Iterator[Axes]:
    # Matplotlib's font lacks some scripts, which matters only to its estimate of a label's width.
    with matplotlib.rc_context(_STYLE), catch_warnings(action="ignore"):  # type: ignore[arg-type]
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure.subplots()
        figure.savefig(output, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))


def _inline(output: io.StringIO) -> str:
    return "<svg" + output.getvalue().partition("<svg")[2]


def gains(rows: Mapping[str, Mapping[str, float]]) -> str:
    with _axes(output := io.StringIO(), 7, 0.7 + 0.28 * len(rows)) as axes:
        axes.axvline(0, color=COLOURS["baseline"])
        places = range(len(rows))
        lows, middles, highs = ([row[key] for row in rows.values()] for key in ("low", "difference", "high"))
        axes.hlines(places, lows, highs, COLOURS["final"])
        axes.plot(middles, places, "o", color=COLOURS["final"])
        axes.set_yticks(places, list(rows))
        axes.set(xlabel="Test F1 over the baseline, with its 95% interval", ylim=(len(rows) - 0.5, -0.5))
    return _inline(output)


def lines(title: str, groups: Sequence[str], series: Mapping[str, Sequence[float]], *, joined: bool = True) -> str:
    with _axes(output := io.StringIO(), 4.6, 2.7) as axes:
        for name, values in series.items():
            axes.plot(values, "o-" if joined else "o", color=COLOURS[name], label=name)
        axes.set_xticks(range(len(groups)), groups, rotation=0 if joined else 45)
        axes.set(xlabel=title, ylabel="F1")
        axes.grid(color="#eeeeee")
        if len(series) > 1:
            axes.legend(frameon=False)
    return _inline(output)
