"""Zhang and Clark's (2009) system: shift, unary and binary reductions, and finish."""

from collections.abc import Iterable
from itertools import groupby

from srparse.transitions.actions import FINISH, Action, Op
from srparse.transitions.base import Kind, TransitionSystem

# Longer chains are annotation accidents, and allowing them would slow every parse.
_MAX_UNARIES = 16


class Standard(TransitionSystem):
    """An item's phase is the number of unary reductions that it has had in a row."""

    def __init__(self, treebank: Iterable[list[Action]]) -> None:
        self._unaries = max((n for tree in treebank if (n := _longest_chain(tree)) <= _MAX_UNARIES), default=0)
        self.steps_per_word = 2 * (1 + self._unaries)

    def derive(self, binarised: list[Action]) -> list[Action] | None:
        return [*binarised, FINISH] if _longest_chain(binarised) <= self._unaries else None

    def phase_after(self, top: Kind, action: Action) -> int:
        return min(top.phase + 1, self._unaries) if action.op == Op.UNARY else 0

    def phase_allows(self, top: Kind, action: Action) -> bool:
        return top.phase < self._unaries if action.op == Op.UNARY else action.op != Op.PASS


def _longest_chain(actions: list[Action]) -> int:
    return max((len(list(run)) for op, run in groupby([action.op for action in actions]) if op == Op.UNARY), default=0)
