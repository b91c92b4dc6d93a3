"""What the report shows beside the scores. Trees are analysed on dev; taggers, as in the paper, on test."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import lexdeps
from srparse.evaluation import breakdown, mistakes, tagging
from srparse.trees import Flat, brackets
from srpipe.adaptation.gold import Gold
from srpipe.adaptation.inputs import Inputs
from srpipe.adaptation.results import Results
from srpipe.adaptation.samples import sample_sketches
from srpipe.adaptation.scores import Scored

_LISTED = 12


def findings(inputs: Inputs, gold: Gold, results: Results, tables: Path) -> dict[str, Any]:
    found = {
        "trees": {split: len(each) for split, each in inputs.trees.items()},
        "sketches": sample_sketches(lexdeps.load(tables), gold.train),
    }
    if test := results.scored.get("test"):
        found |= _of_taggers(inputs.trees["test"], gold, test, results.student)
    if dev := results.scored.get("dev"):
        found |= _of_trees(gold, dev, results.student)
    return found


def _of_taggers(test: list[Flat], gold: Gold, scored: Mapping[str, Scored], student: str) -> dict[str, Any]:
    wanted = ("baseline", "self_trained_tagger", "uptrained_tagger", "teacher", student)
    tagged = {name: _parses(scored[name]) for name in wanted if name in scored}
    vocabulary = {word for tree in gold.train for word in tree.words}
    return {
        "unknown_words": {name: tagging.accuracy_outside(vocabulary, test, each) for name, each in tagged.items()},
        "confusions": tagging.changed_confusions(test, tagged["baseline"], tagged[student])[:_LISTED],
    }


def _of_trees(gold: Gold, scored: Mapping[str, Scored], student: str) -> dict[str, Any]:
    pair, punctuation = {name: _parses(scored[name]) for name in ("baseline", student)}, gold.language.punctuation
    return {
        "first_mistakes": {name: mistakes.first_mistakes(gold.dev, each, gold.rules) for name, each in pair.items()},
        "breakdown": {name: breakdown.f1_by_group(gold.dev, each, punctuation) for name, each in pair.items()},
        "changes": mistakes.changes(gold.dev, pair["baseline"], pair[student], punctuation),
    }


def _parses(scored: Scored) -> list[Flat]:
    return list(map(brackets.read_written, scored.trees))
