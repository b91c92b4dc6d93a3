import pytest

from srparse import Tree
from srparse.evaluation import breakdown, mistakes, tagging
from srparse.trees.heads import default_rules

HIGH = "(VP (VB see) (NP (NN mice)) (PP (IN with) (NP (NN eyes))))"
LOW = "(VP (VB see) (NP (NP (NN mice)) (PP (IN with) (NP (NNS eyes)))))"


def flats(*texts):
    return [Tree(text)._flat for text in texts]


@pytest.mark.parametrize(
    ("gold", "test", "kind"),
    [
        (HIGH, LOW, "shift or binary"),
        ("(S (NP (NN a)) (VB b))", "(S (NN a) (VB b))", "shift or unary"),
        ("(NP (NN a))", "(ADVP (NN a))", "unary label"),
        ("(NP (NN a) (NN b))", "(NML (NN a) (NN b))", "binary label"),
        ("(NP (NN a) (NN b) (NN c))", "(NP (NN a) (NP (NN b) (NN c)))", "complete or temporary node"),
    ],
)
def test_the_first_mistake_is_named(gold, test, kind):
    assert mistakes.first_mistakes(flats(gold, gold), flats(test, gold), default_rules()) == {kind: 1}


def test_f1_by_group():
    groups = breakdown.f1_by_group(flats(HIGH), flats(LOW), ())
    assert dict(groups["label"]) == pytest.approx({"NP": 80, "VP": 100, "PP": 100})
    assert dict(groups["span length"]) == pytest.approx({"1": 100, "2": 100, "3–5": 200 / 3})
    assert dict(groups["sentence length"]) == pytest.approx({"1–10": 800 / 9})
    # The parser's VP has two children and the gold one three.
    assert dict(groups["arity"]) == pytest.approx({"1": 100, "2": 80, "3": 0})


def test_tagging_errors_and_changed_trees():
    assert tagging.accuracy_outside({"see", "with"}, flats(HIGH), flats(LOW)) == 50
    assert tagging.changed_confusions(flats(HIGH), flats(LOW), flats(HIGH)) == [("NN", "NNS", 1, 0)]
    changed = mistakes.changes(flats(HIGH, HIGH), flats(LOW, HIGH), flats(HIGH, HIGH), ())
    assert (changed["better"]["count"], changed["worse"]["count"]) == (1, 0)
    assert changed["better"]["examples"] == [{"trees": [f"(TOP {LOW})", f"(TOP {HIGH})"], "errors": [1, 0]}]
