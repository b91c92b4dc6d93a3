"""Odd flags and an early Ctrl-C end in one line at most."""

import os
import signal
import subprocess
import sys

import pytest

from srbase import platforms
from tests.support import srparse_command, srpipe, status_of

HUGE = 10**22
# Presses Ctrl-C as a module is first imported, which then hides it as compiled libraries do.
CTRL_C_IN_AN_IMPORT = """
import signal, sys, srstart
class Finder:
    def find_spec(name, *_):
        try:
            name == "numpy" and signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise ImportError(name)
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Finder)
getattr(srstart, sys.argv[1])()
"""


@pytest.mark.parametrize("program", ["srparse", "srpipe", "lexdeps"])
def test_ctrl_c_while_a_command_loads_is_silent(program):
    done = subprocess.run([sys.executable, "-c", CTRL_C_IN_AN_IMPORT, program], capture_output=True)
    # Windows ends a program that a signal kills with the status 3.
    assert (done.returncode, done.stderr) == (-signal.SIGINT if os.name == "posix" else 3, b"")


def test_a_codec_that_is_not_for_files_is_refused():
    said = srparse_command("parse", "--encoding", "idna", stdin="Mice grew.", status=1).stderr
    assert said == "Error: unknown encoding 'idna'; examples are utf-8, cp1252 and utf-16-le\n"


@pytest.mark.parametrize("flag", ["--min-count", "--sketch-min-count"])
@pytest.mark.parametrize("command", ["mine sample", "run --train sample --raw sample"])
def test_a_count_that_no_table_can_hold_is_refused(command, flag, tmp_path):
    (line,) = srpipe(*command.split(), flag, HUGE, "-o", tmp_path, status=1).stderr.splitlines()
    assert f"to {2**63 - 1}, not {HUGE}" in line


def test_a_huge_limit_is_no_limit(tables):
    assert tables.terms(tables, limit=HUGE) == tables.terms(tables, limit=10**6)


def test_more_workers_than_the_machine_can_use_are_not_started(model, tmp_path):
    said = srpipe("parse", "sample", "-m", model, "--workers", 1024, "-o", tmp_path).stderr
    assert f"so {max(8, 4 * platforms.usable_cores())} run" in said
    assert status_of(tmp_path)["status"] == "done"
