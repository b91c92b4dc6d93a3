"""The network's system. Phrases grow from the left, and get their labels only when they are whole.

    (S (NP the old cells) (VP grew))     shift  shift  join  shift  join-NP  shift-VP  join-S  finish

So the parser never guesses a label early, and every tree of n words takes 2n steps.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from srparse.transitions.actions import FINISH, SHIFT, Action, Op
from srparse.transitions.base import FALLBACK_LABEL, Kind, Role
from srparse.trees import ROOT, Flat


@dataclass(slots=True)
class _Growing:
    """A phrase of several words that lacks its last child."""

    chain: tuple[str, ...]
    start: int
    end: int
    head: int


def derive_from_left(tree: Flat, phrase_heads: Sequence[int] | None = None) -> list[Action]:
    """With the head words of the root and of each phrase, joins say which side the head is on. Else all say LEFT."""
    size = len(tree.words)
    chains: dict[tuple[int, int], tuple[str, ...]] = {}
    heads = {(0, size): phrase_heads[0] if phrase_heads else -1}
    for number, (label, start, end) in enumerate(tree.spans, 1):
        chains[start, end] = (*chains.get((start, end), ()), label)
        heads[start, end] = phrase_heads[number] if phrase_heads else -1
    coming = [
        _Growing(chains.get((start, end), (ROOT,)), start, end, head)
        for (start, end), head in reversed(heads.items())
        if end - start > 1
    ]
    actions = []
    growing: list[_Growing] = []
    for word in range(size):
        while coming and coming[-1].start == word:
            growing.append(coming.pop())
        actions.append(Action(Op.SHIFT, chain) if (chain := chains.get((word, word + 1))) else SHIFT)
        child_start = word
        # A first child has nothing to join.
        while growing and growing[-1].start < child_start:
            phrase = growing[-1]
            # Until its head has come, a phrase's latest child stands in for it.
            side = Op.RIGHT if phrase.head >= child_start else Op.LEFT
            if phrase.end > word + 1:
                actions.append(Action(side, temporary=True))
                break
            actions.append(Action(side, phrase.chain))
            child_start = growing.pop().start
    return [*actions, FINISH]


class LeftBranching:
    """The rules that make every derivation a well-formed tree."""

    steps_per_word = 2
    kinds_from_below = False

    def needed_actions(self, seen: Iterable[Action]) -> set[Action]:
        """Actions without which a search could reach a dead end."""
        can_join = any(action.binary and action.chain and not action.builds_root for action in seen)
        return {SHIFT, FINISH} if can_join else {SHIFT, FINISH, Action(Op.LEFT, (FALLBACK_LABEL,))}

    def kind_after(self, top: Kind, action: Action, /) -> Kind:
        if action == FINISH:
            return Kind(Role.FINISHED)
        if action.temporary:
            return Kind(Role.OPEN_BOTH_WAYS)
        return Kind(Role.WHOLE if action.builds_root else Role.COMPLETE)

    def top_allows(self, top: Kind, action: Action, queue_empty: bool) -> bool:
        if action.op == Op.SHIFT:
            return not queue_empty
        if action == FINISH:
            return queue_empty and top.role in (Role.COMPLETE, Role.WHOLE)
        # An unfinished phrase is nobody's child, and it needs a further word to finish it.
        return top.role == Role.COMPLETE and not (action.temporary and queue_empty)

    def second_allows(self, second: Kind, action: Action, queue_empty: bool) -> bool:
        if action.binary:
            return second.role in (Role.COMPLETE, Role.OPEN_BOTH_WAYS)
        return action != FINISH or second.role == Role.NOTHING

    def third_allows(self, third: Kind, action: Action, queue_empty: bool) -> bool:
        # The root spans the sentence.
        return not action.builds_root or (third.role == Role.NOTHING and queue_empty)
