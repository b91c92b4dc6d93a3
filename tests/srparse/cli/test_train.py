"""`srparse train --set` with names that are also the command's own."""

import pytest
from click.testing import CliRunner

from srparse.cli import main


def train(output, *flags):
    arguments = ["train", "sample:dev", "-o", str(output), "--epochs", "1", "--set", "folds=2", *flags]
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def test_threads_and_preset_may_be_set_like_any_setting(tmp_path):
    train(tmp_path / "set", "--set", "threads=1", "--set", "preset=paper")
    train(tmp_path / "flags", "--threads", "1", "--preset", "paper")
    train(tmp_path / "plain")
    assert (tmp_path / "set").read_bytes() == (tmp_path / "flags").read_bytes() != (tmp_path / "plain").read_bytes()


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        *(
            (f"{name}=1", f"{name} is not a training setting")
            for name in ("trees", "output", "dev", "tables", "verbose")
        ),
        ("threads=many", "threads must be a whole number"),
        ("preset=[1]", "preset must be one of"),
    ],
)
def test_the_commands_other_arguments_are_refused(tmp_path, assignment, message):
    result = train(tmp_path / "model", "--set", assignment)
    assert (result.exit_code, message in result.stderr) == (1, True)
    assert not (tmp_path / "model").exists()
