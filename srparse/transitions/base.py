"""What all transition systems share: the rules that make every derivation a well-formed tree."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from enum import IntEnum, auto
from typing import NamedTuple

from srparse.transitions.actions import FINISH, IDLE, SHIFT, Action, Op


class Role(IntEnum):
    NOTHING = auto()  # below the bottom of the stack
    WALL = auto()  # outside the required bracket that is being built
    FINISHED = auto()
    COMPLETE = auto()
    OPEN_BOTH_WAYS = auto()  # a temporary node that has taken only right modifiers
    OPEN_LEFTWARD = auto()  # a temporary node that has taken a left one
    WHOLE = auto()  # a root with several children


class Kind(NamedTuple):
    """All that legality needs to know of a stack item."""

    role: Role
    label: str = ""  # of an open node
    phase: int = 0  # each system's own


# In the order of the core's kNothing, kWall and kFinished.
FIXED_KINDS = (Kind(Role.NOTHING), Kind(Role.WALL), Kind(Role.FINISHED))

_OPEN = (Role.OPEN_BOTH_WAYS, Role.OPEN_LEFTWARD)
# For a treebank that never joins two words: its parser must still be able to.
FALLBACK_LABEL = "X"


def kind_made_by(action: Action) -> Kind:
    if action.temporary:
        return Kind(Role.OPEN_BOTH_WAYS if action.op == Op.LEFT else Role.OPEN_LEFTWARD, action.chain[0])
    return Kind(Role.WHOLE if action.builds_root else Role.COMPLETE)


class TransitionSystem(ABC):
    """A system is made from the binarised trees that it will be trained on."""

    steps_per_word: int
    # If true, `kind_after` and `phase_after` get the item under the new one, in place of the old top.
    kinds_from_below = False

    def __init__(self, treebank: Iterable[list[Action]]) -> None:  # noqa: B027
        """Most systems need nothing from the treebank."""

    @abstractmethod
    def derive(self, binarised: list[Action]) -> list[Action] | None:
        """The oracle: this system's actions for a tree, or None if it cannot build the tree."""

    @abstractmethod
    def phase_after(self, top: Kind, action: Action, /) -> int:
        """The phase of the item that the action leaves on top."""

    @abstractmethod
    def phase_allows(self, top: Kind, action: Action) -> bool:
        """The system's own condition, beside those of well-formedness."""

    def needed_actions(self, seen: Iterable[Action]) -> set[Action]:
        """Actions without which a search could reach a dead end."""
        needed = {SHIFT, FINISH, IDLE}
        joins = [action for action in seen if action.binary]
        for action in joins:
            if action.builds_root:
                needed |= {action._replace(temporary=True), action._replace(temporary=False)}
            elif action.temporary:
                needed |= {Action(Op.LEFT, action.chain), Action(Op.RIGHT, action.chain)}
        if all(action.builds_root for action in joins):
            needed.add(Action(Op.LEFT, (FALLBACK_LABEL,)))
        return needed

    def kind_after(self, top: Kind, action: Action, /) -> Kind:
        if action == FINISH or (action.op == Op.PASS and top.role == Role.FINISHED):
            return Kind(Role.FINISHED)
        made = top if action == IDLE and top not in FIXED_KINDS else kind_made_by(action)
        return made._replace(phase=self.phase_after(top, action))

    def top_allows(self, top: Kind, action: Action, queue_empty: bool) -> bool:
        if top.role == Role.FINISHED:
            return action == IDLE
        if not self.phase_allows(top, action):
            return False
        if action.op == Op.SHIFT:
            # Right modifiers come first, so a node that has begun on its left ones must finish them.
            return not queue_empty and top.role != Role.OPEN_LEFTWARD
        if top.role in _OPEN and action.op != Op.PASS:
            # An open node is always the head, and keeps its label.
            return action.op == Op.RIGHT and action.chain[-1] == top.label
        if top.role == Role.WHOLE:
            return action.op in (Op.FINISH, Op.PASS)
        return top not in FIXED_KINDS and (queue_empty or action != FINISH)

    def second_allows(self, second: Kind, action: Action, queue_empty: bool) -> bool:
        if action == FINISH:
            return second.role == Role.NOTHING
        if not action.binary:
            return True
        if second.role in _OPEN:
            return action.op == Op.LEFT and action.chain[-1] == second.label
        return second.role == Role.COMPLETE

    def third_allows(self, third: Kind, action: Action, queue_empty: bool) -> bool:
        if action.builds_root:
            # The root spans the sentence: it starts at the bottom and stays open until the last word.
            return third.role == Role.NOTHING and action.temporary != queue_empty
        if action.temporary:
            # An open node needs something left to take: a word to its right or a whole item to its left.
            return third.role == Role.COMPLETE or (action.op == Op.LEFT and not queue_empty)
        return True
