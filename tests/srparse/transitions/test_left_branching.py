from hypothesis import given

from srparse import Tree
from srparse.transitions import FINISH, Action, Op, derive_from_left
from tests.support import bracketed_trees


def rebuilt(words, tags, actions):
    """Each item of the stack is the text of its nodes."""
    stack, leaves = [], iter(f"({tag} {word})" for tag, word in zip(tags, words, strict=True))
    for action in actions[:-1]:
        text = next(leaves) if action.op == Op.SHIFT else " ".join([stack.pop(-2), stack.pop()])
        for label in reversed(action.chain):
            text = f"({label} {text})"
        stack.append(text)
    (text,) = stack
    return text if text.startswith("(TOP") else f"(TOP {text})"


@given(bracketed_trees)
def test_the_actions_rebuild_the_tree_in_two_steps_a_word(text):
    tree = Tree(text)
    actions = derive_from_left(tree._flat)
    assert (len(actions), actions[-1]) == (2 * len(tree), FINISH)
    assert rebuilt(tree.words, tree.tags, actions) == str(tree)


def test_with_heads_each_join_names_the_side_of_the_head_so_far():
    tree = Tree("(NP (DT the) (NNS cells) (ADVP (RB here)))")
    assert derive_from_left(tree._flat, phrase_heads=[1, 1, 2]) == [
        Action(Op.SHIFT),
        Action(Op.SHIFT),
        Action(Op.RIGHT, temporary=True),
        Action(Op.SHIFT, ("ADVP",)),
        Action(Op.LEFT, ("NP",)),
        FINISH,
    ]
