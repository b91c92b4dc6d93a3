"""Mi and Huang's (2015) system. Odd steps shift or join; even steps add a unary chain, or stay.

    (S (NP Mice) (VP ran))        shift NP    shift VP    right-S stay

Every tree of n words takes 4n - 2 steps, so the states in a beam are always comparable.
"""

from srparse.transitions.actions import FINISH, Action, Op, unary_or_pass, with_unaries
from srparse.transitions.base import Kind, TransitionSystem


class OddEven(TransitionSystem):
    """An item's phase is 1 until it has had its even step."""

    steps_per_word = 4

    def derive(self, binarised: list[Action]) -> list[Action]:
        return [*(step for odd, chain in with_unaries(binarised) for step in (odd, unary_or_pass(chain))), FINISH]

    def phase_after(self, top: Kind, action: Action) -> int:
        return int(action.op == Op.SHIFT or action.binary)

    def phase_allows(self, top: Kind, action: Action) -> bool:
        return (action.op in (Op.UNARY, Op.PASS)) == bool(top.phase)
