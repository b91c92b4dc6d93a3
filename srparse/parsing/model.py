"""The model file: tokeniser, tagger, transition system, weights, head rules and dependency bins."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from srbase.atomic import StrPath
from srbase.container import Arrays, Format
from srparse.linear.decoder import AnyDecoder, Decoder
from srparse.teacher import require_extra
from srparse.text.tokenizer import Tokenizer
from srparse.trees.heads import HeadRules
from srparse.trees.language import Language

MODEL_FORMAT = Format("parser model", b"SRPARSE\n", 1)
BUNDLED_MODEL = Path(__file__).parent.parent / "resources" / "biomedical.model"


@dataclass(frozen=True)
class Model:
    tokenizer: Tokenizer
    decoder: AnyDecoder
    rules: HeadRules
    language: Language
    training: dict[str, Any]  # how it was made; for people, not for parsing

    def save(self, path: StrPath) -> None:
        assert isinstance(self.decoder, Decoder)
        (tokenizer, tokenizer_arrays), (decoder, arrays) = self.tokenizer.stored(), self.decoder.stored()
        meta = (
            tokenizer | decoder | {"heads": self.rules.text, "language": self.language.text, "training": self.training}
        )
        MODEL_FORMAT.write(path, meta, {**tokenizer_arrays, **arrays})

    @classmethod
    def load(cls, path: StrPath) -> "Model":
        if _is_safetensors(path):
            require_extra()
            from srparse.teacher.files import load_model

            return load_model(path)
        with MODEL_FORMAT.reading(path) as (meta, arrays):
            decoder = Decoder.restored(meta, arrays, os.fspath(path))
            return cls.restored(meta, arrays, decoder)

    @classmethod
    def restored(cls, meta: dict[str, Any], arrays: Arrays, decoder: AnyDecoder) -> "Model":
        rules, language = HeadRules(meta["heads"]), Language(meta["language"])
        return cls(Tokenizer.restored(meta, arrays), decoder, rules, language, meta["training"])


def _is_safetensors(path: StrPath) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(10)[5:] == b'\0\0\0{"'
