"""Updates the weights. Each kind gets the method that learns fastest from few passes."""

import math
from collections.abc import Mapping

import torch
from torch import Tensor

from srparse.network.torch_network import MAX_EMBEDDING

_MOMENTUM = 0.9
_SQUARES_DECAY = 0.98
_WEIGHT_DECAY = 0.1
_ORTHOGONAL_RATE = 0.2  # as a multiple of the learning rate
_NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)
_NEWTON_SCHULZ_STEPS = 4
_INNER = ("layers.", "roles.", "head_roles.", "predictor.inner.")
_TINY = 1e-12


class Optimiser:
    """Muon (Jordan et al. 2024) for the inner matrices, Adagrad by the row for embeddings, and Adam for the rest.

    Torch's own Muon always works in bfloat16, which most CPUs only emulate.
    """

    def __init__(self, weights: Mapping[str, Tensor], embeddings: Tensor, precision: torch.dtype) -> None:
        """`precision` is that of Muon's products."""
        self.weights, self._embeddings, self._precision = weights, embeddings, precision
        self._inner = {name for name in self.weights if name.startswith(_INNER) and "weight" in name}
        self.state = {f"momentum.{name}": torch.zeros_like(weight) for name, weight in self.weights.items()}
        self.state |= {f"squares.{name}": torch.zeros_like(weight) for name, weight in self.weights.items()}
        self.state["squares.embeddings"] = torch.zeros_like(self._embeddings[:, :1])

    @torch.no_grad()
    def update(self, name: str, gradient: Tensor, rate: float, step: int) -> None:
        """`step` counts from 1. Different weights may be updated on different threads."""
        weight, momentum = self.weights[name], self.state[f"momentum.{name}"]
        momentum.lerp_(gradient, 1 - _MOMENTUM)
        if name in self._inner:
            direction = _orthogonalised(gradient.lerp(momentum, _MOMENTUM), self._precision)
            size = rate * _ORTHOGONAL_RATE * math.sqrt(max(weight.shape))
            weight.mul_(1 - rate * _WEIGHT_DECAY).sub_(direction, alpha=size)
        else:
            squares = self.state[f"squares.{name}"].lerp_(gradient.square(), 1 - _SQUARES_DECAY)
            spread = (squares / (1 - _SQUARES_DECAY**step) + _TINY).sqrt_()
            weight.addcdiv_(momentum, spread, value=-rate / (1 - _MOMENTUM**step))

    @torch.no_grad()
    def update_embeddings(self, rows: Tensor, gradient: Tensor, rate: float) -> None:
        """A rare trait takes large steps, and a common one ever smaller ones."""
        squares = self.state["squares.embeddings"]
        squares[rows] = totals = squares[rows] + gradient.square().mean(1, keepdim=True)
        moved = self._embeddings[rows].addcdiv_(gradient, (totals + _TINY).sqrt_(), value=-rate)
        self._embeddings[rows] = moved.clamp_(-MAX_EMBEDDING, MAX_EMBEDDING)


def _orthogonalised(matrix: Tensor, precision: torch.dtype) -> Tensor:
    """With all its singular values near 1."""
    linear, cubic, quintic = _NEWTON_SCHULZ
    matrix = (matrix / (matrix.norm() + _TINY)).to(precision)
    for _ in range(_NEWTON_SCHULZ_STEPS):
        gram = matrix.T @ matrix
        matrix = torch.addmm(matrix, matrix, torch.addmm(gram, gram, gram, beta=cubic, alpha=quintic), beta=linear)
    return matrix
