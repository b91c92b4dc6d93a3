"""Learning a teacher's word vectors."""

from dataclasses import replace

import numpy as np
import pytest
import torch
from torch.nn import functional

from srparse import Tree, _core
from srparse.learning import Job
from srparse.network import NetworkTrainer
from srparse.network.sums import sums_of_rows
from srparse.parsing import VECTOR_UNIT
from srparse.text import lines_of
from tests.support import TINY_NETWORK, planned

# The trees and tags do not tell the words apart. A word's vector says which word comes after it.
WORDS = ["ant", "bee", "cat", "dog"]
TREES = [Tree(f"(NP (NN {first}) (NN {second}))") for first in WORDS for second in WORDS]


def vectors_of(words):
    return (np.eye(len(WORDS))[[WORDS.index(words[1]), 0]] / VECTOR_UNIT).astype(np.int8)


def trained(tokenizer, vectors, **settings):
    recipe, data = planned(TREES * 4, scorer="network", **TINY_NETWORK | {"epochs": 30, "dropout": 0.0} | settings)
    trainer = NetworkTrainer(replace(data, gold_vectors=vectors), recipe.settings)
    return trainer, trainer.run(tokenizer, Job()).decoder.weights


def test_the_network_learns_to_give_the_vectors_of_those_sentences_that_have_any(parser):
    known = {tree.words: vectors_of(tree.words) for tree in TREES if tree.words[0] != "dog"}
    trainer, weights = trained(parser._model.tokenizer, known, batch_words=30)
    trees = [tree._flat for tree in TREES if tree.words in known]
    traits = torch.tensor(_core.Vocabulary(weights["keys"]).rows(lines_of(trees)).astype(int)).view(len(trees), 2, -1)
    reading = trainer.network.read(traits, torch.zeros(len(trees), 2).long(), trainer.network.embeddings)
    predicted = trainer._learner._predictor(reading.words).detach().numpy()
    assert predicted == pytest.approx(np.array(list(known.values())) * VECTOR_UNIT, abs=0.2)


def test_with_no_weight_the_vectors_change_nothing(parser):
    vectors = {tree.words: vectors_of(tree.words) for tree in TREES}
    ignored, absent, learnt = (
        trained(parser._model.tokenizer, given, epochs=2, vector_weight=weight)[1]["embeddings"].tobytes()
        for given, weight in ((vectors, 0), ({}, 5), (vectors, 5))
    )
    assert ignored == absent != learnt


@pytest.mark.parametrize("table_size", [7, 300, 70_000])
def test_sums_of_rows_have_the_gradient_that_torch_works_out(table_size):
    rng = torch.Generator().manual_seed(0)
    table = torch.randn(table_size, 4, generator=rng, requires_grad=True)
    rows, slopes = torch.randint(table_size, (50, 3), generator=rng), torch.randn(50, 4, generator=rng)
    ours, torchs = sums_of_rows(table, rows), functional.embedding(rows, table).sum(1)
    torch.testing.assert_close(ours, torchs)
    torch.testing.assert_close(*(torch.autograd.grad(sums, table, slopes)[0] for sums in (ours, torchs)))
