"""Splits raw text into sentences and tokens as the training treebank does."""

import random
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from srbase import Arrays, composed
from srparse.features import Weights, new_perceptron, read_tagger_templates
from srparse.resources import content_lines, read_data
from srparse.text.detokenizing import Spellings, detokenize, spellings_of
from srparse.text.tagger import Tagger, compile_plans
from srparse.trees import Int32s

_BOUNDARIES = ("inside", "token", "sentence")
# Chosen on CRAFT dev.
_EPOCHS, _MARGIN, _PRUNE = 5, 10, 0.25
_FEWEST_SENTENCES = 2000  # a smaller treebank is repeated, each time with other spaces
_MAY_COMPOSE = re.compile(r"[\x00-\x7f]?[^\x00-\x7f]+")


class Segments(NamedTuple):
    lines: bytes  # the tokens of each sentence, as the treebank would write them
    starts: Int32s  # of each token, in characters of the text
    ends: Int32s
    bounds: Int32s  # of each sentence, in tokens


class Tokenizer:
    def __init__(self, weights: Weights, spellings: Spellings) -> None:
        self.weights = weights
        self.spellings = spellings
        self._tagger = Tagger(_BOUNDARIES, weights)

    def stored(self) -> tuple[dict[str, Any], Arrays]:
        meta, arrays = self.weights.stored("tokenizer")
        return {"tokenizer": meta, "spellings": self.spellings}, arrays

    @classmethod
    def restored(cls, meta: dict[str, Any], arrays: Arrays) -> "Tokenizer":
        spellings = {typed: (str(opening), str(closing)) for typed, (opening, closing) in meta["spellings"].items()}
        return cls(Weights.restored("tokenizer", meta["tokenizer"], arrays), spellings)

    def segment(self, text: str) -> Segments:
        """A blank line always ends a sentence."""
        normal = composed(text)
        # A lone surrogate becomes one question mark, so offsets hold.
        found = Segments(*self._tagger.core.segment(normal.encode(errors="replace"), self.spellings))
        if normal == text:
            return found
        original = _original_offsets(text)
        return found._replace(starts=original[found.starts], ends=original[found.ends])

    def segment_lines(self, text: str) -> Segments:
        """Make each line one sentence, even a blank one. The text ends in a newline."""
        found = self.segment(text.replace("\n", "\n\n"))
        line_ends = np.cumsum([0, *(len(line) + 2 for line in text.split("\n")[:-1])])
        bounds = found.starts.searchsorted(line_ends).astype(np.int32)
        added = np.repeat(np.arange(len(bounds) - 1, dtype=np.int32), np.diff(bounds))
        words = found.lines.split()
        lines = b"".join([b" ".join(words[first:last]) + b"\n" for first, last in pairwise(bounds.tolist())])
        return Segments(lines, found.starts - added, found.ends - added, bounds)


def _original_offsets(text: str) -> Int32s:
    """For each offset in the composed text, the offset in the text as given."""
    offsets: list[int] = []
    done = 0
    for run in _MAY_COMPOSE.finditer(text):
        if unicodedata.is_normalized("NFC", run[0]):
            continue
        offsets += range(done, run.start())
        done = run.start()
        for at in range(done + 1, run.end() + 1):
            if at == run.end() or not _joins(text, done, at):
                cluster = composed(text[done:at])
                # Marks that stay apart from their base, as after a space, keep places of their own.
                offsets += (
                    [done, *range(at - len(cluster) + 1, at)] if len(cluster) <= at - done else [done] * len(cluster)
                )
                done = at
    return np.array([*offsets, *range(done, len(text) + 1)], np.int32)


def _joins(text: str, start: int, at: int) -> bool:
    if unicodedata.combining(unicodedata.normalize("NFD", text[at])[0]):
        return True
    return composed(text[start : at + 1]) != composed(text[start:at]) + composed(text[at])


def train_tokenizer(sentences: Sequence[Sequence[str]], seed: int) -> Tokenizer:
    spellings = spellings_of({word for words in sentences for word in words})
    basics = [line.split() for _, line in content_lines(read_data("punctuation", ".tokens"))]
    examples = [*sentences, *basics] * -(-_FEWEST_SENTENCES // (len(sentences) + len(basics)))
    templates = read_tagger_templates("default", ".segmenter")
    plans = compile_plans(templates, len(_BOUNDARIES))
    perceptron = new_perceptron(len(_BOUNDARIES), templates, 1)
    chance = random.Random(seed)
    for _ in range(_EPOCHS):
        chance.shuffle(examples)
        plans.learn_segments(perceptron, "\n\n".join(detokenize(examples, spellings, chance)).encode(), _MARGIN)
    return Tokenizer(Weights.averaged(templates, perceptron, _PRUNE), spellings)
