"""Tiny neural parsers, trained for real."""

import itertools
import math
import pickle
import re
import shutil
import subprocess
import sys

import huggingface_hub
import numpy as np
import pytest
import safetensors
import torch
import transformers

import srparse
from srbase.progress import Progress
from srparse import InputError, Tree, _core
from srparse.learning import rounds
from srparse.teacher import hardware
from srparse.teacher.decoders.transitions import explored
from srparse.teacher.pretrained import Pretrained
from srparse.teacher.settings import NeuralSettings
from tests.support import Interrupting, planned

TINY = {"system": "neural", "encoder": "bilstm", "width": 32, "batch_words": 60, "learning_rate": 0.01, "threads": 1}


@pytest.fixture(scope="module")
def neural(treebank, tmp_path_factory):
    return srparse.train(treebank, tmp_path_factory.mktemp("neural") / "model", **TINY, epochs=10)


def f1_on(parser, trees):
    return srparse.evaluate(trees, parser.parse_many(tree.words for tree in trees)).f1


def test_it_learns_trees_and_tags(neural, treebank):
    scores = srparse.evaluate(treebank, neural.parse_many((tree.words for tree in treebank), threads=2))
    assert min(scores.f1, scores.tag_accuracy) > 88
    assert f1_on(neural, list(srparse.read_trees("sample:test"))) > 70


@pytest.mark.parametrize("oracle", ["static", "dynamic"])
def test_the_transition_decoder_learns(treebank, tmp_path, oracle):
    parser = srparse.train(treebank[:20], tmp_path / "m", **TINY, decoder="transition", oracle=oracle, epochs=22)
    assert f1_on(parser, treebank[:20]) > 80


@pytest.mark.parametrize("precision", ["bfloat16", "int8"])
def test_a_hugging_face_encoder_is_trained_and_stored_whole(treebank, encoder, tmp_path, precision):
    shutil.copytree(encoder, tmp_path / "copy")
    options = TINY | {"encoder": tmp_path / "copy", "layers": 1, "precision": precision, "epochs": 6}
    srparse.train(treebank, tmp_path / "model", **options)
    shutil.rmtree(tmp_path / "copy")
    assert f1_on(srparse.load(tmp_path / "model"), treebank) > 55
    with safetensors.safe_open(tmp_path / "model", "numpy") as file:
        names = " ".join(file.keys())
    assert ("layer.0." in names, "layer.1." in names) == (True, False)


def test_in_int8_a_tree_does_not_depend_on_what_was_parsed_before(treebank, encoder, tmp_path):
    srparse.train(treebank[:20], tmp_path / "model", **TINY | {"encoder": encoder, "precision": "int8", "epochs": 1})
    fresh, used = srparse.load(tmp_path / "model"), srparse.load(tmp_path / "model")
    used.parse(["zzz"] * 9)
    assert used.parse(treebank[0].words).score == fresh.parse(treebank[0].words).score


def test_the_default_encoder_is_fetched_and_learns(treebank, tmp_path):
    try:
        # A download would try again for half a minute.
        huggingface_hub.get_hf_file_metadata(huggingface_hub.hf_hub_url(NeuralSettings().encoder, "config.json"))
    except Exception as error:  # its type depends on the library's HTTP client
        pytest.skip(f"Hugging Face cannot be reached: {error}")
    options = TINY | {"encoder": NeuralSettings().encoder, "layers": 1, "epochs": 6}
    assert f1_on(srparse.train(treebank, tmp_path / "model", **options), treebank) > 80


def test_a_model_with_a_decoder_lends_its_encoder(treebank, encoder, tmp_path):
    folder = shutil.copytree(encoder, tmp_path / "t5")
    config = transformers.T5Config(vocab_size=56, d_model=16, d_kv=8, d_ff=16, num_layers=1, num_heads=2)
    transformers.T5Model(config).save_pretrained(folder)
    parser = srparse.train(treebank, tmp_path / "model", **TINY | {"encoder": folder, "epochs": 6})
    assert f1_on(parser, treebank) > 55


