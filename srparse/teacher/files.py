"""Neural models and checkpoints are safetensors files, with our JSON and a checksum in their metadata."""

import json
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import safetensors
import safetensors.numpy
import torch

from srbase import Arrays, InputError, StrPath, replacing
from srparse.parsing import Model
from srparse.teacher.network import Network
from srparse.teacher.parsing import NeuralDecoder
from srparse.text import Tokenizer
from srparse.trees import HeadRules, Language

FORMAT_VERSION = 2


def write(path: StrPath, meta: Mapping[str, Any], arrays: Arrays) -> None:
    content = json.dumps(meta, sort_keys=True)
    entry = json.dumps({"version": FORMAT_VERSION, "checksum": _checksum(content, arrays), "content": content})
    with replacing(path) as file:
        file.write(safetensors.numpy.save(dict(arrays), {"srparse": entry}))


@contextmanager
def reading(path: StrPath) -> Iterator[tuple[dict[str, Any], Arrays]]:
    try:
        with safetensors.safe_open(path, "numpy") as file:
            if "srparse" not in (file.metadata() or {}):
                raise InputError(f"{path}: is not a parser model")
            entry = json.loads(file.metadata()["srparse"])
            if entry["version"] > FORMAT_VERSION:
                raise InputError(
                    f"{path}: this neural model has format version {entry['version']}, but this release reads up to "
                    f"version {FORMAT_VERSION}; upgrade srparse"
                )
            arrays = {name: file.get_tensor(name) for name in file.keys()}  # noqa: SIM118
        if entry["checksum"] != _checksum(entry["content"], arrays):
            raise ValueError("its checksum is wrong")
        yield json.loads(entry["content"]), arrays
    except InputError:
        raise
    except (safetensors.SafetensorError, ValueError, TypeError, LookupError, RuntimeError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{path}: this neural model is damaged ({cause}); copy or build it again") from error


def _checksum(content: str, arrays: Arrays) -> int:
    checksum = zlib.crc32(content.encode())
    for name in sorted(arrays):
        checksum = zlib.crc32(np.ascontiguousarray(arrays[name]).reshape(-1).data, checksum)
    return checksum


def as_arrays(prefix: str, tensors: Mapping[str, torch.Tensor]) -> Arrays:
    return {f"{prefix}.{name}": tensor.detach().cpu().numpy().copy() for name, tensor in tensors.items()}


def as_tensors(prefix: str, arrays: Arrays) -> dict[str, torch.Tensor]:
    start = f"{prefix}."
    return {name.removeprefix(start): torch.tensor(array) for name, array in arrays.items() if name.startswith(start)}


def save_model(
    path: StrPath,
    network: Network,
    tokenizer: Tokenizer,
    rules: HeadRules,
    language: Language,
    training: Mapping[str, Any],
) -> None:
    meta, arrays = tokenizer.stored()
    meta |= {"network": network.spec, "heads": rules.text, "language": language.text, "training": training}
    write(path, meta, {**arrays, **as_arrays("network", network.state_dict())})


def load_model(path: StrPath) -> Model:
    with reading(path) as (meta, arrays), torch.random.fork_rng([]):
        network = Network(meta["network"])
        network.load_state_dict(as_tensors("network", arrays))
        return Model.restored(meta, arrays, NeuralDecoder(network))
