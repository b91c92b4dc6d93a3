"""Trees as the arrays that the network learns from, and their grouping into steps."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from srparse import _core
from srparse.network.repertoire import Repertoire
from srparse.parsing import Vectors
from srparse.text import lines_of
from srparse.trees import Flat, HeadRules, Int32s

UNKNOWN_TAG = -1
# A step mixes about so many lengths of sentence. Threads share its groups.
_GROUPS_A_STEP = 4


class Group(NamedTuple):
    """Sentences of one length."""

    traits: Int32s  # [sentence, word, trait]
    tags: Int32s  # [sentence, word]
    states: Int32s  # [sentence, state, input]
    actions: Int32s  # [sentence, state]
    with_vectors: NDArray[np.intp]  # the sentences for which there are a teacher's vectors
    vectors: NDArray[np.int8]  # [each of those, word, dimension]


class Examples(NamedTuple):
    """Sentences one after another. Each word has two states, and an action for each."""

    lengths: Int32s  # [sentence]
    traits: Int32s  # [word, trait]
    tags: Int32s  # [word]
    states: Int32s  # [word, 2, input]
    actions: Int32s  # [word, 2]
    vectors: NDArray[np.object_]  # [sentence]: its `SentenceVectors`, or None. They are too large to copy.

    @classmethod
    def joined(cls, parts: Sequence["Examples"]) -> "Examples":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def steps(self, batch_words: int, rng: np.random.Generator) -> Iterator[list[Group]]:
        """All the sentences in a random order, about `batch_words` at a time."""
        starts = np.cumsum(self.lengths) - self.lengths
        step: list[Group] = []
        words = 0
        for sentences in self._groups(batch_words / _GROUPS_A_STEP, rng):
            at = starts[sentences, None] + np.arange(self.lengths[sentences[0]])
            states, actions = (
                self.states[at].reshape(len(at), 2 * at.shape[1], -1),
                self.actions[at].reshape(len(at), -1),
            )
            with_vectors = np.flatnonzero([each is not None for each in self.vectors[sentences]])
            vectors = np.array(self.vectors[sentences[with_vectors]].tolist(), np.int8)
            step.append(Group(self.traits[at], self.tags[at], states, actions, with_vectors, vectors))
            words += at.size
            if words >= batch_words * (1 - 0.5 / _GROUPS_A_STEP):
                yield step
                step, words = [], 0
        if step:
            yield step

    def _groups(self, words: float, rng: np.random.Generator) -> list[Int32s]:
        groups = []
        for length in np.unique(self.lengths).tolist():
            sentences = rng.permutation(np.flatnonzero(self.lengths == length).astype(np.int32))
            groups += np.array_split(sentences, np.clip(round(len(sentences) * length / words), 1, len(sentences)))
        return [groups[index] for index in rng.permutation(len(groups))]


class ExampleMaker:
    def __init__(self, repertoire: Repertoire, vocabulary: _core.Vocabulary, rules: HeadRules | None) -> None:
        """`rules` are given if the actions track heads."""
        self._repertoire, self._vocabulary, self._rules = repertoire, vocabulary, rules
        self._system = repertoire.automaton.for_core()

    def make(self, trees: Sequence[Flat], tables: _core.Bins | None, vectors: Vectors) -> Examples | None:
        """Trees that the repertoire cannot build are left out. None if that is all of them."""
        trees = [tree for tree in trees if tree.words]
        derivations = list(self._repertoire.derivations(trees, self._rules))
        trees = [tree for tree, derivation in zip(trees, derivations, strict=True) if derivation]
        if not trees:
            return None
        lines, numbers = lines_of(trees), self._repertoire.tag_numbers
        actions = np.fromiter(chain.from_iterable(filter(None, derivations)), np.int32)
        tags = np.array([numbers.get(tag, UNKNOWN_TAG) for tree in trees for tag in tree.tags], np.int32)
        return Examples(
            lengths=np.array([len(tree.words) for tree in trees], np.int32),
            traits=self._vocabulary.rows(lines).view(np.int32).reshape(len(tags), -1),
            tags=tags,
            states=_core.derivation_inputs(self._system, tables, lines, actions).reshape(len(tags), 2, -1),
            actions=actions.reshape(-1, 2),
            vectors=np.fromiter((vectors.get(tree.words) for tree in trees), object, len(trees)),
        )
