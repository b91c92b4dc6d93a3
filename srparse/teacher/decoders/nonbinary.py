"""The non-binary transition system and its oracles (Fernández-González & Gómez-Rodríguez 2018).

    (S (NP The public) (VP is (ADVP still) (ADJP cautious)) .)

    shift shift NP#2 shift shift ADVP#1 shift ADJP#1 VP#3 shift S#3 finish

Whatever is on the stack at the finish becomes the children of the root.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from srparse.trees import Span


class Transition(NamedTuple):
    label: str
    arity: int  # 0 for shift and finish


SHIFT, FINISH = Transition("shift", 0), Transition("finish", 0)
# So that a derivation ends whatever the network prefers.
MAX_UNARIES = 4


class Configuration:
    def __init__(self, words: int) -> None:
        self.words = words
        self.starts: list[int] = []  # of the items on the stack
        self.position = 0
        self.built: list[Span] = []
        self.unaries = 0
        self.finished = False

    def allows(self, transition: Transition) -> bool:
        if not transition.arity:
            return (self.position == self.words) == (transition == FINISH)
        return transition.arity <= len(self.starts) and (transition.arity > 1 or self.unaries < MAX_UNARIES)

    def apply(self, transition: Transition) -> None:
        self.unaries = self.unaries + 1 if transition.arity == 1 else 0
        if transition.arity:
            del self.starts[len(self.starts) - transition.arity + 1 :]
            self.built.append((transition.label, self.starts[-1], self.position))
        elif transition == SHIFT:
            self.starts.append(self.position)
            self.position += 1
        else:
            self.finished = True

    def spans(self) -> list[Span]:
        """In preorder: of a unary chain, the last one built comes first."""
        return sorted(self.built, key=lambda span: (-span[1], span[2]))[::-1]


def static_oracle(words: int, spans: Sequence[Span]) -> list[Transition]:
    """The transitions that build spans, which are in preorder."""
    state, transitions = Configuration(words), []
    pending = sorted(spans, key=lambda span: (-span[2], span[1]))
    while not state.finished:
        if pending and pending[-1][2] == state.position:
            label, start, _ = pending.pop()
            transitions.append(Transition(label, len(state.starts) - state.starts.index(start)))
        else:
            transitions.append(SHIFT if state.position < words else FINISH)
        state.apply(transitions[-1])
    return transitions


class DynamicOracle:
    """The loss of a configuration is the fewest brackets, missing or extra, of any tree that it can reach."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self._gold = Counter(reversed(spans))  # so the inner phrase of a unary chain comes first

    def loss(self, state: Configuration) -> int:
        built = Counter(state.built)
        unreachable = (self._gold - built).total() - (0 if state.finished else len(self._reachable(state)))
        return unreachable + (built - self._gold).total()

    def costs(self, state: Configuration, transitions: Sequence[Transition]) -> list[float]:
        """What each transition, if it is legal, adds to the loss.

        Half a bracket is added for building a unary chain out of order, which the loss cannot see.
        """
        arities = {start: arity for arity, start in enumerate(reversed(state.starts), 1)}
        lost = [0] * (len(arities) + 2)  # by the arity of the reduction
        due: dict[Transition, float] = {}
        due_count = 0
        for label, start, end in self._reachable(state):
            if arity := arities.get(start):
                lost[arity + 1] += 1
                if end == state.position:
                    due.setdefault(Transition(label, arity), 0.5 * any(other.arity == arity for other in due))
                    due_count += 1
        for arity in range(1, len(lost)):
            lost[arity] += lost[arity - 1]
        return [
            lost[min(each.arity, len(arities))] + due.get(each, 1) if each.arity else due_count for each in transitions
        ]

    def _reachable(self, state: Configuration) -> list[Span]:
        """The gold brackets that are not built yet, and still can be."""
        starts = set(state.starts)
        return [
            span
            for span in (self._gold - Counter(state.built)).elements()
            if span[1] >= state.position or (span[1] in starts and span[2] >= state.position)
        ]
