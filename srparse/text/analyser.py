"""Structured tokens (Crabbé 2014): a word's morphology comes from its tag, and its lemma from the treebank."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexdeps import word_hash
from srbase import Arrays
from srparse import _core
from srparse.trees import Flat, Int32s


class Analyser(NamedTuple):
    morphology: Int32s  # [tag, from 0][field]
    words: NDArray[np.uint32]  # sorted hashes
    lemmas: NDArray[np.uint32]

    @classmethod
    def learn(cls, trees: Iterable[Flat], tags: Sequence[str], fields: Sequence[str]) -> "Analyser":
        """Each of `fields` is a pattern that finds one value in a tag. A word gets its commonest lemma."""
        morphology = np.zeros((len(tags) + 1, _core.MORPH_FIELDS), np.uint32)
        for column, pattern in enumerate(fields):
            for row, tag in enumerate(tags, 1):
                if found := re.search(pattern, tag):
                    morphology[row, column] = _short_hash(found[0])
        counts = Counter(pair for tree in trees for pair in zip(tree.words, tree.lemmas, strict=False))
        commonest = dict(sorted(counts, key=lambda pair: (counts[pair], pair)))
        lexicon = sorted((_short_hash(word), _short_hash(lemma)) for word, lemma in commonest.items() if word != lemma)
        words, lemmas = np.array(lexicon, np.uint32).reshape(-1, 2).T.copy()
        return cls(morphology.view(np.int32), words, lemmas)

    def for_core(self) -> _core.Analyser:
        return _core.Analyser(*self)

    def stored(self) -> Arrays:
        return {f"analyser.{name}": array for name, array in self._asdict().items()}

    @classmethod
    def restored(cls, arrays: Arrays) -> "Analyser | None":
        return cls(*(arrays[f"analyser.{name}"] for name in cls._fields)) if "analyser.words" in arrays else None


def _short_hash(text: str) -> int:
    return word_hash(text) & 0xFFFFFFFF
