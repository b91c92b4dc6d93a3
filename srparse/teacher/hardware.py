"""The device, and the fastest arithmetic that it has."""

import copy
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import torch

from srparse.teacher import int8
from srparse.teacher.encoder import known_words
from srparse.teacher.network import Network

_SAMPLE_WORDS = 100


def best_device() -> torch.device:
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


def precision_for(asked: str, device: torch.device) -> str:
    """int8 is only for a CPU."""
    if device.type == "cuda":
        # Older cards only emulate bfloat16, which is slower than float32.
        supported = torch.cuda.is_bf16_supported(including_emulation=asked == "bfloat16")
        return "bfloat16" if asked != "float32" and supported else "float32"
    if asked != "auto":
        return asked
    # Without instructions of their own, the narrow types are no faster.
    if torch.cpu._is_avx512_bf16_supported():
        return "bfloat16"
    return "int8" if torch.cpu._is_avx2_supported() else "float32"


def computing_in(precision: str, device: torch.device) -> AbstractContextManager[Any]:
    return torch.autocast(device.type, torch.bfloat16, enabled=precision == "bfloat16")


@contextmanager
def using_threads(threads: int) -> Iterator[None]:
    before = torch.get_num_threads()
    torch.set_num_threads(threads)
    try:
        yield
    finally:
        torch.set_num_threads(before)


def quantised(network: Network) -> Network:
    """A copy whose pretrained encoder, where most of the time goes, multiplies in int8."""
    if not network.encoder.pretrained:
        return network
    twin = copy.deepcopy(network, {id(weight): weight for weight in network.parameters()})
    assert twin.encoder.pretrained
    int8.fix_layers(twin.encoder.pretrained)
    # Words that the model stores are the sample, so that no tree depends on what was parsed first.
    words = known_words(network.spec["traits"]) or ["."]
    with torch.no_grad(), using_threads(1):
        twin.encoder.pretrained([words[:: 1 + len(words) // _SAMPLE_WORDS]])
    return twin
