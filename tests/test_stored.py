"""What earlier releases stored still opens. Each archive is a run on the sample, and is never made again."""

import tarfile

import pytest

import lexdeps
import srparse
from tests.support import ROOT, srpipe, status_of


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
    srpipe("mine", stored / "run" / "parsed", "-o", tmp_path / "tables")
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
