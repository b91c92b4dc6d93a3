"""The tags and actions that a network chooses from."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

from srbase import InputError
from srparse.text import tag_set
from srparse.transitions import (
    ACTIONS_A_LINE,
    Action,
    Automaton,
    LeftBranching,
    Op,
    compile_system,
    derive_from_left,
    phrase_heads_of,
)
from srparse.trees import Flat, HeadRules

_COVERED = 0.9995  # of the actions in the trees; the rarest chains cost time and are never chosen
_MAX_ACTIONS = 4096
_MAX_TAGS = 30_000


class Repertoire:
    def __init__(self, tags: Sequence[str], actions: Sequence[Action]) -> None:
        if len(actions) > _MAX_ACTIONS:
            raise InputError(f"the treebank's labels need {len(actions):,} actions; the limit is {_MAX_ACTIONS:,}")
        if len(tags) > _MAX_TAGS:
            raise InputError(f"the treebank has {len(tags):,} tags; the limit is {_MAX_TAGS:,}")
        self.tags, self.actions = list(tags), list(actions)
        self.tag_numbers = {tag: number for number, tag in enumerate(tags)}
        self._action_numbers: dict[Action, int | None] = {action: number for number, action in enumerate(actions)}

    @classmethod
    def of(cls, trees: Sequence[Flat], rules: HeadRules | None) -> "Repertoire":
        """With `rules`, the actions track heads, which look-ups in dependency tables need."""
        counts = Counter(action for derivation in _derive_all(trees, rules) for action in derivation)
        ranked = sorted(counts, key=lambda action: (-counts[action], action))
        running = accumulate(counts[action] for action in ranked)
        enough = next(kept for kept, total in enumerate(running, 1) if total >= _COVERED * counts.total())
        needed = sorted(LeftBranching().needed_actions(ranked[:enough]))
        actions = list(dict.fromkeys([*ranked[:enough], *needed]))
        # Scores cost time by the line, so the last one may as well be full.
        spare = [action for action in ranked[enough:] if action not in needed]
        return cls(tag_set(trees), actions + spare[: -len(actions) % ACTIONS_A_LINE])

    def together_with(self, other: "Repertoire") -> "Repertoire":
        return Repertoire(sorted({*self.tags, *other.tags}), list(dict.fromkeys([*self.actions, *other.actions])))

    @cached_property
    def automaton(self) -> Automaton:
        return compile_system(LeftBranching(), self.actions, padding=False)

    def derivations(self, trees: Sequence[Flat], rules: HeadRules | None) -> Iterator[list[int] | None]:
        """Each tree's actions by number; None for one that has a phrase which cannot be built."""
        known = self._action_numbers
        for derivation in _derive_all(trees, rules):
            numbers = [known[action] if action in known else self._nearest(action) for action in derivation]
            yield None if None in numbers else numbers  # type: ignore[misc]

    def _nearest(self, action: Action) -> int | None:
        """An unknown chain is learnt as its longest known part."""
        chain = action.chain
        parts = [
            chain[at : at + size] for size in range(min(len(chain), 4), 0, -1) for at in range(len(chain) - size + 1)
        ]
        candidates = [action._replace(chain=part) for part in parts]
        candidates += [Action(Op.SHIFT)] if action.op == Op.SHIFT else []
        number = next((self.actions.index(each) for each in candidates if each in self.actions), None)
        self._action_numbers[action] = number
        return number

    def stored(self) -> dict[str, Any]:
        return {"tags": self.tags, "actions": [[each.op.name, each.chain, each.temporary] for each in self.actions]}

    @classmethod
    def restored(cls, meta: dict[str, Any]) -> "Repertoire":
        return cls(meta["tags"], [Action(Op[op], tuple(chain), temporary) for op, chain, temporary in meta["actions"]])


def _derive_all(trees: Sequence[Flat], rules: HeadRules | None) -> Iterable[list[Action]]:
    return map(derive_from_left, trees, phrase_heads_of(trees, rules)) if rules else map(derive_from_left, trees)
