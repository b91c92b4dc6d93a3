"""`srparse eval`, `compare` and `convert`: the commands that need no model."""

import dataclasses
import json
import sys
from collections import Counter

import click

from lexdeps import InputError
from srparse._cli import options, output
from srparse._io.sources import expand
from srparse._trees import scoring
from srparse._trees.heads import DEFAULT_HEADS, load_rules
from srparse._trees.tree import from_flat, read_located


def _tallies(gold: str, test: str, encoding: str | None) -> list[scoring.Tally]:
    tallies = scoring.tally_all(*(read_located(expand(name, "test"), encoding) for name in (gold, test)))
    if not tallies:
        raise InputError(f"{gold}: has no trees to score")
    return tallies


def _report(result: scoring.Scores | scoring.Comparison, as_json: bool) -> None:
    values = dataclasses.asdict(result)
    if as_json:
        print(json.dumps(values))
        return
    for name, value in values.items():
        print(f"{name:<17}{value:{'8d' if name == 'sentences' else '8.4f' if name == 'p_value' else '8.2f'}}")


@click.command("eval")
@click.argument("gold")
@click.argument("test")
@options.as_json
@options.encoding
def evaluate(gold: str, test: str, as_json: bool, encoding: str | None) -> None:
    """Score parses as EVALB does under COLLINS.prm, at any size.

    \b
        srparse parse -m model --from trees gold.mrg > parsed.trees
        srparse eval gold.mrg parsed.trees
    """
    _report(scoring.summarise(_tallies(gold, test, encoding)), as_json)


@click.command()
@click.argument("gold")
@click.argument("a")
@click.argument("b")
@options.as_json
@options.encoding
def compare(gold: str, a: str, b: str, as_json: bool, encoding: str | None) -> None:
    """Test whether B's F1 differs from A's.

    Prints B's lead, its 95% bootstrap interval, and a two-sided p-value by approximate randomisation.
    """
    _report(scoring.compare_tallies(_tallies(gold, a, encoding), _tallies(gold, b, encoding), seed=0), as_json)


@click.command()
@click.argument("trees", nargs=-1, required=True)
@click.option("--to", "target", type=click.Choice(output.FORMATS), default="brackets", show_default=True)
@options.heads
@options.encoding
def convert(trees: tuple[str, ...], target: str, heads: str | None, encoding: str | None) -> None:
    """Print a treebank in another form, without traces and function tags.

    \b
        srparse convert treebank/ --to conllu
        srparse convert one.mrg --to svg > one.svg
    """
    rules = load_rules(heads or DEFAULT_HEADS)
    unknown: Counter[str] = Counter()
    for _, flat in read_located(expand(trees), encoding):
        if target in ("conllu", "jsonl"):
            unknown += rules.unknown_labels([flat])
        sys.stdout.write(output.FORMATS[target](from_flat(flat, rules)))
    rules.warn_of(unknown)
