import json

import pytest

import srparse
from srparse import Tree
from tests.support import SHARED, needs_shared, run

GOLD = "(S (NP (PRP We)) (VP (VBD gave) (PRT (RP up)) (NP (NP (NNS cells)) (PP (IN with) (NP (NN dye))))) (. .))"
# ADVP counts as PRT, the full stop's place does not matter, and the outer NP is missing.
TEST = "(S (NP (PRP We)) (VP (VBD gave) (ADVP (RB up)) (NP (NNS cells)) (PP (IN with) (NP (NN dye) (NN .)))))"


def test_scores_are_as_worked_out_by_hand():
    scores = srparse.evaluate([Tree(GOLD)] * 2, [Tree(TEST), Tree(GOLD)])
    assert (scores.precision, scores.recall, scores.exact, scores.sentences) == (100, 100 * 15 / 16, 50, 2)
    assert scores.f1 == pytest.approx(100 * 30 / 31)
    assert (scores.tag_accuracy, scores.tag_accuracy_all) == pytest.approx((100 * 11 / 12, 100 * 12 / 14))


def test_a_repeated_bracket_matches_once():
    scores = srparse.evaluate([Tree("(NP (NN a))")], [Tree("(NP (NP (NN a)))")])
    assert (scores.precision, scores.recall) == (50, 100)


def test_a_failed_parse_is_scored_not_skipped():
    scores = srparse.evaluate([Tree(GOLD)] * 2, [Tree("(())"), Tree(GOLD)])
    assert (scores.recall, scores.exact) == (50, 50)


@pytest.mark.parametrize("wrapper", ["{}", "( {} )", "(ROOT {})", "(TOP {})"])
def test_the_root_does_not_count(wrapper):
    assert srparse.evaluate([Tree(GOLD)], [Tree(wrapper.format(TEST))]).f1 == pytest.approx(100 * 14 / 15)


@pytest.mark.parametrize(
    ("parses", "message"),
    [([GOLD] * 2, "sentence 3 ("), ([GOLD, GOLD.replace("dye", "ink"), GOLD], "sentence 2 differs: word 6 is 'dye'")],
)
def test_the_first_sentence_that_differs_is_named(tmp_path, parses, message):
    (tmp_path / "gold").write_text("\n".join([GOLD] * 3))
    (tmp_path / "test").write_text("\n".join(parses))
    assert message in run("srparse", "eval", tmp_path / "gold", tmp_path / "test", status=1).stderr


def test_the_significance_test_matches_the_exact_one(tmp_path):
    # B is better on 4 sentences. Of the 16 ways to swap them, 2 give so large a gap.
    for name, trees in {"gold": [GOLD] * 10, "a": [TEST] * 4 + [GOLD] * 6}.items():
        (tmp_path / name).write_text("\n".join(trees))
    found = json.loads(run("srparse", "compare", "gold", "a", "gold", "--json", cwd=tmp_path).stdout)
    assert found["p_value"] == pytest.approx(2 / 16, abs=0.01)
    assert found["difference"] == pytest.approx(100 - 100 * 152 / 156)
    assert 0 < found["low"] < found["difference"] < found["high"]
    assert srparse.compare([Tree(GOLD)], [Tree(TEST)], [Tree(TEST)]).p_value == 1


@needs_shared
def test_each_sentence_of_evalbs_sample_gets_evalbs_scores():
    gold, test, results = (
        (SHARED / "evalb" / f"sample.{kind}").read_text().split("\n") for kind in ("gld", "tst", "rsl")
    )
    # The rest are errors to EVALB, or rely on sample.prm's own equivalences.
    for number in [*range(1, 8), 9, 10, 15, 21, 22, 23, 24]:
        row = results[number + 2].split()
        scores = srparse.evaluate([Tree(gold[number - 1])], [Tree(test[number - 1])])
        assert [f"{s:.2f}" for s in (scores.recall, scores.precision, scores.tag_accuracy)] == [*row[3:5], row[-1]]
