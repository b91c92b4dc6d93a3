"""The working file that keeps a neural teacher's word vectors for a student. It has a row for each sentence."""

import numpy as np
import pyarrow as pa

from srparse.parsing import Vectors
from srpipe.execution import storage

_SCHEMA = pa.schema([("words", pa.list_(pa.string())), ("vectors", pa.large_binary())])


def write_vectors(path: str, vectors: Vectors) -> None:
    sentences = [words for words in vectors if words]
    table = pa.table([sentences, [vectors[words].tobytes() for words in sentences]], schema=_SCHEMA)
    storage.write_arrow(path, [table], compression="zstd")


def read_vectors(path: str) -> Vectors:
    sentences, vectors = (column.to_pylist() for column in storage.read_arrow(path).columns)
    return {
        tuple(words): np.frombuffer(numbers, np.int8).reshape(len(words), -1)
        for words, numbers in zip(sentences, vectors, strict=True)
    }
