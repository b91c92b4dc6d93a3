"""One command's run in one folder: its lock, its ledger, and stages that are not done twice."""

import json
import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import wait
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from srbase import Advance, InputError, Progress, is_partial, remove
from srpipe.execution import lock, storage
from srpipe.execution.ledger import LEDGER_NAMES, Ledger
from srpipe.execution.runners import Runner
from srpipe.execution.settings import RunnerSettings
from srpipe.execution.tasks import Summary, Task, digest

_SECONDS_BETWEEN_UPDATES = 0.5
_SECONDS_BETWEEN_REQUESTS = 5
_TASKS_LISTED_A_SECOND = 500


class StageProgress(Progress):
    """Shows a stage's progress, and keeps it in the ledger for `srpipe status`."""

    def __init__(self, name: str, unit: str, ledger: Ledger, shown: Progress) -> None:
        self._name, self._ledger, self._shown = name, ledger, shown
        self.update(status="running", unit=unit, total=0, done=0, reused=0, started=time.time())

    def update(self, **columns: Any) -> None:
        self._updated = time.time()
        self._ledger.record("stages", [{"name": self._name, "updated": self._updated, **columns}])

    def say(self, message: str) -> None:
        self._shown.say(f"{self._name}: {message}")

    @contextmanager
    def task(self, name: str, total: float, done: float = 0) -> Iterator[Advance]:
        self.update(total=total, done=done, reused=done)
        with self._shown.task(self._name, total, done) as advance_shown:

            def advance(amount: float) -> None:
                nonlocal done
                done += amount
                advance_shown(amount)
                if time.time() - self._updated > _SECONDS_BETWEEN_UPDATES or done >= total:
                    self.update(done=done)

            yield advance


@dataclass(frozen=True)
class Run:
    folder: Path
    shared: str  # the folder, or the storage that stands in for it where workers read and write
    ledger: Ledger
    runner: Runner
    progress: Progress
    variant: str = ""  # ends the names of stages that repeat the main ones on other data

    @property
    def work(self) -> str:
        return storage.join(self.shared, "_work")

    def stage(self, name: str, tasks: Sequence[Task], unit: str) -> list[Summary]:
        """Do the tasks that are not done yet through Beam, and return every task's summary."""
        stage = StageProgress(name + self.variant, unit, self.ledger, self.progress)
        started = time.monotonic()
        pending = {f"{task.key}.done": task for task in tasks}
        total = sum(task.size for task in pending.values())

        def newly_done() -> int:
            names = storage.names_in(storage.join(self.work, tasks[0].stage)) if tasks else set()
            return sum(pending.pop(marker).size for marker in names & pending.keys())

        reused = newly_done()
        to_do = len(pending)
        with stage.task(name, total, reused) as advance:
            if pending:
                with self.runner.running(list(pending.values())) as outcome:
                    while not wait([outcome], self._seconds_between_looks(len(tasks))).done:
                        advance(newly_done())
                advance(newly_done())
                outcome.result()
        if pending:
            raise InputError(f"{self.work}: the workers' files are not here; give --storage that all machines share")
        stage.update(status="done" if to_do else "reused", summary=json.dumps({"shards": len(tasks), "run": to_do}))
        if to_do:
            stage.say(f"{total - reused:,} {unit} in {time.monotonic() - started:.1f} s")
        return storage.for_each(storage.read_json, [task.path(".done") for task in tasks], self.work)

    def _seconds_between_looks(self, tasks: int) -> float:
        """A listing grows with the tasks, and so does the pause. Else listings would cost their square."""
        least = _SECONDS_BETWEEN_REQUESTS if storage.is_remote(self.work) else _SECONDS_BETWEEN_UPDATES
        return max(least, tasks / _TASKS_LISTED_A_SECOND)

    def step(self, name: str, inputs: Any, make: Callable[[Path, Progress], None], unit: str) -> Path:
        """The file that `make` writes from these inputs, in this process; made only if it is not there."""
        path = self.folder / "_work" / "steps" / digest(inputs)
        stage = StageProgress(name + self.variant, unit, self.ledger, self.progress)
        started, reused = time.monotonic(), path.exists()
        if not reused:
            make(path, stage)
            stage.say(f"done in {time.monotonic() - started:.1f} s")
        stage.update(status="reused" if reused else "done", summary=json.dumps({"key": path.name}))
        return path


@contextmanager
def open_run(
    command: str, output: str, settings: Mapping[str, Any], runner: RunnerSettings, progress: Progress
) -> Iterator[Run]:
    if storage.is_remote(output):
        raise InputError(f"{output}: the output folder holds the ledger, so it must be local; see --storage")
    shared = storage.absolute(runner.storage or output)
    storage.check_scheme(shared)
    folder = Path(output).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        stack.enter_context(lock.holding(folder))
        _remove_partial_files(folder)
        ledger = stack.enter_context(closing(Ledger(folder / LEDGER_NAMES[command != "run"])))
        # Beam's own options are left out: they may hold credentials.
        ledger.begin(command, {**settings, "runner": runner.name, "workers": runner.workers})
        try:
            yield Run(folder, shared, ledger, stack.enter_context(Runner(runner)), progress)
        except BaseException as error:
            with suppress(InputError):
                ledger.end(f"failed: {error}" if isinstance(error, Exception) else "interrupted")
            raise
        ledger.end("done")


def _remove_partial_files(folder: Path) -> None:
    """What a killed run was writing."""
    for parent, folders, files in os.walk(folder):
        for name in filter(is_partial, [*folders, *files]):
            remove(Path(parent, name))