@pytest.mark.parametrize(
    ("kind", "shape"),
    [
        ("modernbert", {"hidden_size": 16, "intermediate_size": 16, "num_attention_heads": 2, "pad_token_id": 0}),
        ("xlnet", {"d_model": 16, "d_inner": 16, "n_head": 2, "pad_token_id": 0}),
        ("deberta", {"hidden_size": 16, "intermediate_size": 16, "num_attention_heads": 2, "relative_attention": True}),
    ],
)
def test_other_kinds_of_encoder_lose_layers_and_train_in_bfloat16(treebank, encoder, tmp_path, kind, shape):
    folder = shutil.copytree(encoder, tmp_path / kind)
    config = transformers.AutoConfig.for_model(kind, vocab_size=56, num_hidden_layers=4, **shape)
    transformers.AutoModel.from_config(config).save_pretrained(folder)
    options = TINY | {"encoder": folder, "layers": 2, "precision": "bfloat16", "epochs": 8}
    assert f1_on(srparse.train(treebank[:20], tmp_path / "model", **options), treebank[:20]) > 40
    with safetensors.safe_open(tmp_path / "model", "numpy") as file:
        assert set(re.findall(r"network\..*?layers?\.(\d)", " ".join(file.keys()))) == {"0", "1"}


@pytest.mark.parametrize(("asked", "expected"), [("auto", "float32"), ("bfloat16", "bfloat16")])
def test_a_gpu_that_only_emulates_bfloat16_uses_it_only_if_asked(monkeypatch, asked, expected):
    monkeypatch.setattr(torch.cuda, "is_bf16_supported", lambda including_emulation=True: including_emulation)
    assert hardware.precision_for(asked, torch.device("cuda")) == expected


def test_a_model_that_reads_no_text_is_refused(treebank, encoder, tmp_path):
    folder = shutil.copytree(encoder, tmp_path / "vit")
    config = transformers.ViTConfig(hidden_size=16, num_hidden_layers=1, num_attention_heads=2, intermediate_size=16)
    transformers.ViTModel(config).save_pretrained(folder)
    with pytest.raises(InputError, match="vit: is no Hugging Face text encoder"):
        srparse.train(treebank, tmp_path / "model", **TINY | {"encoder": folder})


def test_each_word_of_a_long_sentence_comes_from_a_window_that_holds_it(encoder):
    pretrained = Pretrained.download(NeuralSettings(encoder=str(encoder))).eval()
    words = [*"abcdefghijklmnopqrstuvwxyz", "[SEP]", "long"]
    vectors = pretrained([words, words[:3]])
    # Windows hold 20 pieces and start every 10.
    assert torch.allclose(vectors[0, :15], pretrained([words[:20]])[0, :15], atol=1e-5)
    assert torch.allclose(vectors[0, 15:], pretrained([words[10:]])[0, 5:], atol=1e-5)
    assert torch.allclose(vectors[1, :3], pretrained([words[:3]])[0], atol=1e-5)


@pytest.mark.filterwarnings("ignore:the model has never seen")
def test_it_answers_the_same_api(neural):
    words = ["We", "saw", "poly(A", ")", "cells", "."]
    parse = neural.parse(words, tags=[None, "MINE", *[None] * 4], require=[("ZP", 1, 3)])
    assert (Tree(str(parse)).words, parse.tags[1], parse.score < 0) == (tuple(words), "MINE", True)
    assert [(phrase.start, phrase.end) for phrase in parse.phrases("ZP")] == [(1, 3)]
    assert [p.offsets for p in neural.parse_text("Mice grew. It died.")][1] == ((11, 13), (14, 18), (18, 19))
    assert neural.tag(words) == list(neural.parse(words).tags)
    assert [len(Tree(str(p))) if p.words else 0 for p in neural.parse_many([[], ["cells", "grew"] * 600])] == [0, 1200]
    assert pickle.loads(pickle.dumps(neural)).parse(words) == neural.parse(words)


