"""Rounds a matrix to the integers that the core multiplies, and back. `kernels/network_kernels.h` has the layout."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

SCORE_UNIT = 1 / 256  # of every matrix's outputs, and so of log probabilities
EMBEDDING_UNIT = 1 / 64

_BLOCK, _QUAD, _RUN = 16, 4, 64
_MAX_WEIGHT, _MAX_WEIGHT_SUM = 127, 258
_MULTIPLIER_BITS = 14
_SUM_UNIT = SCORE_UNIT / (1 << _MULTIPLIER_BITS)
_HALF = 1 << _MULTIPLIER_BITS - 1  # makes the final shift round to the nearest
_PADDED_TO = 32
_PADDING_BIAS = -120.0  # so that an output that is only padding takes no probability


class Inputs(NamedTuple):
    """How a matrix's 7-bit inputs stand for real numbers."""

    unit: float
    zero: int


NORMALISED, RECURRENT, RECTIFIED = Inputs(1 / 16, 64), Inputs(1 / 63, 64), Inputs(1 / 16, 0)


class IntegerMatrix(NamedTuple):
    weights: NDArray[np.int8]
    multipliers: NDArray[np.int32]
    biases: NDArray[np.int32]

    @classmethod
    def rounded(cls, weights: Floats, biases: Floats, inputs: Inputs) -> "IntegerMatrix":
        """`weights` is [output][input]. Each output gets the finest scale at which no sum can overflow."""
        padding = -len(biases) % _PADDED_TO
        scaled = np.pad(weights.astype(np.float64), ((0, padding), (0, 0))) * inputs.unit / _SUM_UNIT
        padded_biases = np.pad(biases.astype(np.float64), (0, padding), constant_values=_PADDING_BIAS)
        multipliers = np.ceil(_excess(scaled)).clip(1)
        while (too_large := _excess(whole := np.rint(scaled / multipliers[:, None])) > 1).any():
            multipliers[too_large] = np.ceil(multipliers[too_large] * 1.01)
        offsets = np.rint(padded_biases / _SUM_UNIT) + _HALF - inputs.zero * whole.sum(1) * multipliers
        blocks = whole.reshape(len(whole) // _BLOCK, _BLOCK, -1, _QUAD).swapaxes(1, 2)
        # The core's sums wrap around at 32 bits, so a bias may too.
        return cls(
            blocks.astype(np.int8).ravel(), multipliers.astype(np.int32), offsets.astype(np.int64).astype(np.int32)
        )

    def as_floats(self, outputs: int, inputs: Inputs) -> tuple[Floats, Floats]:
        """The weights and biases of the first `outputs`."""
        size = len(self.multipliers)
        whole = self.weights.reshape(size // _BLOCK, -1, _BLOCK, _QUAD).swapaxes(1, 2).reshape(size, -1)
        scaled = whole.astype(np.int64) * self.multipliers[:, None]
        biases = (self.biases + inputs.zero * scaled.sum(1) - _HALF).astype(np.int32) * _SUM_UNIT
        return (scaled * _SUM_UNIT / inputs.unit)[:outputs].astype(np.float32), biases[:outputs].astype(np.float32)


def _excess(weights: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each output, how many times too large its weights are."""
    padded = np.pad(weights, ((0, 0), (0, -weights.shape[1] % _RUN)))
    # [output][run][quad][which of the run's two sums][input]
    runs = padded.reshape(len(weights), -1, _RUN // _QUAD, 2, 2)
    sums = np.maximum(runs.clip(min=0).sum((2, 4)), -runs.clip(max=0).sum((2, 4))).max((1, 2))
    excess: NDArray[np.float64] = np.maximum(sums / _MAX_WEIGHT_SUM, np.abs(weights).max(1) / _MAX_WEIGHT)
    return excess
