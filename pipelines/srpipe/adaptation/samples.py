"""Chooses the few word sketches that the report shows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from itertools import islice
from typing import Any

from lexdeps import Sketch, Tables, sketches_of
from srparse.trees import Flat

_PARTS_OF_SPEECH = ("VERB", "NOUN", "ADJ")
_CANDIDATES = 50
_RELATIONS_A_ROLE = 2
_PARTNERS = 6


def sample_sketches(tables: Tables, treebank: Sequence[Flat]) -> list[dict[str, Any]]:
    """Of the commonest verbs, nouns and adjectives, the one of each that the treebank has least, for its count."""
    file, in_treebank = sketches_of(tables), Counter(word for tree in treebank for word in tree.words)

    def novelty(word: int) -> float:
        return file.count_of(word) / (1 + sum(in_treebank[form] for form in file.forms_of(word)))

    def most_novel(pos: str | None) -> list[int]:
        words = (word for word in file.commonest(pos) if file.words[word].isalpha())
        return sorted(islice(words, _CANDIDATES), key=novelty, reverse=True)

    # A language without relation rules has only its own tags.
    chosen = [word for pos in _PARTS_OF_SPEECH for word in most_novel(pos)[:1]]
    chosen = chosen or most_novel(None)[: len(_PARTS_OF_SPEECH)]
    return [_summary(tables.sketch(file.words[word], file.pos_of(word), limit=_PARTNERS)) for word in chosen]


def _summary(sketch: Sketch) -> dict[str, Any]:
    relations = [
        {"role": role, "name": name, **asdict(relation)}
        for role, by_name in (("head", sketch.as_head), ("dependent", sketch.as_dependent))
        for name, relation in islice(by_name.items(), _RELATIONS_A_ROLE)
    ]
    return {"word": sketch.word, "pos": sketch.pos, "count": sketch.count, "relations": relations}
