"""Crabbé's (2014) system: an LR(0) automaton licenses the actions.

    (S (NP Mice) ran)        shift NP    shift ghost    right-S

Each shift is followed by a unary reduction or a ghost one, so every tree of n words takes 3n - 1
steps. As in the paper the grammar generalises the treebank's, so that any sentence has a parse: it
tells temporary nodes apart, but any complete phrase may stand for any other.
"""

from collections.abc import Iterable
from typing import NamedTuple

from srparse.transitions.actions import FINISH, IDLE, Action, Op, unary_or_pass, with_unaries
from srparse.transitions.base import Kind, Role, TransitionSystem, kind_made_by

_WORD, _START = Kind(Role.NOTHING, "word"), Kind(Role.NOTHING, "start")
_COMPLETE = Kind(Role.COMPLETE)


class Rule(NamedTuple):
    parent: Kind
    children: tuple[Kind, ...]


Item = tuple[Rule, int]  # and how many of its children are on the stack


class Lr(TransitionSystem):
    """An item's phase is the automaton's state once that item is on the stack."""

    steps_per_word = 3
    kinds_from_below = True

    def __init__(self, treebank: Iterable[list[Action]]) -> None:
        seen = {action for tree in treebank for action in self.derive(tree)}
        actions = seen | self.needed_actions(seen) | self.needed_actions(())
        self._states, self._goto = lr0_automaton({rule for action in actions for rule in _rules_of(action)})

    def derive(self, binarised: list[Action]) -> list[Action]:
        steps = []
        for action, chain in with_unaries(binarised):
            steps += [action.under(chain)] if action.binary else [action, unary_or_pass(chain)]
        return [*steps, FINISH]

    def kind_after(self, below: Kind, action: Action) -> Kind:
        if action == FINISH or (action == IDLE and below.role == Role.FINISHED):
            return Kind(Role.FINISHED)
        return kind_made_by(action)._replace(phase=self.phase_after(below, action))

    def phase_after(self, below: Kind, action: Action) -> int:
        return self._goto.get((below.phase, _WORD if action.op == Op.SHIFT else kind_made_by(action)), 0)

    def phase_allows(self, top: Kind, action: Action) -> bool:
        if action.op == Op.SHIFT:
            return (top.phase, _WORD) in self._goto
        return any((rule, len(rule.children)) in self._states[top.phase] for rule in _rules_of(action))


def _rules_of(action: Action) -> list[Rule]:
    """The rules that the action reduces by."""
    if action.op == Op.SHIFT:
        return []
    if action == FINISH:
        return [Rule(_START, (_COMPLETE,)), Rule(_START, (Kind(Role.WHOLE),))]
    if not action.binary:
        return [Rule(_COMPLETE, (_WORD,))]
    parent, label = kind_made_by(action), action.chain[-1]
    heads = [_COMPLETE, Kind(Role.OPEN_BOTH_WAYS, label)]
    if action.op == Op.LEFT:
        return [Rule(parent, (head, _COMPLETE)) for head in heads]
    return [Rule(parent, (_COMPLETE, head)) for head in (*heads, Kind(Role.OPEN_LEFTWARD, label))]


def lr0_automaton(rules: set[Rule]) -> tuple[list[frozenset[Item]], dict[tuple[int, Kind], int]]:
    """The states, the first one initial, and the state that each symbol leads to from each."""
    expansions: dict[Kind, list[Item]] = {}
    for rule in rules:
        expansions.setdefault(rule.parent, []).append((rule, 0))

    def closure(kernel: list[Item]) -> frozenset[Item]:
        items, expanded = list(kernel), set()
        for rule, dot in items:  # grows as items are predicted
            if dot < len(rule.children) and rule.children[dot] not in expanded:
                expanded.add(rule.children[dot])
                items += expansions.get(rule.children[dot], [])
        return frozenset(items)

    states = [closure(expansions[_START])]
    numbers, goto = {states[0]: 0}, {}
    for number, state in enumerate(states):  # grows as states are found
        kernels: dict[Kind, list[Item]] = {}
        for rule, dot in state:
            if dot < len(rule.children):
                kernels.setdefault(rule.children[dot], []).append((rule, dot + 1))
        for symbol in sorted(kernels):
            following = closure(kernels[symbol])
            goto[number, symbol] = numbers.setdefault(following, len(states))
            if goto[number, symbol] == len(states):
                states.append(following)
    return states, goto
