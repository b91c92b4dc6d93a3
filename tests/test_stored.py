"""What earlier releases stored still opens. Each archive is a run on the sample, and is never made again."""

import pickle
import pickletools
import subprocess
import sys
import tarfile

import pytest

import lexdeps
import srparse
from tests.support import ROOT, srpipe, status_of

# Written by the first release. Paths in them lead into its archive, or to where it kept the bundled model.
PICKLES = ROOT / "tests" / "stored" / "pickles-1"
CELLS = "(TOP (S (NP (DT The) (NNS cells)) (VP (VBD grew) (ADVP (RB fast)))))"


@pytest.fixture(scope="module", params=["version-1"])
def stored(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    with tarfile.open(ROOT / "tests" / "stored" / f"{request.param}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


def parses_of(model, stored):
    gold = srparse.read_trees(stored / "test.trees")
    return list(srparse.load(stored / model).parse_many(tree.words for tree in gold))


def test_a_model_gives_the_trees_that_it_gave(stored):
    then = (stored / "run" / "parses" / "final.test.trees").read_text().splitlines()
    assert list(map(str, parses_of("run/model", stored))) == then


def test_a_neural_model_gives_nearly_the_trees_that_it_gave(stored):
    # Rounding differs between processors.
    then = srparse.read_trees(stored / "neural.test.trees")
    assert srparse.evaluate(then, parses_of("neural", stored)).f1 > 90


def test_a_parsed_corpus_mines_to_the_tables_that_it_gave(stored, tmp_path):
    result = srpipe("mine", stored / "run" / "parsed", "-o", tmp_path / "tables")
    assert "does not record its head rules" in result.stderr
    then, now = lexdeps.load(stored / "run" / "tables"), lexdeps.load(tmp_path / "tables")
    assert len(then) == len(now) > 0
    for word, count in now.heads("the"):
        assert then.bigram_count("the", word, "R") == count
        assert then.bigram("the", word, "R") == now.bigram("the", word, "R") is not None
    assert then.heads("the") == now.heads("the") != []


def test_a_ledger_gives_its_status(stored):
    status = status_of(stored / "run")
    assert status["stages"]["train final"]["status"] == "done"
    assert status["counts"]["sentences"] == {"parsed": 44, "in train": 1, "duplicate": 1}


def unpickled(name):
    return pickle.loads((PICKLES / f"{name}.pickle").read_bytes())


def heads_of(tree):
    return [dependency.head for dependency in tree.dependencies()]


def test_pickled_trees_keep_their_head_rules_and_language():
    plain, own = unpickled("tree"), unpickled("tree-with-own-rules")
    assert (type(plain), str(plain), heads_of(plain)) == (srparse.Tree, CELLS, [1, 2, -1, 2])
    assert (str(own), heads_of(own)) == (CELLS, [1, 3, 3, -1])
    # In its own language an adverb is punctuation, so the ADVP is not scored.
    without_advp = [srparse.Tree(CELLS.replace("(ADVP (RB fast))", "(RB fast)"))]
    assert (srparse.evaluate([plain], without_advp).recall, srparse.evaluate([own], without_advp).recall) == (75, 100)


def test_pickled_parses_keep_their_scores_words_and_offsets():
    raw, given = unpickled("parse-of-text"), unpickled("parse-of-words")
    assert type(raw) is type(given) is srparse.Parse
    assert str(raw) == "(TOP (S (NP (DT The) (NNS cells)) (VP (VBD grew)) (. .)))"
    assert (raw.text, raw.offsets) == ("The cells grew.", ((6, 9), (10, 15), (16, 20), (20, 21)))
    assert (raw.score, heads_of(raw)) == (552.5075175283072, [1, 2, -1, 2])
    assert (given.words, given.score, given.text) == (("Mice", "lack", "Pax 6", "."), 651.1651449567624, None)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("phrase", srparse.Phrase("NP", 0, 2, 1, "The cells", (6, 15))),
        ("dependency", srparse.Dependency("The", "DT", 1)),
        ("scores", srparse.Scores(100.0, 100.0, 100.0, 100.0, 100.0, 100.0, sentences=1)),
        ("comparison", srparse.Comparison(100.0, 100.0, 0.0, 0.0, 0.0, p_value=1.0, sentences=1)),
        ("bin", lexdeps.Bin.HF),
        ("error", srparse.InputError("expected one tree, found 0")),
    ],
)
def test_pickled_values_open(name, expected):
    found = unpickled(name)
    assert (type(found), repr(found)) == (type(expected), repr(expected))


def test_pickles_open_the_files_that_they_name(stored, monkeypatch):
    monkeypatch.chdir(stored)
    first = next(srparse.read_trees("run/parses/final.test.trees"))
    assert unpickled("parser-by-path").parse(first.words) == first
    assert unpickled("parser-for-nltk").parse_one(first.words) == first.to_nltk()
    assert unpickled("tables").heads("the") == lexdeps.load("run/tables").heads("the")


def test_a_pickled_spacy_component_parses(stored, monkeypatch):
    import spacy

    monkeypatch.chdir(stored)
    doc = unpickled("spacy-component")(spacy.blank("en")("The cells grew."))
    assert "The cells" in [span.text for span in doc.spans["constituents"]]


def test_a_pickle_of_the_bundled_parser_opens_in_a_process_that_has_imported_nothing():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).parse('The cells grew .'.split()))"
    printed = subprocess.check_output(
        [sys.executable, "-c", code], input=(PICKLES / "parser-bundled.pickle").read_bytes()
    )
    assert printed.decode().strip() == str(unpickled("parse-of-text"))


def test_new_pickles_name_no_file_of_ours(parser, tables):
    things = [unpickled(name) for name in ("tree-with-own-rules", "parse-of-text", "phrase", "dependency", "bin")]
    # Protocol 2 writes each module with the name that is wanted from it.
    steps = pickletools.genops(pickle.dumps([*things, parser, tables], protocol=2))
    modules = {argument.split()[0] for step, argument, _ in steps if step.name == "GLOBAL"}
    assert modules - {"array"} == {"lexdeps", "srparse", "srparse.trees"}
