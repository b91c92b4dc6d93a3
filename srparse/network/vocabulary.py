"""Chooses the traits of words that get embeddings of their own."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from srparse import _core
from srparse.text import lines_of
from srparse.trees import Flat

Keys = NDArray[np.uint32]

# A trait that is seen once teaches the network what to do with unknown ones.
_FEWEST_SIGHTINGS = 2
# Counts are kept for so many times the keys that are wanted, so memory does not grow with the corpus.
_CANDIDATES_A_KEY = 10


def commonest_keys(treebanks: Iterable[Sequence[Flat]], most: int) -> Keys:
    """The commonest come first, so that they share the processor's cache."""
    keys, counts = np.zeros(0, np.uint32), np.zeros(0, np.intp)
    for trees in treebanks:
        new_keys, new_counts = np.unique(_core.trait_keys(lines_of(trees)), return_counts=True)
        keys, places = np.unique(np.concatenate([keys, new_keys]), return_inverse=True)
        counts = np.bincount(places, np.concatenate([counts, new_counts])).astype(np.intp)
        kept = np.argsort(-counts, kind="stable")[: _CANDIDATES_A_KEY * most]
        keys, counts = keys[kept], counts[kept]
    return keys[counts >= _FEWEST_SIGHTINGS][:most]


def unknown_rows(keys: Keys) -> NDArray[np.int64]:
    """For each key, the row of the embeddings that stands for the unknown keys of its trait."""
    return (keys % (1 << _core.TRAIT_BITS)).astype(np.int64) - 1
