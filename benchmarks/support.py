"""What the benchmarks share: their work folder, the clock, and Markdown tables."""

import platform
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from srbase import usable_cores
from srparse import _core
from srpipe.corpus import cache_folder

FAST_MODELS = ("english", "english-large")


def work_folder(name: str) -> Path:
    """Models that a benchmark has trained stay here, so that it can be stopped and run again."""
    folder = cache_folder() / "benchmarks" / name
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def command(program: str, *arguments: object) -> list[str]:
    return [str(Path(sys.executable).with_name(program)), *map(str, arguments)]


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{named[1] if named else platform.machine()}, {usable_cores()} cores, {_core.vector_paths()[0]}"


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs: noise only ever adds time."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def processor_seconds(*works: Callable[[], object], repeats: int = 3) -> list[float]:
    """The best of a few runs of each, taken in turn so that all meet the same noise."""
    best = [float("inf")] * len(works)
    for _ in range(repeats):
        for number, work in enumerate(works):
            started = time.process_time()
            work()
            best[number] = min(best[number], time.process_time() - started)
    return best


def peak_megabytes(arguments: Sequence[str]) -> float:
    """Of the command's largest process. A small one starts it, since a child inherits its parent's peak."""
    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = int(subprocess.check_output([sys.executable, "-c", measure, *arguments]))
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(map(_cell, row))} |", flush=True)


def _cell(value: object) -> str:
    return format(value, ".2f" if isinstance(value, float) else "," if isinstance(value, int) else "")
