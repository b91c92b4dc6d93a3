"""Jiang, Xiong and Liu's system: a unary chain is part of the action that builds the node under it.

    (S (NP Mice) (VP ran))        shift-NP    shift-VP    right-S

Every tree of n words takes 2n - 1 steps, at the price of many more actions.
"""

from srparse.transitions.actions import FINISH, Action, Op, with_unaries
from srparse.transitions.base import Kind, TransitionSystem


class Collapsed(TransitionSystem):
    steps_per_word = 2

    def derive(self, binarised: list[Action]) -> list[Action]:
        return [*(action.under(chain) for action, chain in with_unaries(binarised)), FINISH]

    def phase_after(self, top: Kind, action: Action) -> int:
        return 0

    def phase_allows(self, top: Kind, action: Action) -> bool:
        return action.op != Op.PASS
