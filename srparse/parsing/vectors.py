"""A neural teacher's vectors of words in their sentences. A student that learns to predict them parses better."""

from collections.abc import Mapping
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from srparse.parsing.search import Decoded

# The numbers spread by about 1. Rounding so coarsely adds under 1% to their variance, and lets them compress well.
VECTOR_UNIT = 1 / 4

SentenceVectors = NDArray[np.int8]  # [word, dimension], in units
Vectors = Mapping[tuple[str, ...], SentenceVectors]  # by the sentence's words


@runtime_checkable
class GivesVectors(Protocol):
    def decode_with_vectors(self, lines: bytes) -> tuple[Decoded, Vectors]:
        """The trees that `decode` finds, and the vectors that they were found from."""
