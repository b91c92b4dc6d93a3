"""The compiled search against the same search in plain Python."""

import math
import re
from collections import namedtuple
from functools import cache

import numpy as np
import pytest

import srparse
from lexdeps.keys import word_hash
from srparse import _core
from srparse.features.keys import constant
from srparse.transitions import SYSTEMS
from srparse.transitions.actions import Op
from tests.support import SAMPLE

pytestmark = pytest.mark.core

Node = namedtuple("Node", "c t head first next kind l r u ld rd", defaults=[None] * 5)
BLANK = -99
MISSING = Node(0, 0, BLANK, BLANK, BLANK, 0)
SENTENCES = [tree.words for tree in srparse.read_trees(SAMPLE / "test.trees")]


def weight_rows(weights, actions):
    """Fingerprint -> row, read as docs/formats.md describes the table."""
    rows = {}
    for bucket in weights.buckets.reshape(-1, 2, 8).tolist():
        for fingerprint, row in zip(bucket[0][:7], bucket[1][:7], strict=True):
            stored = weights.pool[row >> 6 :].view(np.int16)
            if row & 2:
                rows[fingerprint] = stored[:actions].astype(int)
            elif row:
                rows[fingerprint] = np.zeros(actions, int)
                entries = stored[: 2 * (row >> 2 & 15)]
                rows[fingerprint][entries[0::2]] = entries[1::2]
    return rows


class Reference:
    def __init__(self, parser, tables, words):
        self.decoder, self.tables, self.words = parser._model.decoder, tables, dict(enumerate(words))
        self.tags = dict(enumerate(self.decoder.tagger.numbers[tag] for tag in parser.tag(words)))
        self.rows = weight_rows(self.decoder.weights, self.decoder.automaton.size)

    def find(self, stack, address):
        """A node or a word's position. Raises LookupError for a missing child."""
        base, *steps = address.split(".")
        depth = int(base[1])
        if base[0] == "q":
            return stack[-1].next + depth
        found = stack[-1 - depth] if depth < len(stack) else MISSING
        for step in steps:
            if step in "lru" and getattr(found, step) is None:
                raise LookupError
            offsets = {"before": found.first - 1, "last": found.next - 1}
            found = offsets[step] if step in offsets else getattr(found, step)
        return BLANK if found is None else found

    def word(self, place):
        return self.words.get(place.head if isinstance(place, Node) else place)

    def value(self, stack, atom):
        if atom[0] in "LR":
            words = [None if a == "none" else self.word(self.find(stack, a)) for a in atom[2:-1].split(",")]
            look_up = self.tables.bigram if len(words) == 2 else self.tables.trigram
            return (words[0] and words[-1] and look_up(*words, atom[0])) or 0
        address, _, attribute = atom.rpartition(".")
        place = self.find(stack, address)
        if attribute == "w":
            return word_hash(self.word(place)) if self.word(place) else 0
        if attribute == "length":
            size = place.next - place.first if place.c else 0
            return size if size < 5 else min(3 + int(math.log2(size)), 8)
        if attribute == "balance":
            inside = [self.words.get(at) for at in range(place.first, place.next)]
            return np.sign(inside.count("(") - inside.count(")"))
        return getattr(place, attribute) if isinstance(place, Node) else self.tags.get(place, 0)

    def scores(self, stack):
        total = np.zeros(self.decoder.automaton.size, int)
        for template in self.decoder.weights.templates:
            try:
                terms = [(constant(atom) >> 32) * int(self.value(stack, atom)) for atom in template]
            except LookupError:
                continue
            total += self.rows.get(((constant(f"[{' '.join(template)}]") >> 32) + sum(terms)) % 2**32, 0)
        return total

    def apply(self, stack, action):
        automaton = self.decoder.automaton
        (op, label), top = automaton.actions.reshape(-1, 2)[action], stack[-1]
        below = {Op.SHIFT: "s0", Op.LEFT: "s2", Op.RIGHT: "s2"}.get(op, "s1")
        start = self.find(stack, below) if automaton.kinds_from_below and top.kind != 2 else top
        kind = automaton.kinds.reshape(-1, automaton.size)[start.kind, action]
        if op == Op.SHIFT:
            tag = self.tags[top.next]
            return (*stack, Node(label or len(automaton.chains) + tag, tag, top.next, top.next, top.next + 1, kind))
        if op == Op.UNARY:
            return (*stack[:-1], top._replace(c=label, kind=kind, l=None, r=None, u=top))
        if op in (Op.LEFT, Op.RIGHT):
            left = stack[-2]
            head = left._replace(rd=top.head) if op == Op.LEFT else top._replace(ld=left.head)
            return (
                *stack[:-2],
                head._replace(c=label, kind=kind, first=left.first, next=top.next, l=left, r=top, u=None),
            )
        return (*stack[:-1], top._replace(kind=kind))

    def last_scores(self, width, cutoff):
        """Of the last beam, best first. With a width of None, those of all derivations."""
        automaton, scale = self.decoder.automaton, self.decoder.weights.scale
        legal = automaton.legal.reshape(3, -1, 2, automaton.size)
        beam = [(0, (MISSING._replace(next=0),))]
        while any(stack[-1].kind != 2 for _, stack in (beam if automaton.padding else beam[:1])):
            candidates = []
            for score, stack in beam:
                kinds = [self.find(stack, f"s{depth}").kind for depth in range(3)]
                allowed = legal[range(3), kinds, int(stack[-1].next == len(self.words))].all(axis=0)
                scores = self.scores(stack) * (automaton.padding or kinds[0] != 2)
                candidates += [(score + scores[action], stack, action) for action in np.flatnonzero(allowed)]
            best = sorted(candidates, key=lambda candidate: -candidate[0])[:width]
            beam = [(score, self.apply(stack, a)) for score, stack, a in best if best[0][0] - score <= cutoff * scale]
        return [score / scale for score, _ in beam]


