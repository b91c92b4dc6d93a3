"""Makes headlines and instructions out of English trees with Penn tags, since treebanks have few of either.

The police have arrested a man , who fled .    Police arrest man
She heated the oil in a pan .                  Heat oil in a pan .
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from srparse.trees import Flat, Span, english_lemma

_ARTICLES = frozenset({"a", "an", "the"})
_FINITE = frozenset({"VBD", "VBP", "VBZ"})
_AUXILIARIES = frozenset({"be", "have", "do"})
_PLURAL = frozenset({"NNS", "NNPS"})
# A terse form ends before the first of these that follows its verb.
_LATER_PHRASES = frozenset({"SBAR", "PRN"})
_LATER_TAGS = frozenset({",", ":", ".", "-LRB-", "-RRB-", "``", "''"})
_MOST_WORDS = 14
_MOST_SUBJECT_WORDS = 5
_HISSING = re.compile(r"(?:[sxzo]|[cs]h)$")
_CONSONANT_AND_Y = re.compile(r"(?<=[^aeiou])y$")


class _Clause(NamedTuple):
    subject: Span
    predicate: Span


def terse_forms(trees: Sequence[Flat], share: float, rng: np.random.Generator) -> list[Flat]:
    """A headline and an instruction from each of that share of the trees, where it has a suitable clause."""
    chosen = np.flatnonzero(rng.random(len(trees)) < share).tolist() if share else []
    return [form for at in chosen for make in (as_headline, as_instruction) if (form := make(trees[at], rng))]


def as_headline(tree: Flat, rng: np.random.Generator) -> Flat | None:
    """One of its clauses in the present tense, without articles, auxiliaries or a full stop."""
    if not (clauses := list(_clauses_with_nouns_as_subjects(tree))):
        return None
    (_, start, verb), predicate = clauses[rng.integers(len(clauses))]
    kept = list(range(start, _terse_end(tree, predicate)))
    is_plural = tree.tags[verb] == "VBP" or tree.tags[verb - 1] in _PLURAL or "CC" in tree.tags[start:verb]
    is_simple = _lemma(tree, verb) not in _AUXILIARIES
    if not is_simple:
        if tree.tags[verb + 1 : verb + 2] not in (("VBN",), ("VBG",)) or _lemma(tree, verb + 1) == "be":
            return None
        # A passive or a progressive only loses its auxiliary. A perfect becomes a present.
        is_simple = _lemma(tree, verb) == "have"
        kept.remove(verb)
        verb += 1
    if verb not in kept:
        return None
    if is_simple:
        lemma = _lemma(tree, verb)
        tree = _with_word(tree, verb, *((lemma, "VBP") if is_plural else (_third_person(lemma), "VBZ")))
    headline = _excerpt(tree, [at for at in kept if not _is_article(tree, at)], predicate, start)
    return headline and _capitalised(headline, range(len(headline.words) if rng.random() < 0.4 else 1))


def as_instruction(tree: Flat, rng: np.random.Generator) -> Flat | None:
    """One of its verb phrases with an object, as a command. As in recipes, most of the articles go."""
    objects = {start for label, start, _ in tree.spans if label == "NP" and tree.tags[start] != "PRP"}
    predicates = [
        (label, verb, end)
        for label, verb, end in tree.spans
        if label == "VP" and verb + 1 in objects and tree.tags[verb].startswith("VB") and verb + 1 < end
        if _lemma(tree, verb) not in _AUXILIARIES
    ]
    if not predicates:
        return None
    _, verb, _ = predicate = predicates[rng.integers(len(predicates))]
    kept = [at for at in range(verb, _terse_end(tree, predicate)) if not _is_article(tree, at) or rng.random() < 0.3]
    if len(kept) < 2 or not (
        order := _excerpt(_with_word(tree, verb, _lemma(tree, verb), "VB"), kept, predicate, verb)
    ):
        return None
    order = _capitalised(order, [0])
    if rng.random() < 0.15:
        return order
    return Flat((*order.words, "."), (*order.tags, "."), (("S", 0, len(kept) + 1), *order.spans[1:]))


def _clauses_with_nouns_as_subjects(tree: Flat) -> Iterator[_Clause]:
    predicates = {span[1]: span for span in reversed(tree.spans) if span[0] == "VP" and tree.tags[span[1]] in _FINITE}
    for (label, start, _), subject in zip(tree.spans, tree.spans[1:], strict=False):
        kind, first, end = subject
        is_subject = label == "S" and kind == "NP" and first == start and end in predicates
        if is_subject and end - start <= _MOST_SUBJECT_WORDS and tree.tags[end - 1].startswith("NN"):
            yield _Clause(subject, predicates[end])


def _terse_end(tree: Flat, predicate: Span) -> int:
    _, verb, end = predicate
    later = [start for label, start, _ in tree.spans if label in _LATER_PHRASES and verb < start < end]
    return min([end, *later, *(at for at in range(verb + 1, end) if tree.tags[at] in _LATER_TAGS)])


def _excerpt(tree: Flat, kept: list[int], predicate: Span, start: int) -> Flat | None:
    """A clause of the kept words, which lie from `start` to the predicate's end. None if it is long, or breaks off."""
    if len(kept) > _MOST_WORDS or tree.tags[kept[-1]] in ("IN", "TO", "CC", "DT"):
        return None
    before = np.searchsorted(kept, range(len(tree.words) + 1)).tolist()
    inner = [
        (label, before[first], before[end])
        for label, first, end in tree.spans
        if start <= first and end <= predicate[2] and before[first] < before[end]
        if first > predicate[1] or end <= predicate[1] or (first, label) == (predicate[1], "VP")
    ]
    # A phrase that is left with one child of its own kind merges with it.
    spans = tuple(dict.fromkeys([("S", 0, len(kept)), *inner]))
    return Flat(tuple(tree.words[at] for at in kept), tuple(tree.tags[at] for at in kept), spans)


def _lemma(tree: Flat, at: int) -> str:
    return english_lemma(tree.words[at], tree.tags[at])


def _third_person(lemma: str) -> str:
    return lemma + "es" if _HISSING.search(lemma) else _CONSONANT_AND_Y.sub("ie", lemma) + "s"


def _is_article(tree: Flat, at: int) -> bool:
    return tree.tags[at] == "DT" and tree.words[at].lower() in _ARTICLES


def _with_word(tree: Flat, at: int, word: str, tag: str) -> Flat:
    return Flat(
        (*tree.words[:at], word, *tree.words[at + 1 :]), (*tree.tags[:at], tag, *tree.tags[at + 1 :]), tree.spans
    )


def _capitalised(tree: Flat, places: Iterable[int]) -> Flat:
    """As in a title, short function words stay as they are. So do names such as mRNA."""
    words = list(tree.words)
    for at in places:
        if words[at].islower() and not (at and tree.tags[at] in ("IN", "TO", "CC", "POS") and len(words[at]) < 4):
            words[at] = words[at].capitalize()
    return tree._replace(words=tuple(words))