def test_training_goes_on_within_an_epoch_to_the_same_model(treebank, tmp_path, monkeypatch):
    monkeypatch.setattr(rounds, "SECONDS_BETWEEN_CHECKPOINTS", 0)
    recipe, data = planned(treebank[:12], treebank[:3], encoder="bilstm", width=8, epochs=2, batch_words=30)
    recipe.train(data, tmp_path / "unbroken", 1, Progress())
    with pytest.raises(KeyboardInterrupt):
        recipe.train(data, tmp_path / "resumed", 1, Interrupting(after_steps=2))
    (tmp_path / ".resumed.checkpoint.0123abcd.partial").write_text("what a kill in mid-write leaves")
    recipe.train(data, tmp_path / "resumed", 1, resumed := Interrupting())
    assert resumed.said[0] == "Going on"
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "unbroken").read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["resumed", "unbroken"]


def test_a_preset_gives_defaults_that_settings_override():
    strong = NeuralSettings.of("strong", {"epochs": 1})
    assert (strong.encoder != NeuralSettings().encoder, strong.epochs) == (True, 1)
    with pytest.raises(InputError, match="preset must be one of default, strong"):
        NeuralSettings.of("paper", {})


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data[:-100], "is damaged"),
        (lambda data: data[:-1] + bytes([data[-1] ^ 1]), "checksum is wrong"),
        (lambda data: data.replace(b'version\\": 3', b'version\\": 9'), "upgrade srparse"),
    ],
)
def test_a_damaged_or_newer_model_is_refused(neural, tmp_path, damage, message):
    with open(neural._path, "rb") as file:
        (tmp_path / "model").write_bytes(damage(file.read()))
    with pytest.raises(InputError, match=message):
        srparse.load(tmp_path / "model")


def test_without_the_extra_the_user_is_told_what_to_install(neural):
    script = "import sys; sys.modules['torch'] = None; from srparse.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "parse", "-m", neural._path], capture_output=True, input=b"")
    assert (done.returncode, b'pip install ".[teacher]"' in done.stderr) == (1, True)


@pytest.mark.parametrize(("explore", "margin", "expected"), [(0, 0, [0, 0, 0]), (1, 0, [1, 0, 0]), (0, 1, [0, 1, 0])])
def test_exploration_follows_a_mistake_that_leads_or_is_close(explore, margin, expected):
    optimal = torch.tensor([[0.0, -math.inf]] * 3)
    others = torch.tensor([[-math.inf, score] for score in (0.5, -0.5, -2)])
    assert explored(optimal, others, NeuralSettings(explore=explore, explore_margin=margin)) == expected


@pytest.mark.parametrize("words", [1, 2, 4])
def test_the_chart_agrees_with_listing_every_bracketing(words):
    scores = np.random.default_rng(words).normal(size=(words, words)).astype(np.float32)
    spans = list(itertools.combinations_with_replacement(range(words), 2))
    subsets = (subset for size in range(len(spans) + 1) for subset in itertools.combinations(spans, size))
    totals = {
        subset: sum(float(scores[span]) for span in subset)
        for subset in subsets
        if not any(a < c <= b < d for a, b in subset for c, d in subset)
    }
    partition = sum(map(math.exp, totals.values()))
    log_partition, marginals = _core.bracket_marginals(scores, words)
    assert log_partition == pytest.approx(math.log(partition), abs=1e-5)
    for span in spans:
        share = sum(math.exp(total) for subset, total in totals.items() if span in subset) / partition
        assert marginals.reshape(words, words)[span] == pytest.approx(share, abs=1e-5)
    assert sorted(_core.best_brackets(scores, words)) == list(max(totals, key=totals.get))
