"""Tiny networks, trained for real."""

import re
import subprocess
import sys

import numpy as np
import pytest

import srparse
from benchmarks.rounding import parse_in_torch
from lexdeps import slots_of
from srbase import Progress
from srparse import InputError, Tree, _core
from srparse.learning import AutoChunk, Job, TableFeatures
from srparse.loading import load_model
from srparse.network import NetworkSettings, NetworkTrainer
from srparse.network.variation import varied
from srparse.network.vocabulary import commonest_keys
from srparse.text import lines_of, tokenizer_following
from srparse.trees import write
from tests.support import TINY_NETWORK, Interrupting, planned, run

BRIEF = TINY_NETWORK | {"epochs": 2}


def scores_on(parser, trees):
    return srparse.evaluate(trees, parser.parse_many(tree.words for tree in trees))


def flats(trees):
    return [tree._flat for tree in trees]


def chunk_of(trees, fold=0):
    return AutoChunk(lambda: flats(trees), sum(map(len, trees)), fold)


def trainer_for(trees, **options):
    recipe, data = planned(trees, scorer="network", **options)
    return NetworkTrainer(data, recipe.settings)


def test_it_learns_trees_and_tags(network_model, treebank):
    parser = srparse.load(network_model)
    scores = scores_on(parser, treebank)
    assert min(scores.f1, scores.tag_accuracy) > 85
    assert scores_on(parser, list(srparse.read_trees("sample:test"))).f1 > 65


@pytest.mark.parametrize("with_tables", [False, True])
def test_the_core_gives_the_probabilities_that_torch_does(parser, treebank, tables, with_tables):
    dependencies = TableFeatures(slots_of(tables)) if with_tables else None
    training = trainer_for(treebank, tables=dependencies, width=64, hidden=32, layers=2, epochs=4, batch_words=200)
    decoder = training.run(parser._model.tokenizer, Job()).decoder
    trees = [tree for tree in flats(treebank) if len(tree.words) in (8, 9)]
    found = decoder.decode(lines_of(trees), decoder.search.adjusted(beam=1))
    expected = [next(parse_in_torch(training.network, decoder, [tree])) for tree in trees]
    differences = [
        abs(score - wanted_score)
        for line, score, (wanted, wanted_score) in zip(
            found.lines.decode().splitlines(), found.scores, expected, strict=True
        )
        if line == write(wanted)
    ]
    # Rounding may tip a close choice.
    assert len(differences) >= 0.7 * len(trees) > 5
    assert np.median(differences) < 0.25  # over about 17 actions


def test_it_learns_what_only_the_teachers_trees_show(parser, tmp_path):
    gold = [Tree("(S (NP (NN cats)) (VP (VB run)))"), Tree("(NP (NN cat) (NN food))")]
    taught = [Tree("(S (NP (NN zork)) (VP (VB blip)))"), Tree("(NP (NN glorp) (NN quux))")]
    opposite = [Tree("(NP (NN zork) (NN blip))"), Tree("(S (NP (NN glorp)) (VP (VB quux)))")]
    for trees in taught, opposite:
        settings = TINY_NETWORK | {"epochs": 10, "auto_passes": 20, "dropout": 0.0, "batch_words": 20}
        training = trainer_for(gold, auto=[chunk_of(trees * 10)], **settings)
        training.run(parser._model.tokenizer, Job()).save(tmp_path / "model")
        assert [srparse.load(tmp_path / "model").parse(tree.words) for tree in trees] == trees


def test_each_tree_is_learnt_with_the_tables_of_its_own_fold(parser, treebank, tables, monkeypatch):
    slots = slots_of(tables)
    gold, auto = treebank[:4], [chunk_of(treebank[4:5], fold=1), chunk_of(treebank[5:6], fold=0)]
    training = trainer_for(gold, auto=auto, tables=TableFeatures(slots, 3, [slots] * 2), **BRIEF)
    folds, make = set(), training._maker.make

    def recording(trees, bins, vectors):
        folds.update((flats(treebank).index(tree), training._bins.index(bins)) for tree in trees)
        return make(trees, bins, vectors)

    monkeypatch.setattr(training._maker, "make", recording)
    training.run(parser._model.tokenizer, Job())
    assert folds == {(0, 0), (1, 0), (2, 1), (3, 1), (4, 1), (5, 0)}


