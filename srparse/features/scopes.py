"""Which parts of a state's score are cached, and by what.

States in a beam differ in little. A template goes into the smallest scope whose fields fix its
value, and the core caches each scope's summed weights under those fields. A scope's sum includes
its children's, so a hit spares those too. Scopes change the speed, never a score.
"""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Scope:
    fields: tuple[str, ...]
    children: tuple["Scope", ...] = ()

    def fixes(self, needs: set[str]) -> bool:
        return all(need in self.fields or self._implies(need) for need in needs)

    def _implies(self, need: str) -> bool:
        slot, _, name = need.partition(".")
        # An item ends where the one above it starts.
        above = f"s{int(slot[1:]) - 1}"
        return (
            f"{slot}.tree" in self.fields
            or (name in ("head", "tag", "label") and f"{slot}.item" in self.fields)
            or (name == "next" and f"{above}.first" in self.fields)
        )

    def innermost_first(self) -> Iterator["Scope"]:
        for child in self.children:
            yield from child.innermost_first()
        yield self


def _scope(fields: str, *children: Scope) -> Scope:
    """`s0` alone stands for the item's head word, tag and label."""
    return Scope(tuple(name if "." in name else f"{name}.item" for name in fields.split()), children)


# Each scope that a state asks costs about two probes, so a few broad ones beat many narrow ones.
SCOPES = (
    _scope("s1.tree s2 s3 s0.next", _scope("s0.next"), _scope("s1.tree s2 s3")),
    _scope("s0.tree"),
    _scope("s0 s1 s0.next s2.label", _scope("s0.head s0.tag s1.head s1.tag s0.next")),
)
