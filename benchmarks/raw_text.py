"""Token, sentence and bracket F1 from CRAFT's raw articles, beside the bracket F1 on gold tokens.

Everything is matched by character offsets, so a wrong token or sentence costs the brackets it touches.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

import srparse
from srparse.evaluation import scored_brackets
from srparse.resources import expand
from srparse.trees import COLLINS_PUNCTUATION

Offsets = list[tuple[int, int]]
_WRITTEN_AS = {"``": "``|[\"“'‘]", "''": "''|[\"”'’]"}
_NEARBY = 40  # characters that the annotators may have left out before a token


def align(trees: Sequence[srparse.Tree], text: str) -> Iterator[Offsets]:
    """Where each gold token is in the text. One that cannot be found gets an empty span, which matches nothing."""
    at = 0
    for tree in trees:
        offsets = []
        for index, word in enumerate(tree.words):
            pattern = re.compile(_WRITTEN_AS.get(word) or r"\s?".join(map(re.escape, word)))
            found = pattern.search(text, at, at + len(word) + _NEARBY if index else len(text))
            offsets.append(found.span() if found else (at, at))
            at = offsets[-1][1]
        yield offsets


def items(trees: Sequence[srparse.Tree], places: Sequence[Offsets], counted: list[int]) -> dict[str, Counter[object]]:
    """`counted` gives, for each offset, how many characters before it are not gold punctuation or space."""
    found: dict[str, Counter[object]] = {"tokens": Counter(), "sentences": Counter(), "brackets": Counter()}
    for tree, offsets in zip(trees, places, strict=True):
        found["tokens"].update(offsets)
        found["sentences"][offsets[0][0], offsets[-1][1]] += 1
        boundaries = [counted[start] for start, _ in offsets] + [counted[offsets[-1][1]]]
        found["brackets"].update(scored_brackets(((p.label, p.start, p.end) for p in tree.phrases()), boundaries))
    return found


@click.command()
@click.argument("model")
@click.option("--split", type=click.Choice(["dev", "test"]), default="dev", show_default=True)
def main(model: str, split: str) -> None:
    parser = srparse.load(model)
    matched, total = Counter[str](), Counter[str]()
    every_tree = []
    for trees_path, text_path in zip(expand(f"craft:{split}"), expand(f"craft:{split}-text"), strict=True):
        gold, text = list(srparse.read_trees(trees_path)), Path(text_path).read_text("utf-8")
        places, parses = list(align(gold, text)), parser.parse_text(text)
        counts = [False] * len(text)
        for tree, offsets in zip(gold, places, strict=True):
            for tag, (start, end) in zip(tree.tags, offsets, strict=True):
                counts[start:end] = [tag not in COLLINS_PUNCTUATION] * (end - start)
        counted = [0]
        for each in counts:
            counted.append(counted[-1] + each)
        expected = items(gold, places, counted)
        found = items(parses, [list(parse.offsets or ()) for parse in parses], counted)
        for name in expected:
            matched[name] += (expected[name] & found[name]).total()
            total[name] += expected[name].total() + found[name].total()
        every_tree += gold
    for name in matched:
        print(f"{name} from raw text: F1 {200 * matched[name] / total[name]:.2f}")
    on_gold_tokens = srparse.evaluate(every_tree, parser.parse_many(tree.words for tree in every_tree))
    print(f"brackets from gold tokens: F1 {on_gold_tokens.f1:.2f}")


if __name__ == "__main__":
    main()