@pytest.fixture(scope="module")
def trained(treebank, tables, tmp_path_factory):
    @cache
    def train(name):
        settings = {"preset": name} if name == "paper" else {"system": name}
        return srparse.train(treebank, tmp_path_factory.mktemp(name) / "model", tables=tables, folds=2, **settings)

    return train


@pytest.mark.parametrize("name", ["paper", *SYSTEMS])
@pytest.mark.parametrize(("beam", "cutoff"), [(1, math.inf), (5, 20), (16, math.inf)])
def test_scores_equal_those_of_plain_python(trained, tables, name, beam, cutoff):
    parser = trained(name)
    for words in SENTENCES[:3]:
        expected = Reference(parser, tables, words).last_scores(beam, cutoff)[0]
        assert parser.parse(words, beam=beam, cutoff=cutoff).score == pytest.approx(expected, abs=1e-9)
        assert expected != 0


@pytest.mark.parametrize("name", SYSTEMS)
def test_every_system_learns_its_treebank_and_keeps_required_brackets(trained, treebank, name):
    parser = trained(name)
    assert srparse.evaluate(treebank, parser.parse_many(tree.words for tree in treebank)).f1 > 85
    for words in SENTENCES:
        for merge in False, True:
            for parse in parser.parse_kbest(words, 3, require=[("VP", 1, 3), ("NP", 2, 3)], merge=merge):
                assert {("VP", 1, 3), ("NP", 2, 3)} <= {phrase[:3] for phrase in parse.phrases()}


@pytest.mark.parametrize("name", SYSTEMS)
def test_merging_with_an_unbounded_beam_equals_exhaustive_search(name, tables, tmp_path):
    """With few labels all derivations can be listed, and with few features many states merge."""
    texts = ["(S (NN a) (S (VB b) (NN c) (NN a)))", "(S (S (NN c) (NN a)) (VB b))", "(S (NN a) (NN c) (VB b) (VB b))"]
    (tmp_path / "few.features").write_text("s0.c s1.c\ns0.w q0.w\ns1.t s0.r.c\ns1.l.w\nL(s1,s0) s0.t\n")
    settings = {"system": name, "features": tmp_path / "few.features", "prune": 0, "cutoff": math.inf}
    parser = srparse.train(map(srparse.Tree, texts), tmp_path / "model", tables=tables, epochs=3, **settings)
    for words in ["a", "b", "c"], ["b", "c", "a", "a", "b"], ["c", "a", "b", "a", "c", "b"]:
        every = Reference(parser, tables, words).last_scores(None, math.inf)
        merged, plain = (parser.parse_kbest(words, 20, beam=4095, merge=merge) for merge in (True, False))
        assert merged[0].score == pytest.approx(every[0], abs=1e-9)
        assert len(every) < 4095
        assert [parse.score for parse in merged] == [parse.score for parse in plain]


def test_a_forest_holds_more_trees_than_its_beam(trained):
    decoder, line = trained("odd-even")._model.decoder, " ".join(sum(SENTENCES[:4], ())).encode() + b"\n"
    narrow = decoder.search._replace(beam=16, cutoff=math.inf)
    plain, merged = (decoder.decode(line, narrow._replace(merge=merge), k=40) for merge in (False, True))
    assert plain.counts[0] <= 16 < merged.counts[0] == len(set(merged.lines.splitlines()))
    assert merged.scores.tolist() == sorted(merged.scores, reverse=True)


def test_the_paper_preset_has_the_papers_templates(trained):
    templates = trained("paper")._model.decoder.weights.templates
    assert (len(templates), sum(template[0][0] in "LR" for template in templates)) == (42 + 20, 20)


@pytest.fixture(params=["avx512", "avx2"])
def vector_path(request):
    if request.param not in _core.vector_paths():
        pytest.skip(f"this processor has no {request.param}")
    yield request.param
    _core.use_vector_path(_core.vector_paths()[0])


@pytest.mark.filterwarnings("ignore:no head rule")
@pytest.mark.parametrize("copies", [1, 3, 12], ids=["few actions", "some", "hundreds"])
def test_every_vector_path_trains_the_same_model_and_gives_the_same_trees(
    vector_path, copies, treebank, tables, tmp_path
):
    trees = [srparse.Tree(re.sub(r"\((.P) ", rf"(\g<1>{n % copies} ", str(tree))) for n, tree in enumerate(treebank)]
    results = []
    for path in "plain", vector_path:
        _core.use_vector_path(path)
        parser = srparse.train(trees, tmp_path / path, tables=tables, epochs=2, folds=2, tag_choices=3)
        parses = [parse for beam in (1, 16, 100) for parse in parser.parse_many(SENTENCES, beam=beam)]
        results.append(((tmp_path / path).read_bytes(), [(str(parse), parse.score) for parse in parses]))
    assert results[0] == results[1]
