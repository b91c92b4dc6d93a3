"""The models and tables that ship: their names, and that they are what the README describes."""

import pickle
import re
import shutil
from pathlib import Path

import pytest

import lexdeps
import srparse
from srparse.resources import find_model
from srpipe.adaptation import load_settings
from tests.support import ROOT, SHARED, needs_roberta, needs_shared

FAST_MODELS = ["english", "english-large"]
EVERYDAY = [
    "(S (NP (PRP I)) (VP (VBP like) (NP (NNS dogs))) (. .))",
    "(S (NP (PRP i)) (VP (VBP like) (NP (NNS dogs))))",
    "(S (NP (PRP I)) (VP (VBP LIKE) (NP (NNS DOGS))) (. !))",
    "(SQ (VBP Do) (NP (PRP you)) (VP (VB like) (NP (NNS dogs))) (. ?))",
    "(SBARQ (WHADVP (WRB Where)) (SQ (VBD did) (NP (PRP she)) (VP (VB go))) (. ?))",
    "(S (VP (VB Close) (NP (DT the) (NN door))) (. .))",
    "(S (NP (PRP We)) (VP (MD ca) (RB n't) (VP (VB stay))) (. .))",
    "(NP (DT A) (JJ nice) (NN hotel) (. .))",
]


@needs_shared
@pytest.mark.parametrize("name", FAST_MODELS)
def test_a_model_reaches_its_stated_f1(name, monkeypatch):
    monkeypatch.setenv("SRPARSE_MIRROR", str(SHARED))
    stated = re.search(rf"\*\*`{name}`\*\*.*? \| ([\d.]+) \| ([\d.]+) \|", (ROOT / "README.md").read_text("utf-8"))
    for treebank, f1 in zip(("craft", "masc"), stated.groups(), strict=True):
        gold = list(srparse.read_trees(f"{treebank}:test"))
        scores = srparse.evaluate(gold, srparse.load(name).parse_many((tree.words for tree in gold), threads=2))
        assert scores.f1 == pytest.approx(float(f1), abs=0.005)


@pytest.mark.parametrize("name", FAST_MODELS)
@pytest.mark.parametrize("tree", EVERYDAY)
def test_an_everyday_sentence_gets_its_tree(name, tree):
    assert str(srparse.load(name).parse(srparse.Tree(tree).words)) == f"(TOP {tree})"


@pytest.mark.parametrize("name", FAST_MODELS)
@pytest.mark.parametrize(
    ("text", "triple"),
    [
        ("Police arrest man after bank raid", ("Police", "arrest", "man")),
        ("Court Blocks Merger", ("Court", "block", "Merger")),
        ("Heat oil in a pan.", (None, "heat", "oil")),
        ("Slice onions thinly.", (None, "slice", "onions")),
    ],
)
def test_a_headline_or_an_instruction_is_a_clause(name, text, triple):
    (parse,) = srparse.load(name).parse_text(text)
    (found,) = parse.triples(partial=True)
    assert parse.phrases()[0].label == "S"
    assert (found.subject and found.subject.text, found.verb, parse.words[found.object.head]) == triple


@pytest.mark.parametrize("name", FAST_MODELS)
def test_plurals_and_years_have_their_usual_tags(name):
    tags = srparse.load(name).parse_text("These proteins, which bind DNA, were found in 1998.")[0].tags
    assert (tags[1], tags[3], tags[-2]) == ("NNS", "WDT", "CD")


@pytest.fixture(scope="module")
def teacher():
    return srparse.load("english-trf")


@needs_roberta
def test_the_teacher_reads_everyday_sentences_headlines_and_plurals(teacher):
    trees = [
        *EVERYDAY,
        "(S (VP (VB Heat) (NP (NN oil)) (PP (IN in) (NP (DT a) (NN pan)))) (. .))",
        "(S (NP (DT These) (NNS proteins)) (VP (VBP bind) (NP (NN DNA))) (. .))",
    ]
    parses = teacher.parse_many(srparse.Tree(tree).words for tree in trees)
    assert list(map(str, parses)) == [f"(TOP {tree})" for tree in trees]


