"""Hands a model to the workers. Those on one machine map the same file."""

import os
import threading
from dataclasses import dataclass
from functools import lru_cache

from srparse.api import load_model
from srparse.parsing import Model
from srpipe.corpus import cache_folder, sha256_of
from srpipe.execution import digest, storage

_loading = threading.Lock()


@dataclass(frozen=True)
class SharedModel:
    path: str
    sha256: str
    tokenizer_key: str  # models of one treebank share their tokeniser, and so their split text

    @classmethod
    def publish(cls, path: str, work: str) -> "SharedModel":
        """Copy it, so that a model retrained in the meantime does not change under the run."""
        tokenizer = load_model(path).tokenizer
        sha256 = sha256_of(path)
        shared = storage.join(work, "models", sha256)
        if not storage.exists(shared):
            storage.copy(path, shared)
        meta, arrays = tokenizer.stored()
        return cls(shared, sha256, digest(meta, [array.tobytes().hex() for array in arrays.values()]))

    def load(self) -> Model:
        with _loading:
            return _load(self.path, self.sha256)


@lru_cache(1)
def _load(path: str, sha256: str) -> Model:
    if storage.is_remote(path):
        local = str(cache_folder() / "models" / sha256)
        if not os.path.exists(local):
            storage.copy(path, local)
        path = local
    return load_model(path)
