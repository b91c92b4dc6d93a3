"""What the report shows beside the scores. Trees are analysed on dev; taggers, as in the paper, on test."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import lexdeps
from srparse.evaluation import breakdown, mistakes, tagging
from srparse.trees import Flat, brackets
from srpipe.adaptation.gold import Gold
from srpipe.adaptation.inputs import Inputs
from srpipe.adaptation.samples import sample_sketches
from srpipe.adaptation.scores import Scored

_LISTED = 12


def findings(inputs: Inputs, gold: Gold, scored: Mapping[str, Mapping[str, Scored]], tables: Path) -> dict[str, Any]:
    trees, rules, punctuation = inputs.trees, gold.rules, gold.language.punctuation

    def parses(split: str, name: str) -> list[Flat]:
        return list(map(brackets.read_written, scored[split][name].trees))

    pair = {name: parses("dev", name) for name in ("baseline", "final")}
    wanted = ("baseline", "self_trained_tagger", "uptrained_tagger", "teacher", "final")
    tagged = {name: parses("test", name) for name in wanted if name in scored["test"]}
    vocabulary = {word for tree in trees["train"] for word in tree.words}
    return {
        "trees": {split: len(each) for split, each in trees.items()},
        "unknown_words": {
            name: tagging.accuracy_outside(vocabulary, trees["test"], each) for name, each in tagged.items()
        },
        "confusions": tagging.changed_confusions(trees["test"], tagged["baseline"], tagged["final"])[:_LISTED],
        "first_mistakes": {name: mistakes.first_mistakes(trees["dev"], each, rules) for name, each in pair.items()},
        "breakdown": {name: breakdown.f1_by_group(trees["dev"], each, punctuation) for name, each in pair.items()},
        "changes": mistakes.changes(trees["dev"], pair["baseline"], pair["final"], punctuation),
        "sketches": sample_sketches(lexdeps.load(tables), gold.train),
    }
