"""Linear layers that multiply in 8-bit integers, for parsing and for training. Their weights stay floats.

A few inputs of a transformer's layers are far larger than the rest, which would then round to almost nothing. So
each input is scaled towards the usual size, and its weights the other way (Xiao et al. 2023).
"""

from typing import Any

import torch
from torch import Tensor, nn

from srparse import _core
from srparse._core import Operand

_SAMPLE_ROWS = 200


def _rounded(matrix: Tensor, operand: Operand, column_factors: Tensor | None = None) -> _core.RoundedMatrix:
    factors = torch.ones(matrix.shape[1]) if column_factors is None else column_factors
    return _core.RoundedMatrix(matrix.detach().numpy(), factors.numpy(), operand, torch.get_num_threads())


def _multiply(left: _core.RoundedMatrix, right: _core.RoundedMatrix, biases: Tensor | None = None) -> Tensor:
    """With rows and columns of padding at the ends."""
    padded_biases = torch.zeros(right.padded_rows)
    if biases is not None:
        padded_biases[: len(biases)] = biases.detach()
    outputs = torch.empty(left.padded_rows, right.padded_rows)
    left.multiply(right, padded_biases.numpy(), outputs.numpy(), torch.get_num_threads())
    return outputs


def product(left: Tensor, right: Tensor) -> Tensor:
    """Close to `left @ right`."""
    return _multiply(_rounded(left, Operand.LEFT), _rounded(right.T, Operand.RIGHT))[: len(left), : right.shape[1]]


class _RoundedLayer:
    """A layer's weights, rounded to suit inputs that are like `sample`."""

    def __init__(self, weights: Tensor, biases: Tensor | None, sample: Tensor) -> None:
        sizes = sample[:_SAMPLE_ROWS].detach().square().mean(0).sqrt() + torch.finfo(torch.float32).eps
        # Inputs and weights share the difficulty equally.
        balance = (sizes / sizes.median()).clamp(min=1).sqrt()
        self._weights, self._input_factors = _rounded(weights, Operand.RIGHT, balance), 1 / balance
        self._biases, self._size = biases, len(weights)

    def __call__(self, inputs: Tensor) -> Tensor:
        rounded = _rounded(inputs, Operand.LEFT, self._input_factors)
        return _multiply(rounded, self._weights, self._biases)[: len(inputs), : self._size]


class _Learning(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, inputs: Tensor, weights: Tensor, biases: Tensor | None) -> Tensor:
        context.save_for_backward(inputs, weights)
        return _RoundedLayer(weights, biases, inputs)(inputs)

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, Tensor | None]:
        inputs, weights = context.saved_tensors
        slopes, has_biases = gradients[0].contiguous(), context.needs_input_grad[2]
        return product(slopes, weights), product(slopes.T, inputs), slopes.sum(0) if has_biases else None


class _LearningLinear(nn.Linear):
    """Rounds its weights anew each time."""

    def __init__(self, layer: nn.Linear) -> None:
        super().__init__(layer.in_features, layer.out_features, device="meta")
        self.weight, self.bias = layer.weight, layer.bias

    def forward(self, inputs: Tensor) -> Tensor:
        rows = inputs.reshape(-1, self.in_features).contiguous()
        return self._apply_to(rows).contiguous().view(*inputs.shape[:-1], self.out_features)

    def _apply_to(self, rows: Tensor) -> Tensor:
        outputs: Tensor = _Learning.apply(rows, self.weight, self.bias)  # type: ignore[no-untyped-call]
        return outputs


class _FixedLinear(_LearningLinear):
    """Rounds its weights once, to suit the first inputs that it gets."""

    _layer: _RoundedLayer | None = None

    def _apply_to(self, rows: Tensor) -> Tensor:
        self._layer = self._layer or _RoundedLayer(self.weight, self.bias, rows)
        return self._layer(rows)


def _replace_layers(module: nn.Module, kind: type[_LearningLinear]) -> None:
    for name, layer in list(module.named_modules()):
        # Another subclass may compute something else.
        if type(layer) in (nn.Linear, _LearningLinear):
            module.set_submodule(name, kind(layer))


def train_layers(module: nn.Module) -> None:
    """Makes the module's linear layers learn in int8."""
    _replace_layers(module, _LearningLinear)


def fix_layers(module: nn.Module) -> None:
    """Makes them faster still, but unable to learn. The module's next input must be a typical one."""
    _replace_layers(module, _FixedLinear)
