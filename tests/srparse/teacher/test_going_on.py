"""Teachers in the compact form, and teachers that go on from others."""

import re
import shutil

import pytest
import safetensors.torch
import torch

import srparse
from srparse import InputError, Tree
from srparse.teacher import compact

TINY = {"width": 32, "batch_words": 100, "learning_rate": 0.01, "encoder_learning_rate": 0.002, "threads": 1}


@pytest.fixture(scope="module")
def few(treebank):
    return treebank[:25]


@pytest.fixture(scope="module")
def small(few, encoder, tmp_path_factory):
    """A compact teacher. The folder `letters` beside it has its encoder."""
    folder = tmp_path_factory.mktemp("compact")
    letters = shutil.copytree(encoder, folder / "letters")
    srparse.train(few, folder / "model", encoder=letters, compact=True, epochs=14, **TINY)
    return folder / "model"


def scores_on(parser, trees):
    return srparse.evaluate(trees, parser.parse_many(tree.words for tree in trees))


@pytest.mark.parametrize(("passes", "error"), [(1, 0.36), (2, 0.14)])
def test_rounding_loses_what_theory_says_of_a_normal_change(tmp_path, passes, error):
    """Four levels leave 11.75% of the variance (Max 1960); with no shrinkage, √(0.1175 / 0.8825) of the spread."""
    torch.manual_seed(0)
    base = {"moved": torch.randn(64, 512), "frozen": torch.randn(8, 8)}
    safetensors.torch.save_file({f"bert.{name}": weight for name, weight in base.items()}, tmp_path / "base")
    change = torch.randn(64, 512) * torch.logspace(-4, -2, 64)[:, None]
    moved, frozen = "encoder.pretrained.network.moved", "encoder.pretrained.network.frozen"
    weights = {moved: base["moved"] + change, frozen: base["frozen"], "own": torch.randn(9, 7), "bias": torch.randn(7)}

    packed = compact.pack(weights, tmp_path / "base", passes)
    unpacked = compact.unpack({name: torch.tensor(array) for name, array in packed.items()}, tmp_path / "base")
    errors = (unpacked[moved] - weights[moved]).norm(dim=1) / change.norm(dim=1)
    assert errors.mean().item() == pytest.approx(error, abs=0.02)
    assert (unpacked[frozen].equal(base["frozen"]), unpacked["bias"].equal(weights["bias"])) == (True, True)
    assert torch.allclose(unpacked["own"], weights["own"], atol=weights["own"].abs().max() / 254)
    assert sum(array.nbytes for array in packed.values()) < passes * 64 * 512 / 4 + 1000


def test_a_compact_teacher_parses_and_needs_its_very_encoder(small, few, tmp_path, monkeypatch):
    assert scores_on(srparse.load(small), few).f1 > 70
    letters = small.with_name("letters")
    letters.rename(tmp_path / "letters")
    try:
        with pytest.raises(InputError, match="the teacher's encoder is not there"):
            srparse.load(small)
        monkeypatch.setenv("SRPARSE_MIRROR", str(tmp_path))
        assert scores_on(srparse.load(small), few).f1 > 70
    finally:
        (tmp_path / "letters").rename(letters)


def test_a_teacher_goes_on_with_other_labels_and_tags(small, few, tmp_path):
    renamed = [Tree(re.sub(r"\((NP|NN) ", r"(My\1 ", str(tree))) for tree in few]
    tuned = srparse.train(renamed, tmp_path / "tuned", init=small, epochs=6, learning_rate=0.01, threads=1)
    scores = scores_on(tuned, renamed)
    assert min(scores.f1, scores.tag_accuracy) > 70
    assert not re.search(r"\((NP|NN) ", "".join(map(str, tuned.parse_many(tree.words for tree in few))))


def test_a_teacher_that_learns_nothing_more_keeps_what_it_knew(small, few, tmp_path):
    kept = srparse.train(few, tmp_path / "kept", init=small, epochs=1, learning_rate=0, encoder_learning_rate=0)
    assert scores_on(kept, few).f1 == pytest.approx(scores_on(srparse.load(small), few).f1, abs=2)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"encoder": "bilstm"}, "keeps the encoder of the model"), ({"scorer": "network"}, "teacher")],
)
def test_settings_that_contradict_the_start_are_refused(small, few, tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        srparse.train(few, tmp_path / "model", init=small, **settings)


def test_an_encoder_with_only_pickled_weights_is_refused(few, encoder, tmp_path):
    folder = shutil.copytree(encoder, tmp_path / "pickled")
    torch.save(safetensors.torch.load_file(folder / "model.safetensors"), folder / "pytorch_model.bin")
    (folder / "model.safetensors").unlink()
    with pytest.raises(InputError, match="with safetensors weights"):
        srparse.train(few, tmp_path / "model", encoder=folder)