def test_neither_threads_nor_a_break_change_the_model(parser, treebank, tmp_path):
    def train(name, threads, progress):
        training = trainer_for(treebank, dev=treebank[:5], **BRIEF, vary=0.2)
        checkpoint = tmp_path / f"{name}.checkpoint"
        training.run(parser._model.tokenizer, Job(threads, progress, checkpoint)).save(tmp_path / name)
        return (tmp_path / name).read_bytes()

    with pytest.raises(KeyboardInterrupt):
        train("resumed", 2, Interrupting(after_steps=6))
    assert train("resumed", 2, resumed := Interrupting()) == train("unbroken", 1, Progress())
    assert resumed.said[0].startswith("Going on after round")


@pytest.mark.filterwarnings("ignore:no head rule")
def test_a_warm_start_follows_the_users_labels_and_keeps_what_it_knew(network_model, treebank, tmp_path):
    def renamed(tree):
        return Tree(str(tree).replace("(PP ", "(PREP ").replace("(DT ", "(DET "))

    own, unseen = list(map(renamed, treebank[:12])), list(map(renamed, treebank[12:]))
    warm = srparse.train(own, tmp_path / "warm", init=network_model, epochs=12, threads=1)
    cold = srparse.train(own, tmp_path / "cold", scorer="network", **TINY_NETWORK | {"epochs": 12}, threads=1)
    assert scores_on(warm, unseen).f1 > scores_on(cold, unseen).f1 + 10

    def symbols(trees):
        return {symbol for tree in trees for symbol in re.findall(r"\((\S+) ", str(tree))}

    assert {"PREP", "DET"} <= symbols(warm.parse_many(tree.words for tree in unseen)) <= symbols(own)


def test_a_warm_start_on_few_trees_is_gentler_unless_told_otherwise():
    cold, warm = (NetworkSettings().for_text(12_000, 0, from_a_model=each) for each in (False, True))
    assert (cold.learning_rate, cold.embedding_rate, cold.epochs) == (0.01, 0.1, 30)
    assert (warm.learning_rate, warm.embedding_rate, warm.epochs) == (0.003, 0.003, 15)
    told = NetworkSettings(learning_rate=0.02).for_text(12_000, 2_000_000, from_a_model=True)
    assert (told.learning_rate, told.embedding_rate) == (0.02, 0.2)


@pytest.mark.parametrize(
    ("words", "expected"), [(900, (0.0005, 0.01, 0.5)), (200_000, (0.001, 0.02, 0.5)), (10**9, (0.003, 0.06, 0.5))]
)
def test_following_a_teacher_moves_further_with_more_text(words, expected):
    settings = NetworkSettings().for_text(0, words, from_a_model=True)
    assert (settings.learning_rate, settings.embedding_rate, settings.new_share) == expected


def test_a_new_share_goes_so_far_from_the_old_weights_to_the_new(network_model, treebank, tmp_path):
    for share in 1, 0.25:
        srparse.train(treebank, tmp_path / str(share), init=network_model, learning_rate=0.02, new_share=share)
    paths = network_model, tmp_path / "1", tmp_path / "0.25"
    old, new, between = (load_model(path).decoder.weights["state_rows"].astype(float) for path in paths)
    assert np.abs(new - old).max() > 8
    assert np.abs(between - (0.75 * old + 0.25 * new)).max() <= 1


def test_a_warm_start_keeps_its_tokeniser_unless_the_trees_cut_words_otherwise(network_model, treebank):
    start = load_model(network_model).tokenizer
    hyphenated = [("The", f"wild-{noun}", "mice", "grew", ".") for noun in ["type", "cat", "born"] * 9]
    old, new = (tokenizer_following(each, 0, start) for each in ([tree.words for tree in treebank], hyphenated))
    assert old is start
    assert [each.segment("The wild-type mice").lines for each in (old, new)] == [
        b"The wild - type mice\n",
        b"The wild-type mice\n",
    ]


