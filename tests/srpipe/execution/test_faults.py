"""Real clusters, real kills and real write failures."""

import os
import signal
import subprocess
import time

import psutil
import pytest
from distributed import Client, LocalCluster

from tests.support import command_line, files_of, needs_posix, rows_of, run, srpipe, status_of, write_corpus


def wait_for(condition, child):
    deadline = time.monotonic() + 120
    while not condition():
        assert child.poll() is None
        assert time.monotonic() < deadline
        time.sleep(0.01)


def markers(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("_work/parse/*.done")}


@pytest.fixture(scope="module")
def job(model, tmp_path_factory):
    """A parse that takes a few seconds, in many shards, and its result when nothing goes wrong."""
    folder = tmp_path_factory.mktemp("job")
    write_corpus(folder / "c.jsonl", documents=120)
    arguments = [
        "parse",
        folder / "c.jsonl",
        "-m",
        model,
        "--beam",
        300,
        "--cutoff",
        "inf",
        "--shard-words",
        400,
        "--dedupe",
    ]
    srpipe(*arguments, "-o", folder / "parsed")
    srpipe("mine", folder / "parsed", "-o", folder / "tables")
    return arguments, rows_of(folder / "parsed"), files_of(folder / "tables")


def test_a_killed_driver_resumes_and_a_second_one_is_turned_away(job, tmp_path):
    arguments, rows, _ = job
    with subprocess.Popen(command_line("srpipe", *arguments, "-o", tmp_path, "--workers", 1)) as child:
        wait_for(lambda: len(markers(tmp_path)) >= 2, child)
        psutil.Process(child.pid).suspend()
        refusal = srpipe(*arguments, "-o", tmp_path, status=1).stderr
        child.kill()
    assert "another run is using this folder" in refusal
    finished = markers(tmp_path)
    status = status_of(tmp_path)
    assert (status["status"], status["stages"]["parse"]["status"]) == ("killed", "stopped")
    assert not list(tmp_path.glob("*.parquet"))

    srpipe(*arguments, "-o", tmp_path)
    assert finished.items() < markers(tmp_path).items()
    assert rows_of(tmp_path) == rows


@needs_posix
def test_status_gives_rate_and_time_left_and_ctrl_c_is_quiet(job, tmp_path):
    line = command_line("srpipe", *job[0], "-o", tmp_path, "--workers", 1, "--beam", 2000)
    with subprocess.Popen(
        line, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as child:
        wait_for(lambda: markers(tmp_path) and status_of(tmp_path)["stages"]["parse"]["done"], child)
        stage = status_of(tmp_path)["stages"]["parse"]
        shown = srpipe("status", tmp_path).stdout
        child.send_signal(signal.SIGINT)
        assert b"Traceback" not in child.stderr.read()
    assert stage["seconds_left"] == pytest.approx((stage["total"] - stage["done"]) / stage["rate"])
    assert f"of {stage['total']:,.0f} words" in shown
    assert (child.returncode, status_of(tmp_path)["status"]) == (-signal.SIGINT, "interrupted")


def test_dask_gives_the_local_runners_results_though_a_worker_is_killed(job, tmp_path):
    arguments, rows, tables = job
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 2, "threads_per_worker": 1}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        workers = list(client.run(os.getpid).values())
        line = command_line("srpipe", *arguments, "-o", tmp_path / "parsed", "--address", cluster.scheduler_address)
        with subprocess.Popen(line) as child:
            wait_for(lambda: markers(tmp_path / "parsed"), child)
            psutil.Process(workers[0]).kill()
    assert (len(workers), child.returncode) == (2, 0)
    assert rows_of(tmp_path / "parsed") == rows
    mined = run("srpipe", "mine", tmp_path / "parsed", "-o", tmp_path / "tables", "--runner", "dask", "--workers", 2)
    # None of Dask's own lines. On a slow machine a stage also prints its progress, and so has several.
    first_words = dict.fromkeys(line.split()[0] for line in mined.stderr.splitlines())
    assert list(first_words) == ["count:", "merge:", "bin:", "Wrote"]
    assert files_of(tmp_path / "tables") == tables


@needs_posix
def test_a_failed_write_is_a_clear_error_and_leaves_nothing_half_written(model, tmp_path):
    import resource

    write_corpus(tmp_path / "c.jsonl", documents=1500)
    arguments = ["parse", tmp_path / "c.jsonl", "-m", model, "-o", tmp_path / "out", "--beam", 1]
    # The kernel refuses writes past this size, as it would on a full disk.
    limit = model.stat().st_size + 50_000
    failed = run(
        "srpipe", *arguments, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    )
    assert f"Error: {tmp_path / 'out'}" in failed.stderr
    assert "File too large" in failed.stderr
    assert all(path.stat().st_size < limit for path in (tmp_path / "out").rglob("*"))
    srpipe(*arguments)
    assert len(rows_of(tmp_path / "out")) == 7500


def test_killed_training_goes_on_from_its_last_epoch(tmp_path):
    arguments = ["run", *(word for role in ("train", "dev", "test", "raw") for word in (f"--{role}", "sample"))]
    arguments += ["--set", "epochs=40", "--set", "teacher.epochs=1", "--set", "folds=2"]
    with subprocess.Popen(command_line("srpipe", *arguments, "-o", tmp_path / "broken")) as child:
        wait_for(lambda: list(tmp_path.glob("broken/_work/steps/*.checkpoint")), child)
        child.kill()
    assert "Going on after epoch" in srpipe(*arguments, "-o", tmp_path / "broken").stderr
    srpipe(*arguments, "-o", tmp_path / "unbroken")
    for name in "model", "models/baseline", "metrics.json":
        assert (tmp_path / "broken" / name).read_bytes() == (tmp_path / "unbroken" / name).read_bytes()
