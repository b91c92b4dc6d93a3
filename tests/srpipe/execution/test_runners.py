"""Submitting to a job service, cancelling, and what runners do to errors and logging."""

import logging
import os
import signal
import subprocess
import sys
import time

import pytest
from apache_beam.portability.api import beam_job_api_pb2
from distributed import Client

from srpipe.execution import RunnerSettings
from srpipe.execution.runners import Runner
from tests import runners
from tests.support import files_of, rows_of, srpipe, write_corpus

PORTABLE = "tests.runners.LikeFlinkRunner"
PORTABLE_FLAGS = ["--runner", PORTABLE, *(f"--beam-option={option}" for option in runners.PORTABLE_OPTIONS)]


@pytest.fixture(autouse=True)
def _own_signal_handler():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
    while runners.services:
        runners.services.pop().stop()


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def interrupt(settings, folder):
    """Press Ctrl-C while the first of 20 tasks runs. Returns the job's outcome."""
    try:
        with Runner(settings) as runner, runner.running([runners.Wait(str(folder), n) for n in range(20)]) as outcome:
            wait_for(lambda: list(folder.glob("started-*")))
            signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        return outcome
    finally:
        (folder / "go").touch()
    pytest.fail("Ctrl-C was lost")


def test_a_job_service_gives_the_local_runners_rows_and_tables(model, tmp_path):
    write_corpus(tmp_path / "c.jsonl", documents=4)
    arguments = ["parse", tmp_path / "c.jsonl", "-m", model, "--shard-words", 100]
    srpipe(*arguments, "-o", tmp_path / "local")
    srpipe(*arguments, "-o", tmp_path / "portable", *PORTABLE_FLAGS)
    assert len(runners.services) == 3
    assert rows_of(tmp_path / "portable") == rows_of(tmp_path / "local") != []
    srpipe("mine", tmp_path / "local", "-o", tmp_path / "local-tables")
    srpipe("mine", tmp_path / "portable", "-o", tmp_path / "portable-tables", *PORTABLE_FLAGS)
    assert files_of(tmp_path / "portable-tables") == files_of(tmp_path / "local-tables")


@pytest.mark.parametrize("runner", ["local", "dask", "portable"])
def test_a_workers_error_reaches_the_user_as_it_was_written(runner, request, model, tmp_path):
    (tmp_path / "t.txt").write_text("Mice grew.")
    parsed = tmp_path / ('it\'s "β" >> 100%41\\n' if os.name == "posix" else "it's β 100%41")
    srpipe("parse", tmp_path / "t.txt", "-m", model, "-o", parsed)
    (part := next(parsed.glob("*.parquet"))).unlink()
    flags = ["--address", request.getfixturevalue("dask")] if runner == "dask" else []
    result = srpipe(
        "mine", parsed, "-o", tmp_path / "t", *(PORTABLE_FLAGS if runner == "portable" else flags), status=1
    )
    assert result.stderr.splitlines()[-1].startswith(f"Error: {part}: is missing or damaged")


def test_a_runner_that_cannot_start_is_a_clear_error(model, tmp_path):
    (tmp_path / "t.txt").write_text("Mice grew.")
    for runner, cause in ("Nonsense", "Unexpected pipeline runner"), ("PortableRunner", "You must specify"):
        flags = ["--runner", runner, *PORTABLE_FLAGS[2:]]
        result = srpipe("parse", tmp_path / "t.txt", "-m", model, "-o", tmp_path / "out", *flags, status=1)
        assert f"Error: --runner {runner}: {cause}" in result.stderr


def test_ctrl_c_cancels_a_clusters_job_before_its_job_server_stops(tmp_path):
    interrupt(RunnerSettings(PORTABLE, 1, beam_options=runners.PORTABLE_OPTIONS), tmp_path)
    (service,) = runners.services
    (job,) = service.servicer._jobs.values()
    assert beam_job_api_pb2.JobState.CANCELLED in [state for state, _ in job.with_state_history([])]
    assert service.stopped


def test_ctrl_c_cancels_a_job_on_dask(dask, tmp_path):
    interrupt(RunnerSettings("dask", 1, dask), tmp_path)
    with Client(dask) as client:
        wait_for(lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
    assert len(list(tmp_path.glob("started-*"))) < 20


def test_ctrl_c_starts_no_further_local_task(tmp_path):
    assert "cancelled" in str(interrupt(RunnerSettings("local", 1), tmp_path).exception(60))
    assert len(list(tmp_path.glob("started-*"))) == 1


def test_a_command_leaves_logging_as_it_was(model, tmp_path, monkeypatch):
    def state():
        levels = [logging.getLogger(name).level for name in ("", "apache_beam", "distributed")]
        return levels, list(logging.root.handlers), logging.root.manager.disable

    monkeypatch.setattr(logging.root, "handlers", [])
    (tmp_path / "t.txt").write_text("Mice grew.")
    before = state()
    srpipe("parse", tmp_path / "t.txt", "-m", model, "-o", tmp_path / "out")
    assert state() == before


def test_importing_is_light_and_leaves_logging_alone():
    code = """if True:
        import logging, sys
        logging.disable(logging.INFO)
        import srpipe, srpipe.cli
        assert "apache_beam" not in sys.modules
        from srpipe.execution import storage
        assert "apache_beam" in sys.modules
        assert (logging.root.manager.disable, logging.root.handlers, logging.root.level) == (20, [], 30)
    """
    done = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
