"""The tags that the bundled models learn: those of EWT and GUM, and mended ones where CRAFT or MASC differs."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import conllu
import simplemma

import srparse
from srparse.resources import expand
from srparse.trees import Flat, english_lemma

# Takes a word and its tag, and gives the tag that it should have.
Mender = Callable[[str, str], str]

# For a tag, the words that should not have it, and the tag that they should.
_MASCS_OWN_WAYS = {
    "NN": (re.compile(r"\d{4}|\d\d?:\d\d(:\d\d)?|\d\d?/\d\d?/\d{2,4}"), "CD"),
    "WP": (re.compile("[Ww]hich"), "WDT"),
    "CC": (re.compile("So"), "RB"),
    "FW": (re.compile(r"(?i)[ap]\.?m\.?"), "NN"),
    "NNS": (re.compile("Thanks"), "NN"),
    "NNP": (re.compile("States|Nations"), "NNPS"),
    "UH": (re.compile(r"[:;]-?[()DP]"), "NFP"),
}


def flats(*sources: str) -> list[Flat]:
    return [tree._flat for source in sources for tree in srparse.read_trees(source) if tree.words]


def tagged_sentences(*sources: str) -> Iterator[Flat]:
    """The words and Penn tags of CoNLL-U files."""
    for path in (path for source in sources for path in expand(source)):
        for sentence in conllu.parse(Path(path).read_text("utf-8")):
            words = [token for token in sentence if isinstance(token["id"], int)]
            yield Flat(tuple(word["form"] for word in words), tuple(word["xpos"] for word in words), ())


def web_sentences() -> list[Flat]:
    """Those training sentences of EWT and GUM that no dev or test set has."""
    held_out = [*flats("craft:dev", "masc:dev", "craft:test", "masc:test"), *tagged_sentences("ewt:dev")]
    held_out_words = {each.words for each in held_out}
    return [each for each in tagged_sentences("ewt:train", "gum:train") if each.words not in held_out_words]


def plural_mender(evidence: Iterable[Flat]) -> Mender:
    """CRAFT tags every *proteins* as singular. This retags each such plural that `evidence` has as `NNS`."""
    seen = {word.lower() for each in evidence for word, tag in zip(each.words, each.tags, strict=True) if tag == "NNS"}
    plurals = {word for word in seen if english_lemma(word, "NNS") != word and simplemma.is_known(word, lang="en")}
    # A gene's name, such as RAS, has capitals after its first letter.
    return lambda word, tag: "NNS" if tag == "NN" and word[1:].islower() and word.lower() in plurals else tag


def as_in_ewt(word: str, tag: str) -> str:
    """The tag that EWT would give, for the common words that MASC tags in a way of its own."""
    pattern, usual = _MASCS_OWN_WAYS.get(tag, (None, tag))
    return usual if pattern and pattern.fullmatch(word) else tag


def mended(trees: Sequence[Flat], mender: Mender) -> list[Flat]:
    return [tree._replace(tags=tuple(map(mender, tree.words, tree.tags))) for tree in trees]