def test_a_warm_start_in_another_language_is_warned_of(network_model, tmp_path):
    with pytest.warns(UserWarning, match="another language"):
        srparse.train([Tree("(NP (NN hestur) (NN hleypur))")], tmp_path / "model", init=network_model, epochs=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"init": "linear"}, "init needs a model that was trained with the network scorer"),
        ({"init": "network", "size": "large"}, "give init or size, not both"),
        ({"scorer": "linear", "size": "small"}, "for the network scorer"),
        ({"scorer": "tree"}, "scorer must be one of linear, network"),
        ({"size": "huge"}, "size must be one of"),
        ({"scorer": "network", "width": 50}, "multiple of 32"),
        ({"scorer": "network", "update": "early"}, "unknown setting 'update'"),
        ({"scorer": "network", "preset": "paper"}, "takes no preset"),
    ],
)
def test_settings_that_do_not_go_together_are_refused(treebank, model, network_model, tmp_path, options, message):
    if "init" in options:
        options = options | {"init": model if options["init"] == "linear" else network_model}
    with pytest.raises(InputError, match=message):
        srparse.train(treebank, tmp_path / "model", **options)


def test_odd_trees_train(tmp_path):
    texts = ["(TOP (SYM +))", "(TOP (S (VP (NP (NP (NN Go))))))", "( (NP (NN Fig)) (NP (CD 1)) (. .) )"]
    trees = list(map(Tree, texts))
    parser = srparse.train(trees * 10, tmp_path / "model", scorer="network", **TINY_NETWORK | {"batch_words": 20})
    assert [parser.parse(tree.words) for tree in trees] == trees


def test_parsing_needs_no_torch_and_training_says_that_it_does(network_model, tmp_path):
    script = "import sys; sys.modules['torch'] = None; from srparse.cli import main; main()"
    parse, train = (
        subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, input="Mice grew.", text=True)
        for arguments in (["parse", "-m", network_model], ["train", "sample", "-o", tmp_path / "m", "--size", "small"])
    )
    assert Tree(parse.stdout).words == ("Mice", "grew", ".")
    assert (train.returncode, 'pip install ".[network]"' in train.stderr) == (1, True)


def test_the_command_goes_on_from_a_model(network_model, tmp_path):
    run("srparse", "train", "sample", "-o", tmp_path / "model", "--init", network_model, "--epochs", 1, "--beam", 3)
    decoder = srparse.load(tmp_path / "model")._model.decoder
    assert (decoder.shape, decoder.search.beam) == ((32, 1, 32), 3)
    assert [path.name for path in tmp_path.iterdir()] == ["model"]


def test_added_layers_change_nothing_until_they_have_learnt(network_model, treebank, tmp_path):
    def going_on(name, **settings):
        parser = srparse.train(treebank, tmp_path / name, init=network_model, epochs=1, threads=1, **settings)
        return parser._model.decoder, [parse.score for parse in parser.parse_many(tree.words for tree in treebank)]

    unmoved = {"learning_rate": 1e-9, "embedding_rate": 1e-9}
    (_, before), (grown, after) = going_on("same", **unmoved), going_on("grown", layers=3, **unmoved)
    assert grown.shape.layers == 3
    assert after == pytest.approx(before, abs=0.15)  # the core's rounding
    learnt, _ = going_on("learnt", layers=3)
    assert np.count_nonzero(learnt.weights["leftward.2.from_word.weights"]) > 1.2 * np.count_nonzero(
        grown.weights["leftward.2.from_word.weights"]
    )
    with pytest.raises(InputError, match="may only gain layers"):
        srparse.train(treebank, tmp_path / "shrunk", init=tmp_path / "grown", layers=2)


def test_the_vocabulary_keeps_the_commonest_traits_of_all_chunks():
    chunks = [flats([Tree("(X (X a) (X b) (X 1))")]), flats([Tree("(X (X b) (X b) (X a))")])]
    a, b = (set(_core.trait_keys(word).tolist()) for word in (b"a\n", b"b\n"))
    assert set(commonest_keys(chunks, 6).tolist()) == b
    assert set(commonest_keys(chunks, 100).tolist()) == a | b


def test_text_is_varied_in_case_and_final_marks():
    tree = Tree("(S (NP (PRP We)) (VP (VBP do) (RB n't) (VP (VB sleep))) (. .))")._flat
    found = varied([tree] * 200, 0.5, np.random.default_rng(0))
    assert {" ".join(each.words) for each in found} == {
        "We do n't sleep .",
        "we do n't sleep .",
        "WE DO N'T SLEEP .",
        "We do n't Sleep .",
        "We do n't sleep",
        "we do nt sleep",
    }
    assert {each.spans[0] for each in found if len(each.words) == 4} == {("S", 0, 4)}
