"""F1 by label, span length, sentence length and arity."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import accumulate

from srparse.evaluation.scoring import scored_brackets
from srparse.trees import Flat, Span, children_of

# The largest size in each band but the last.
_BANDS = {"span length": (1, 2, 5, 10, 20), "sentence length": (10, 20, 30, 40, 60), "arity": (1, 2, 3, 4)}
_LABELS = 10


def f1_by_group(
    gold: Sequence[Flat], test: Sequence[Flat], punctuation: Collection[str]
) -> dict[str, list[tuple[str, float]]]:
    """Precision is over the parser's brackets in a group, and recall over the gold ones: their arities may differ."""
    right: dict[bool, Counter[tuple[str, int | str]]] = defaultdict(Counter)
    total: dict[bool, Counter[tuple[str, int | str]]] = defaultdict(Counter)
    for trees in zip(gold, test, strict=True):
        places = [0, *accumulate(tag not in punctuation for tag in trees[0].tags)]
        for is_gold, tree, other in (True, *trees), (False, *trees[::-1]):
            unmatched = scored_brackets(other.spans, places)
            for span, children in zip(tree.spans, children_of(tree)[1:], strict=True):
                for bracket in scored_brackets([span], places):
                    groups = _groups(bracket, len(tree.words), len(children))
                    total[is_gold].update(groups)
                    right[is_gold].update(groups if unmatched[bracket] > 0 else ())
                    unmatched[bracket] -= 1

    def f1(group: tuple[str, int | str]) -> float:
        recall, precision = (right[is_gold][group] / (total[is_gold][group] or 1) for is_gold in (True, False))
        return 200 * recall * precision / (recall + precision or 1)

    labels = [group for group, _ in total[True].most_common() if group[0] == "label"][:_LABELS]
    found = {"label": [(str(group[1]), f1(group)) for group in labels]}
    for kind, ends in _BANDS.items():
        names = [f"{a + 1}" if a + 1 == b else f"{a + 1}–{b}" for a, b in zip((0, *ends), ends, strict=False)]
        bands = enumerate([*names, f"{ends[-1] + 1}+"])
        found[kind] = [(name, f1((kind, band))) for band, name in bands if total[True][kind, band]]
    return found


def _groups(bracket: Span, words: int, arity: int) -> list[tuple[str, int | str]]:
    label, start, end = bracket
    sizes = {"span length": end - start, "sentence length": words, "arity": arity}
    return [("label", label), *((kind, bisect_left(_BANDS[kind], size)) for kind, size in sizes.items())]
