"""The loop keeps a neural teacher's word vectors for a network to learn."""

import numpy as np
import pytest
import torch

import srparse
from srparse.loading import load_model
from srparse.network.examples import ExampleMaker
from srparse.parsing import VECTOR_UNIT
from tests.support import TINY_NETWORK, srpipe, write_corpus

pytestmark = pytest.mark.usefixtures("without_the_report")


@pytest.fixture(scope="module")
def teacher(treebank, tmp_path_factory):
    path = tmp_path_factory.mktemp("teacher") / "teacher"
    srparse.train(treebank, path, system="neural", encoder="bilstm", width=8, epochs=6, threads=1)
    return path


@pytest.fixture
def taught(teacher, tmp_path, monkeypatch):
    """Runs the loop, and gives the vectors, or None, with which the student got each sentence of the raw text."""
    write_corpus(tmp_path / "raw.jsonl", documents=6)
    found, make = {}, ExampleMaker.make

    def recording(self, trees, tables, vectors):
        found.update(
            {tree.words: vectors.get(tree.words) for tree in trees if tree.words[0] == "In" and "days" in tree.words}
        )
        return make(self, trees, tables, vectors)

    def run(*flags):
        given = ["--raw", tmp_path / "raw.jsonl", "--teacher-model", teacher, "--workers", 1, "--shard-words", 200]
        srpipe("run", *given, "--set", "epochs=1", "--set", "auto_passes=1", *flags, "-o", tmp_path / "run")
        assert len(found) > 10
        return found

    monkeypatch.setattr(ExampleMaker, "make", recording)
    return run


FROM_NOTHING = ["--train", "sample", *(f"--set=student.{name}={value}" for name, value in TINY_NETWORK.items())]


@pytest.mark.parametrize("from_a_model", [False, True])
def test_the_student_gets_each_sentence_with_the_teachers_own_vectors(taught, teacher, network_model, from_a_model):
    found = taught(
        *(
            ["--init", network_model, "--teacher-words", 300, "--set", "vector_weight=5"]
            if from_a_model
            else FROM_NOTHING
        )
    )
    network = load_model(teacher).decoder.network
    for words, vectors in found.items():
        with torch.no_grad():
            expected = network.encoder([network.as_seen(words)])[0, 1:-1].numpy()
        assert np.abs(vectors * VECTOR_UNIT - expected).max() < 0.51 * VECTOR_UNIT


@pytest.mark.parametrize("from_a_model", [False, True])
def test_no_vectors_are_kept_that_the_student_would_not_learn(taught, network_model, tmp_path, from_a_model):
    flags = ["--init", network_model] if from_a_model else [*FROM_NOTHING, "--set", "vector_weight=0"]
    assert set(taught(*flags).values()) == {None}
    assert not list((tmp_path / "run").rglob("*.vectors"))
