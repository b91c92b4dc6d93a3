"""What two states must share to be merged (Huang and Sagae 2010): all that a feature reads, now or later."""

from collections.abc import Iterable

from srparse.features.atoms import plain_atoms
from srparse.features.templates import Template

# The span, which also fixes the queue; the head word; and all that legality reads.
SIGNATURE_FIELDS = ("s0.first", "s0.next", "s0.head", "s0.kind", "s1.kind", "s2.kind")


def signature_atoms(templates: Iterable[Template]) -> list[str]:
    found: set[str] = set()
    pending = [plain for template in templates for atom in template for plain in plain_atoms(atom)]
    while pending:
        atom = pending.pop()
        if atom in found or atom.startswith("q"):
            continue
        found.add(atom)
        base, *steps = atom.split(".")
        if base != "s0":
            # A shift pushes each item one place down.
            pending.append(".".join([f"s{int(base[1:]) - 1}", *steps]))
        if steps[0] in ("l", "r", "u"):
            # A reduction makes the top item a child. A missing child is known by its label.
            pending += [".".join(["s0", *steps[1:]]), f"{base}.{steps[0]}.c"]
    return sorted(found)
