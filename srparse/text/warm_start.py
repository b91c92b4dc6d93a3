"""Chooses the tokeniser of a model that goes on from another."""

import random
from collections import Counter
from collections.abc import Sequence
from itertools import chain

from srparse.text.conventions import spellings_of
from srparse.text.detokenizing import as_typed, detokenize, without_markers
from srparse.text.tokenizer import Tokenizer, train_tokenizer

_TRIAL_SENTENCES = 3000
_HELD_OUT = 5  # one sentence in so many
# Made-up text favours the tokeniser that learnt from its like, so the old one may be somewhat worse at it.
_TIMES_THE_ERRORS, _SHARE_FORGIVEN = 1.5, 0.002


def tokenizer_following(sentences: Sequence[Sequence[str]], seed: int, old: Tokenizer) -> Tokenizer:
    """The old one has usually seen far more text. So it stays, unless these sentences cut or spell words otherwise."""
    trial = sentences[:: 1 + len(sentences) // _TRIAL_SENTENCES]
    held_out = trial[::_HELD_OUT]
    if not held_out:
        return old
    new = train_tokenizer([words for at, words in enumerate(trial) if at % _HELD_OUT], seed)
    wanted = Counter(chain.from_iterable(held_out))
    spellings = spellings_of(Counter(chain.from_iterable(trial)))
    text = without_markers(detokenize([as_typed(words, spellings) for words in held_out], random.Random(seed)))

    def errors(tokenizer: Tokenizer) -> int:
        return (wanted - Counter(tokenizer.segment(text).lines.decode().split())).total()

    if errors(old) <= _TIMES_THE_ERRORS * errors(new) + _SHARE_FORGIVEN * wanted.total():
        return old
    return train_tokenizer(sentences, seed)
