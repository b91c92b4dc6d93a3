"""Runs tasks as a Beam pipeline: locally, on Dask, or on any other runner."""

import json
import logging
import re
import secrets
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, nullcontext
from typing import Any

from srbase import InputError, describe
from srpipe.execution.beam import FnApiRunner, PipelineOptions, beam
from srpipe.execution.settings import RunnerSettings
from srpipe.execution.tasks import Task

# Runners wrap a worker's exception in their own, and keep only its text.
_FAILURE = re.compile(r"<<cannot go on: ([0-9a-f]+)>>")
_failures: dict[str, str] = {}
_CONNECT_SECONDS = 10


class CompleteTasks(beam.PTransform):  # type: ignore[misc]
    """Does each task. Tasks do their own I/O, since local runners hold what passes through them in memory."""

    def __init__(self, tasks: Sequence[Task], runner: str) -> None:
        super().__init__()
        self._tasks, self._runner = tasks, runner

    def expand(self, pipeline: Any) -> Any:
        if self._runner != "dask":
            # Grouping is what makes a runner share a list among its workers.
            numbered = pipeline | beam.Create(list(enumerate(self._tasks)), reshuffle=False)
            tasks = numbered | beam.GroupByKey() | beam.FlatMapTuple(_ungroup)
        else:
            tasks = pipeline | beam.Create(list(self._tasks))
        return tasks | beam.Map(_complete, secrets.token_hex(8), self._runner == "local")


def _ungroup(_number: int, tasks: Iterator[Task]) -> Iterator[Task]:
    return tasks


def _complete(task: Task, attempt: str, stop_together: bool) -> str:
    # The local runner waits for every worker, so after one failure the others fail fast.
    if not (_failures.get(attempt) and stop_together):
        try:
            task.complete()
            return task.key
        except (InputError, OSError) as error:
            _failures[attempt] = describe(error) if isinstance(error, OSError) else str(error)
    raise RuntimeError(f"<<cannot go on: {json.dumps(_failures[attempt]).encode().hex()}>>")


class Runner(ExitStack):
    def __init__(self, settings: RunnerSettings) -> None:
        super().__init__()
        self.settings = settings
        self._address: str | None = None

    def start(self, tasks: Sequence[Task]) -> "Future[None]":
        """Run in the background, so that the caller can report progress and hear Ctrl-C."""
        pipeline = self._pipeline()
        # Largest first and dealt out in turn, so that the workers end together.
        ordered = sorted(tasks, key=lambda task: -task.size)
        _ = pipeline | tasks[0].stage >> CompleteTasks(ordered, self.settings.name)
        outcome: Future[None] = Future()

        def run() -> None:
            try:
                result = pipeline.run()
                # Beam's Dask runner opens a client for each pipeline, and leaves it open.
                with getattr(result, "client", nullcontext()):
                    result.wait_until_finish()
            except Exception as error:
                outcome.set_exception(_explained(error))
            else:
                outcome.set_result(None)

        threading.Thread(target=run, daemon=True).start()
        return outcome

    def _pipeline(self) -> beam.Pipeline:
        name, flags = self.settings.name, list(self.settings.beam_options)
        if name not in ("local", "dask"):
            try:
                return beam.Pipeline(name, PipelineOptions(flags))
            except ValueError as error:
                raise InputError(f"--runner {name}: {error}") from None
        # Failures are reported once, by the driver.
        for noisy in "apache_beam", "distributed", "":
            logging.getLogger(noisy).setLevel(logging.CRITICAL)
        if name == "local":
            # Threads suffice, as the core releases the GIL; and in this mode Beam opens no port.
            local = ["--direct_running_mode=in_memory", f"--direct_num_workers={self.settings.workers}"]
            return beam.Pipeline(FnApiRunner(), PipelineOptions([*local, *flags]))
        dask = [f"--dask_client_address={self._scheduler()}", "--dask_partition_size=1"]
        from apache_beam.runners.dask.dask_runner import DaskRunner

        return beam.Pipeline(DaskRunner(), PipelineOptions([*dask, *flags]))

    def _scheduler(self) -> str:
        if self._address:
            return self._address
        try:
            from distributed import Client, LocalCluster
        except ImportError:
            raise InputError("--runner dask needs the dask extra: in the checkout, pip install '.[dask]'") from None
        if address := self.settings.address:
            try:
                Client(address, timeout=_CONNECT_SECONDS, set_as_default=False).close()
            except (OSError, ValueError) as error:
                raise InputError(f"{address}: no Dask scheduler answers ({error})") from None
        else:
            cluster = LocalCluster(
                n_workers=self.settings.workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
            address = str(self.enter_context(cluster).scheduler_address)
        self._address = address
        return address


def _explained(error: Exception) -> Exception:
    found = _FAILURE.search(str(error))
    return InputError(json.loads(bytes.fromhex(found[1]))) if found else error
