"""A tree in other notations. NLTK is imported only when it is needed."""

from itertools import accumulate
from typing import TYPE_CHECKING, Any

from srbase import InputError, printable
from srparse.trees import drawing
from srparse.trees.brackets import ROOT, Flat, children_of, escape, write

if TYPE_CHECKING:
    import nltk

    from srparse.trees.tree import Tree

# NLTK recurses, and no one could read a larger picture.
_MAX_DRAWN_DEPTH = 100
_MAX_DRAWN_WORDS = 1000
_MAX_DRAWN_LETTERS = 1000  # on one line of a word or label; NLTK before 3.10.4 needs a limit


def to_dict(tree: "Tree") -> dict[str, Any]:
    dependencies = tree.dependencies()
    morphology = {}
    if tree._rules.is_for_dependency_trees:
        morphology = {name: [getattr(word, name) for word in dependencies] for name in ("upos", "xpos", "feats")}
    return {
        "tree": str(tree),
        "words": list(tree.words),
        "tags": list(tree.tags),
        "lemmas": list(tree.lemmas),
        **morphology,
        "heads": [dependency.head for dependency in dependencies],
        "relations": [dependency.relation for dependency in dependencies],
        "phrases": [
            {"label": p.label, "start": p.start, "end": p.end, "head": p.head}
            | ({"offsets": list(p.offsets)} if p.offsets else {})
            for p in tree.phrases()
        ],
    }


def to_nltk(tree: Flat) -> "nltk.Tree":
    """The tree in NLTK's class, with parentheses escaped, since NLTK prints leaves as they are."""
    return _nltk_tree(tree._replace(words=tuple(map(escape, tree.words))))


def _nltk_tree(tree: Flat) -> "nltk.Tree":
    import nltk

    nodes = [nltk.Tree(label, []) for label in (ROOT, *(span[0] for span in tree.spans))]
    for node, children in zip(nodes, children_of(tree), strict=True):
        node.extend(nodes[c] if c >= 0 else nltk.Tree(tree.tags[~c], [tree.words[~c]]) for c in children)
    return nodes[0]


def can_draw(tree: Flat) -> bool:
    changes = [0] * (len(tree.words) + 1)
    for _, start, end in tree.spans:
        changes[start] += 1
        changes[end] -= 1
    return len(tree.words) <= _MAX_DRAWN_WORDS and max(accumulate(changes)) <= _MAX_DRAWN_DEPTH


def to_svg(tree: Flat) -> str:
    return drawing.to_svg(drawing.draw_tree(drawing.nodes_of(write(_drawable(tree)))))


def draw(tree: "Tree") -> drawing.Drawing:
    """A drawing of the phrases, or of the arcs of a dependency tree."""
    nodes = drawing.nodes_of(write(_drawable(tree._flat)))
    if drawing.is_dependency_tree(nodes):
        return drawing.draw_arcs(nodes, tree.dependencies())
    return drawing.draw_tree(nodes)


def to_pretty(tree: Flat) -> str:
    from nltk.tree import TreePrettyPrinter

    if not tree.words:
        return ""
    spans = tuple((printable(label), start, end) for label, start, end in _drawable(tree).spans)
    shown = Flat(tuple(map(printable, tree.words)), tuple(map(printable, tree.tags)), spans)
    return str(TreePrettyPrinter(_nltk_tree(shown)).text(unicodelines=True, maxwidth=_MAX_DRAWN_LETTERS))


def _drawable(tree: Flat) -> Flat:
    if not can_draw(tree):
        raise InputError(f"a tree of over {_MAX_DRAWN_WORDS:,} words or {_MAX_DRAWN_DEPTH} levels is too large to draw")
    return tree
