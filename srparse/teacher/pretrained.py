"""Word vectors from a Hugging Face encoder."""

import json
from collections.abc import Sequence
from contextlib import nullcontext
from functools import lru_cache
from typing import Any

import torch
import transformers
from tokenizers import Tokenizer
from torch import Tensor, nn

from srbase import InputError
from srparse.teacher.settings import NeuralSettings

_MAX_POSITIONS = 512
# The first DeBERTa masks its attention with float32's lowest number, which overflows in bfloat16.
_FLOAT32_ONLY = frozenset({"deberta"})


class Pretrained(nn.Module):
    def __init__(self, spec: dict[str, str], network: Any = None) -> None:
        """`spec` holds the configuration and the tokeniser, so a stored model needs no download."""
        super().__init__()
        self.spec = spec
        config = transformers.AutoConfig.for_model(**json.loads(spec["config"]))
        network = network or transformers.AutoModel.from_config(config)  # type: ignore[no-untyped-call]
        self.network = network.get_encoder() if config.is_encoder_decoder else network
        self.network.get_input_embeddings().requires_grad_(False)
        self.size: int = config.hidden_size

        self._tokenizer = Tokenizer.from_str(spec["tokenizer"])
        self._tokenizer.no_padding()
        self._tokenizer.no_truncation()
        framed = self._tokenizer.encode("a")
        special = framed.special_tokens_mask
        self._opening, self._closing = (
            framed.ids[: special.index(0)],
            framed.ids[len(special) - special[::-1].index(0) :],
        )
        # A user's "[SEP]" is text.
        self._tokenizer.encode_special_tokens = True
        self._padding = getattr(config, "pad_token_id", None) or 0
        # RoBERTa keeps two positions for itself.
        self._room = _positions_of(config) - sum(special) - 2
        self._pieces = lru_cache(1 << 17)(self._split)

    @classmethod
    def download(cls, settings: NeuralSettings) -> "Pretrained":
        name = settings.encoder
        transformers.logging.set_verbosity_error()  # type: ignore[no-untyped-call]
        transformers.logging.disable_progress_bar()  # type: ignore[no-untyped-call]
        try:
            tokenizer: Any = transformers.AutoTokenizer.from_pretrained(name, trust_remote_code=False)
            shape = transformers.AutoConfig.from_pretrained(name, trust_remote_code=False)
            _keep_lowest_layers(shape, settings.layers)
            network = transformers.AutoModel.from_pretrained(
                name, config=shape, use_safetensors=True, trust_remote_code=False, dtype=torch.float32
            )
            config = {key: value for key, value in shape.to_dict().items() if not key.startswith("_")}
            spec = {"config": json.dumps(config), "tokenizer": tokenizer.backend_tokenizer.to_str()}
            encoder = cls(spec, network)
            encoder([["a"]])  # a model of speech or images loads too, and fails only here
        except (OSError, ValueError, AttributeError, TypeError) as error:
            cause = str(error).partition("\n")[0]
            raise InputError(f"{name}: is no Hugging Face text encoder with safetensors weights ({cause})") from None
        return encoder

    def train(self, mode: bool = True) -> "Pretrained":
        """Its own dropout stays off: on a CPU that costs much time, and a few epochs do not need it."""
        return super().train(False)

    def length_of(self, words: Sequence[str]) -> int:
        return len(self._opening) + sum(len(self._pieces(word)) for word in words) + len(self._closing)

    def forward(self, sentences: Sequence[Sequence[str]]) -> Tensor:
        """[sentence, word, size]: the mean of each word's first and last piece."""
        windows: list[list[int]] = []
        places = torch.zeros(len(sentences), max(map(len, sentences)), 2, 2, dtype=torch.long)
        for row, words in enumerate(sentences):
            pieces: list[int] = []
            ends = []
            for own in map(self._pieces, words):
                ends.append((len(pieces), len(pieces) + len(own) - 1))
                pieces += own
            places[row, : len(words)] = self._add_windows(pieces, windows)[torch.tensor(ends)]
        width, device = max(map(len, windows)), self.network.device
        ids = torch.tensor([window + [self._padding] * (width - len(window)) for window in windows], device=device)
        mask = torch.arange(width) < torch.tensor(list(map(len, windows)))[:, None]
        # XLNet subtracts the mask from 1, which torch refuses to do with booleans.
        hidden = self._encode(ids, mask.to(device, torch.long))
        return hidden[places[..., 0], places[..., 1]].mean(2)

    def _encode(self, ids: Tensor, mask: Tensor) -> Tensor:
        needs_float32 = self.network.config.model_type in _FLOAT32_ONLY
        with torch.autocast(ids.device.type, enabled=False) if needs_float32 else nullcontext():
            hidden: Tensor = self.network(input_ids=ids, attention_mask=mask).last_hidden_state
        return hidden

    def _add_windows(self, pieces: list[int], windows: list[list[int]]) -> Tensor:
        """Windows overlap by half. Returns each piece's place in the one where it is most central."""
        stride = self._room // 2
        count = 1 + max(0, -(-(len(pieces) - self._room) // stride))
        at = torch.arange(len(pieces))
        window = ((at - stride // 2) // stride).clamp(0, count - 1)
        places = torch.stack([len(windows) + window, len(self._opening) + at - window * stride], 1)
        windows += [self._opening + pieces[n * stride : n * stride + self._room] + self._closing for n in range(count)]
        return places

    def _split(self, word: str) -> list[int]:
        ids: list[int] = self._tokenizer.encode(" " + word, add_special_tokens=False).ids or [self._padding]
        # The middle pieces cost time and say little about syntax.
        return ids if len(ids) <= 2 else [ids[0], ids[-1]]


def _positions_of(config: Any) -> int:
    stated: int = getattr(config, "max_position_embeddings", 0)
    # T5 states no limit, and XLNet states -1.
    return stated if 0 < stated < _MAX_POSITIONS else _MAX_POSITIONS


def _keep_lowest_layers(config: Any, layers: int) -> None:
    if 0 < layers < config.num_hidden_layers:
        config.num_hidden_layers = layers
        # ModernBERT lists the kind of attention that each layer has.
        if getattr(config, "layer_types", None):
            config.layer_types = config.layer_types[:layers]