@needs_shared
@needs_roberta
def test_the_teacher_is_well_ahead_on_a_sample_of_dev(teacher, monkeypatch):
    """The whole test sets would take it three minutes."""
    monkeypatch.setenv("SRPARSE_MIRROR", str(SHARED))
    gold = [tree for name in ("craft:dev", "masc:dev") for tree in srparse.read_trees(name)][::30]
    slow, fast = (
        srparse.evaluate(gold, parser.parse_many(tree.words for tree in gold)).f1
        for parser in (teacher, srparse.load())
    )
    assert slow > fast + 2


def test_the_ud_model_leaves_a_sentence_its_full_stop():
    parses = srparse.load("english-ud").parse_text("The cat sat. They wed.")
    assert [parse.words for parse in parses] == [("The", "cat", "sat", "."), ("They", "wed", ".")]


@needs_shared
def test_the_ud_model_reaches_its_stated_scores(monkeypatch):
    monkeypatch.setenv("SRPARSE_MIRROR", str(SHARED))
    stated = re.search(r"`english-ud`, from gold words \|(.*)", (ROOT / "docs" / "ud.md").read_text("utf-8"))[1]
    gold = list(srparse.read_trees("ewt:dev"))
    scores = srparse.evaluate(gold, srparse.load("english-ud").parse_many(tree.words for tree in gold))
    found = [getattr(scores, name) for name in ("upos", "xpos", "ufeats", "lemmas", "uas", "las")]
    assert found == pytest.approx(list(map(float, re.findall(r"[\d.]+", stated))), abs=0.005)


@pytest.mark.parametrize(
    ("name", "megabytes"), [("english", 15), ("english-large", 25), ("english-trf", 23), ("english-ud", 15)]
)
def test_a_model_keeps_within_its_size(name, megabytes):
    assert Path(find_model(name)).stat().st_size <= megabytes * 1e6


def test_the_tables_know_both_kinds_of_text():
    tables = lexdeps.load()
    assert "activity" in [each.word for each in tables.sketch("inhibit").as_head["dobj"].partners]
    assert "door" in [each.word for each in tables.sketch("open", "VERB").as_head["dobj"].partners]
    assert tables.sketch("wild-type").count > 100


def test_a_users_file_hides_the_model_of_its_name_but_a_folder_does_not(model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    default, large = repr(srparse.load()), repr(srparse.load("english-large"))
    assert repr(srparse.load("english")) == default != large

    shutil.copy(model, "english")
    Path("english-large").mkdir()
    assert repr(srparse.load("english")) == f"<Parser {tmp_path / 'english'}>"
    assert (repr(srparse.load()), repr(srparse.load("english-large"))) == (default, large)

    (tmp_path / "run.toml").write_text('raw = "english-large"\ninit = "english-large"\nteacher_model = "english"')
    settings = load_settings(str(tmp_path / "run.toml"), {}, {})
    assert (settings.init, settings.teacher_model) == ("english-large", str(tmp_path / "english"))


def test_a_misspelt_name_gets_the_right_ones():
    with pytest.raises(FileNotFoundError, match="bundled models: english, english-large"):
        srparse.load("english-big")


@pytest.mark.parametrize("load", [srparse.load, lambda: srparse.load("english-large"), lexdeps.load])
def test_a_pickle_from_another_installation_opens_what_is_bundled_here(load):
    opener, (path,) = load().__reduce__()
    elsewhere = Path("/another/site-packages", *Path(path).parts[-3:])
    assert pickle.dumps(opener(str(elsewhere))) == pickle.dumps(load())


def test_the_first_releases_place_for_the_tables_opens_the_new_ones():
    assert len(lexdeps.load("/another/site-packages/lexdeps/_biomedical")) == len(lexdeps.load())


def test_merging_gives_no_fewer_trees_of_a_long_sentence(treebank):
    words = [word for tree in treebank for word in (*tree.words[:-1], ",", "and")]
    for start in range(0, 300, 60):
        merged, plain = (srparse.load().parse_kbest(words[start : start + 60], 10, merge=way) for way in (True, False))
        assert len(merged) >= len(plain) > 1
