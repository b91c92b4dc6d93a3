"""The teacher's 8-bit products, against torch's in floats."""

import copy

import pytest
import torch
from torch import nn

from srparse import _core
from srparse.teacher import int8
from srparse.teacher.hardware import using_threads

pytestmark = pytest.mark.core


@pytest.fixture(autouse=True)
def _seeded():
    with torch.random.fork_rng([]):
        torch.manual_seed(0)
        yield


def error_of(found, exact):
    return float(((found - exact).norm() / exact.norm()).detach())


def by_column(matrix):
    return matrix.T.contiguous().T


def with_gaps(matrix):
    return matrix.repeat_interleave(2, 1)[:, ::2]


@pytest.mark.parametrize("layout", [torch.clone, by_column, with_gaps])
@pytest.mark.parametrize(("rows", "depth", "columns"), [(1, 1, 1), (7, 5, 3), (16, 32, 16), (33, 203, 50)])
def test_a_product_is_within_two_percent(layout, rows, depth, columns):
    left, right = torch.randn(rows, depth), torch.randn(depth, columns)
    assert error_of(int8.product(layout(left), layout(right)), left @ right) < 0.02


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("pattern", [[1], [1, -1], [1, 1, 0, 0], [1, 1] + [0] * 30, [1] + [0] * 15])
def test_no_sum_overflows_where_both_sides_are_alike(pattern, sign):
    left = torch.tensor(pattern, dtype=torch.float32).repeat(3, 96 // len(pattern))
    assert error_of(int8.product(left, sign * left.T), sign * left @ left.T) < 0.02


def test_each_row_has_its_own_scale():
    left, right = torch.randn(4, 64) * torch.tensor([[1e-12], [1], [1e12], [0]]), torch.randn(64, 20)
    found, exact = int8.product(left, right), left @ right
    assert max(map(error_of, found[:3], exact[:3])) < 0.02
    assert not found[3].any()


def test_no_bit_depends_on_the_threads_or_the_vector_path():
    left, right = torch.randn(700, 800), torch.randn(800, 90)
    with using_threads(1):
        alone = int8.product(left, right)
    try:
        for path in _core.vector_paths():
            _core.use_vector_path(path)
            with using_threads(3):
                assert torch.equal(int8.product(left, right), alone)
    finally:
        _core.use_vector_path(_core.vector_paths()[0])


@pytest.mark.parametrize("replace", [int8.train_layers, int8.fix_layers])
def test_one_huge_input_does_not_drown_the_others(replace):
    exact, inputs = nn.Sequential(nn.Linear(256, 40, bias=False)), torch.randn(2, 30, 256)
    inputs[..., 5] *= 100
    exact[0].weight.data[:, 5] /= 100
    rounded = copy.deepcopy(exact)
    replace(rounded)
    assert error_of(int8.product(inputs[0], exact[0].weight.T), exact(inputs[0])) > 0.1
    assert 0 < error_of(rounded(inputs), exact(inputs)) < 0.04


def test_gradients_are_close_to_those_in_floats():
    exact = nn.Sequential(nn.Linear(70, 50), nn.GELU(), nn.Linear(50, 20, bias=False))
    rounded = copy.deepcopy(exact)
    int8.train_layers(rounded)
    inputs = torch.randn(3, 15, 70, requires_grad=True)
    found, wanted = (
        torch.autograd.grad(network(inputs).square().sum(), [inputs, *network.parameters()])
        for network in (rounded, exact)
    )
    assert len(found) == 4
    assert all(0 < error < 0.04 for error in map(error_of, found, wanted))
    assert list(rounded.state_dict()) == list(exact.state_dict())
