"""How long steps report. The base class is silent; commands use `ConsoleProgress`."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from srbase.escaping import printable

Advance = Callable[[float], None]

_SECONDS_BETWEEN_LINES = 30


class Progress:
    def say(self, message: str) -> None:
        pass

    @contextmanager
    def task(self, name: str, total: float, done: float = 0) -> Iterator[Advance]:
        yield lambda _: None


class ConsoleProgress(Progress):
    """A bar on a terminal; in a log, a line now and then."""

    def __init__(self) -> None:
        from rich.console import Console

        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)

    def say(self, message: str) -> None:
        self._console.print(printable(message))

    @contextmanager
    def task(self, name: str, total: float, done: float = 0) -> Iterator[Advance]:
        from rich import progress

        columns = progress.TextColumn("{task.description}", markup=False), *progress.Progress.get_default_columns()[1:]
        bars = progress.Progress(*columns, console=self._console, transient=True, disable=not self._console.is_terminal)
        # Older versions of rich end even a disabled bar with a blank line.
        with nullcontext() if bars.disable else bars:
            bar, last_line = bars.add_task(printable(name), total=total, completed=int(done)), time.monotonic()

            def advance(amount: float) -> None:
                nonlocal done, last_line
                bars.advance(bar, amount)
                done += amount
                if bars.disable and total and time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
                    last_line = time.monotonic()
                    self.say(f"{name}: {done / total:.0%}")

            yield advance
