"""Headlines and instructions that are made from ordinary trees."""

import numpy as np
import pytest
from hypothesis import given

from srparse import Tree
from srparse.network.terse_forms import as_headline, as_instruction, terse_forms
from srparse.trees import write
from tests.support import bracketed_trees

THE_JUDGE = "(NP (DT The) (NN judge))"
A_CLAIM = "(NP (DT a) (NN claim))"


def forms_of(make, tree):
    """All that it makes of the tree, without their roots."""
    rng = np.random.default_rng(0)
    found = (make(Tree(tree)._flat, rng) for _ in range(200))
    return {write(form).removeprefix("(TOP ")[:-1] for form in found if form}


@pytest.mark.parametrize(
    ("tree", "plain", "as_a_title"),
    [
        (
            f"(S {THE_JUDGE} (VP (VBD denied) {A_CLAIM} (PP (IN in) (NP (NN court)))) (. .))",
            "(S (NP (NN Judge)) (VP (VBZ denies) (NP (NN claim)) (PP (IN in) (NP (NN court)))))",
            "(S (NP (NN Judge)) (VP (VBZ Denies) (NP (NN Claim)) (PP (IN in) (NP (NN Court)))))",
        ),
        (
            f"(S (NP (NNS Judges)) (VP (VBP have) (VP (VBN thrown) (PRT (RP out)) {A_CLAIM})) (. .))",
            "(S (NP (NNS Judges)) (VP (VBP throw) (PRT (RP out)) (NP (NN claim))))",
            "(S (NP (NNS Judges)) (VP (VBP Throw) (PRT (RP Out)) (NP (NN Claim))))",
        ),
        (
            f"(S {THE_JUDGE} (VP (VBD was) (VP (VBN sacked))) (. .))",
            "(S (NP (NN Judge)) (VP (VBN sacked)))",
            "(S (NP (NN Judge)) (VP (VBN Sacked)))",
        ),
        (
            f"(S {THE_JUDGE} (VP (VBD dismissed) (NP {A_CLAIM} (SBAR (S (NP (PRP we)) (VP (VBD made)))))) (. .))",
            "(S (NP (NN Judge)) (VP (VBZ dismisses) (NP (NN claim))))",
            "(S (NP (NN Judge)) (VP (VBZ Dismisses) (NP (NN Claim))))",
        ),
    ],
)
def test_a_headline_is_in_the_present_and_has_no_articles_auxiliaries_or_later_clauses(tree, plain, as_a_title):
    assert forms_of(as_headline, tree) == {plain, as_a_title}


def test_an_instruction_is_a_verb_phrase_with_or_without_its_articles_and_a_full_stop():
    assert forms_of(as_instruction, "(S (NP (PRP She)) (VP (VBD froze) (NP (DT the) (NNS peas))) (. .))") == {
        "(S (VP (VB Freeze) (NP (NNS peas))) (. .))",
        "(S (VP (VB Freeze) (NP (NNS peas))))",
        "(S (VP (VB Freeze) (NP (DT the) (NNS peas))) (. .))",
        "(S (VP (VB Freeze) (NP (DT the) (NNS peas))))",
    }


@pytest.mark.parametrize(
    "tree",
    [
        f"(S {THE_JUDGE} (VP (VBZ is) (NP (DT a) (NN friend))) (. .))",
        "(S (NP (PRP She)) (VP (VBD saw) (NP (PRP it))) (. .))",
        f"(S {THE_JUDGE} (VP (VBD did)))",
        "(root (nsubj (det (DT The)) (NNS cells)) (VBD grew))",
    ],
)
def test_a_tree_without_a_suitable_clause_gives_neither(tree):
    assert terse_forms([Tree(tree)._flat] * 20, 1.0, np.random.default_rng(0)) == []


def test_the_forms_of_a_treebank_are_trees(treebank):
    forms = terse_forms([tree._flat for tree in treebank], 1.0, np.random.default_rng(0))
    assert len(forms) > 20
    assert [Tree(write(form))._flat for form in forms] == forms


@given(bracketed_trees)
def test_any_tree_may_be_given(text):
    tree = Tree(text.replace("(VB ", "(VBD "))._flat
    for form in terse_forms([tree], 1.0, np.random.default_rng(0)):
        assert Tree(write(form))._flat == form
