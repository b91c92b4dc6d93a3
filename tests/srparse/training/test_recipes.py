"""From flags and keywords to a recipe, and from a recipe to a settings file."""

import tomllib

import pytest

import srparse
from srbase import InputError
from srparse.training import choose_recipe
from tests.support import SAMPLE, srparse_command


@pytest.mark.parametrize(
    ("given", "back_end"),
    [
        ({}, "linear"),
        ({"preset": "paper"}, "linear"),
        ({"size": "large"}, "network"),
        ({"init": "english"}, "network"),
        ({"scorer": "network", "epochs": 0, "auto_passes": 0}, "network"),
        ({"system": "neural"}, "neural"),
        ({"preset": "strong"}, "neural"),
        ({"encoder": "bilstm"}, "neural"),
    ],
)
def test_each_way_to_ask_for_a_back_end(given, back_end):
    assert choose_recipe(given).back_end == back_end


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"scorer": "linear", "system": "neural"}, "system=neural is for the neural teacher, but scorer=linear"),
        ({"scorer": "network", "encoder": "bilstm"}, "encoder is for the neural teacher, but scorer=network"),
        ({"preset": "strong", "init": "english"}, "init=english is for the network scorer, but preset=strong"),
    ],
)
def test_a_contradiction_is_refused(given, message, treebank, tmp_path):
    with pytest.raises(InputError, match=message):
        srparse.train(treebank, tmp_path / "model", **given)


def test_a_key_follows_the_settings_and_the_bytes_of_the_first_model(network_model, tmp_path):
    (tmp_path / "copy").write_bytes(network_model.read_bytes())
    same = [{"init": network_model}, {"init": tmp_path / "copy"}, {"init": network_model, "seed": 0}]
    others = [{"init": network_model, "seed": 1}, {"init": "english"}]
    assert [len({choose_recipe(each).fingerprint() for each in group}) for group in (same, same + others)] == [1, 3]


@pytest.mark.parametrize(
    "flags",
    [
        ["--epochs", 1, "--set", "folds=2"],
        ["--scorer", "network", "--epochs", 1, "--set", "width=32", "--set", "hidden=32"],
        ["--encoder", "bilstm", "--epochs", 1, "--set", "width=8"],
    ],
)
def test_a_dry_run_prints_a_file_that_trains_the_same_model(flags, tmp_path, monkeypatch):
    monkeypatch.chdir(SAMPLE)
    printed = srparse_command("train", "dev.trees", *flags, "--dry-run").stdout
    srparse_command("train", "dev.trees", *flags, "--threads", 1, "-o", tmp_path / "by-flags")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "recipe.toml").write_text(printed)
    srparse_command("train", "recipe.toml", "--threads", 1, "-o", "by-file")
    assert (tmp_path / "by-file").read_bytes() == (tmp_path / "by-flags").read_bytes()


def test_a_dry_run_leaves_nothing_to_be_chosen():
    printed = tomllib.loads(srparse_command("train", "sample", "--init", "english-large", "--dry-run").stdout)
    assert (printed["init"], printed["parser"]["layers"]) == ("english-large", 4)
    assert min(printed["parser"][name] for name in ("epochs", "learning_rate", "width", "layers")) > 0


def test_a_users_file_is_not_taken_for_a_checkpoint(treebank, tmp_path):
    (tmp_path / "model.checkpoint").write_text("my notes")
    with pytest.raises(InputError, match=r"model\.checkpoint"):
        srparse.train(treebank[:5], tmp_path / "model", epochs=2, folds=2)
    assert (tmp_path / "model.checkpoint").read_text() == "my notes"
