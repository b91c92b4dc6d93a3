"""Checks the relation rules against the treebanks' function tags, which the rules never see.

A word is right if it has one of the relations, and heads a phrase with the function tag in the gold tree.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import click

import srparse
from benchmarks.support import print_table
from srbase import read_lines
from srparse.cli import options
from srparse.resources import expand
from srparse.trees import Flat, brackets, from_flat


class Check(NamedTuple):
    name: str
    label: str  # a pattern for gold labels
    relations: tuple[str, ...]
    needs_head: bool = False


_SUBJECTS = ("nsubj", "nsubjpass", "csubj", "csubjpass", "expl")
CHECKS = (
    Check("Subject", r".*-SBJ\b", _SUBJECTS),
    Check("Subject, with its head", r".*-SBJ\b", _SUBJECTS, needs_head=True),
    Check("Predicate", r"(NP|ADJP)\b.*-PRD\b", ("attr", "acomp")),
    Check("Time", r"NP\b.*-TMP\b", ("tmod",)),
)


class Gold(NamedTuple):
    tree: srparse.Tree  # without function tags
    labels: list[str]  # of its phrases, with them


def read_gold(source: str) -> Iterator[Gold]:
    for path in expand(source):
        with open(path, "rb") as file:
            for _, tagged in brackets.read(read_lines(file, path, None), path, clean=lambda flat, _: flat):
                spans = tuple((brackets.category(label), start, end) for label, start, end in tagged.spans)
                if tagged.words:
                    yield Gold(from_flat(Flat(tagged.words, tagged.tags, spans)), [span[0] for span in tagged.spans])


def scores(check: Check, gold: Sequence[Gold], trees: Sequence[srparse.Tree]) -> tuple[int, float, float, float]:
    """The number of gold words, then precision, recall and F1."""
    wanted = found = right = 0
    for (gold_tree, labels), tree in zip(gold, trees, strict=True):
        phrases = zip(gold_tree.phrases(), labels, strict=True)
        tagged = {phrase.head for phrase, label in phrases if re.match(check.label, label)}
        truth, guessed = gold_tree.dependencies(), tree.dependencies()
        named = {at for at, dependency in enumerate(guessed) if dependency.relation in check.relations}
        wanted += len(tagged)
        found += len(named)
        right += sum(1 for at in tagged & named if not check.needs_head or truth[at].head == guessed[at].head)
    return wanted, 100 * right / (found or 1), 100 * right / (wanted or 1), 200 * right / (wanted + found or 1)


@click.command()
@click.argument("treebanks", nargs=-1)
@options.model
@click.option("--split", type=click.Choice(["dev", "test"]), default="dev", show_default=True)
@click.option("--gold-only", is_flag=True, help="Parse nothing.")
def main(treebanks: tuple[str, ...], model: str, split: str, gold_only: bool) -> None:
    """TREEBANKS are craft and masc, unless you name others."""
    rows = []
    for treebank in treebanks or ("craft", "masc"):
        gold = list(read_gold(f"{treebank}:{split}"))
        sources: dict[str, Sequence[srparse.Tree]] = {"gold": [each.tree for each in gold]}
        if not gold_only:
            sources["parsed"] = list(srparse.load(model).parse_many(each.tree.words for each in gold))
        for source, trees in sources.items():
            rows += [(treebank, source, check.name, *scores(check, gold, trees)) for check in CHECKS]
    print_table(["Treebank", "Trees", "Check", "Gold words", "Precision", "Recall", "F1"], rows)


if __name__ == "__main__":
    main()
