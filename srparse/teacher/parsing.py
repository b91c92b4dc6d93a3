"""A network behind the same interface as the fast parser's decoder."""

from collections.abc import Sequence

import numpy as np
import torch

from srparse.parsing import Decoded, Search, Vectors
from srparse.settings import Settings
from srparse.teacher import hardware
from srparse.teacher.batching import by_size, stretches, under_one_root
from srparse.teacher.network import NeuralParser, Prediction
from srparse.text import Lattice
from srparse.trees import Flat, Int32s, Span, brackets

_BATCH_WORDS = {"cpu": 600, "cuda": 20_000}


class NeuralDecoder:
    """Parses with a `NeuralParser`. It gives one tree for a sentence, and ignores the search settings."""

    def __init__(self, network: NeuralParser) -> None:
        self.network, self.tags, self.search = network, network.tags, Search.of(Settings())
        self._device = hardware.best_device()
        self._precision = hardware.precision_for(network.settings.precision, self._device)
        network.to(self._device).eval()
        self._running = hardware.quantised(network) if self._precision == "int8" else network

    def decode(
        self,
        lines: bytes,
        search: Search | None = None,
        *,
        k: int = 1,
        tags: Int32s | None = None,
        required: Sequence[Span] = (),
    ) -> Decoded:
        """Brackets that cross a required one are left out. The caller puts in those, and the given tags."""
        sentences = _sentences(lines)
        return self._trees(sentences, self._predict(sentences), required)

    def decode_with_vectors(self, lines: bytes) -> tuple[Decoded, Vectors]:
        sentences = _sentences(lines)
        predictions = self._predict(sentences)
        vectors = {tuple(words): found.vectors.numpy() for words, found in zip(sentences, predictions, strict=True)}
        return self._trees(sentences, predictions), vectors

    def _trees(
        self, sentences: Sequence[Sequence[str]], predictions: Sequence[Prediction], required: Sequence[Span] = ()
    ) -> Decoded:
        trees, scores = [], []
        for words, found in zip(sentences, predictions, strict=True):
            best = tuple(self.tags[number] for number in found.tag_scores.argmax(1).tolist())
            spans = (
                s for s in found.spans if not any(a < s[1] < b < s[2] or s[1] < a < s[2] < b for _, a, b in required)
            )
            trees.append(brackets.write(Flat(tuple(words), best, tuple(spans))) + "\n")
            scores.append(found.score)
        return Decoded("".join(trees).encode(), np.array(scores, np.float64), np.ones(len(trees), np.int32))

    def lattice(self, lines: bytes, choices: int = 1) -> Lattice:
        scores = torch.cat([found.tag_scores for found in self._predict(_sentences(lines))])
        best = scores.topk(min(choices, len(self.tags)))
        return Lattice(best.indices.int().numpy() + 1, (best.values[:, :1] - best.values).numpy())

    def _predict(self, sentences: Sequence[Sequence[str]]) -> list[Prediction]:
        places = [(row, *stretch) for row, words in enumerate(sentences) for stretch in stretches(len(words))]
        pieces = [sentences[row][start:end] for row, start, end in places]
        found: dict[int, Prediction] = {}
        # Callers bring the threads, a batch each. So results do not depend on how many there are.
        with hardware.using_threads(1), torch.inference_mode(), hardware.computing_in(self._precision, self._device):
            for batch in by_size(list(map(self._running.length_of, pieces)), _BATCH_WORDS[self._device.type]):
                found |= zip(batch, self._running.predict([pieces[index] for index in batch]), strict=True)
        no_vectors = torch.empty(0, self.network.encoder.size, dtype=torch.int8)
        whole = [Prediction(torch.empty(0, len(self.tags)), [], 0.0, no_vectors)] * len(sentences)
        for index, (row, start, _) in enumerate(places):
            so_far, piece = whole[row], found[index]
            whole[row] = Prediction(
                torch.cat([so_far.tag_scores, piece.tag_scores]),
                so_far.spans + [(label, start + a, start + b) for label, a, b in piece.spans],
                so_far.score + piece.score,
                torch.cat([so_far.vectors, piece.vectors]),
            )
        if self.network.spec.get("builds_arcs"):
            return [each._replace(spans=each.spans and under_one_root(each.spans)) for each in whole]
        return whole


def _sentences(lines: bytes) -> list[list[str]]:
    return [line.split(" ") if line else [] for line in lines.decode().split("\n")[:-1]]
