"""Compiles feature templates for the core.

A feature's key is `seed + sum(multiplier * atom)` in each of two 32-bit halves. The constants come
from the text of the template and its atoms, so stored weights do not depend on how templates are grouped.
"""

from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

from srparse import _core
from srparse.features.atoms import Program, Register
from srparse.features.scopes import SCOPES, Scope
from srparse.features.signature import SIGNATURE_FIELDS, signature_atoms
from srparse.features.templates import Template

_Key = tuple[str, int, dict[str, Register]]  # its name, its guard and its atoms
_TERMS_A_SUM = 4


def constant(name: str) -> int:
    """An atom's multiplier, or the seed of "[a template]": two odd 32-bit numbers."""
    if name.startswith("-"):
        high, low = divmod(constant(name[1:]), 1 << 32)
        return (1 << 32) - high << 32 | (1 << 32) - low
    return int.from_bytes(blake2b(name.encode(), digest_size=8).digest(), "little") | 1 << 32 | 1


def compile_tagger(templates: Sequence[Template]) -> _core.Plan:
    """One group, cached under the token's own place; so in effect it is not cached."""
    keys = Program(for_tagger=True)
    return _core.Plan(
        _spec(keys, [("token", 0, {"token": Register(0)})]), [(-1, _features(templates, for_tagger=True))]
    )


def compile_parser(templates: Sequence[Template], scopes: Sequence[Scope] = SCOPES) -> _core.Plan:
    needs = {template: _needs(template) for template in templates}
    everything = Scope(tuple(sorted(set().union(*needs.values()))))
    candidates = [scope for top in (*scopes, everything) for scope in top.innermost_first()]
    members: dict[Scope, list[Template]] = {scope: [] for scope in candidates}
    for template in templates:
        members[next(scope for scope in candidates if scope.fixes(needs[template]))].append(template)

    groups: list[tuple[int, Any]] = []
    keys, cache_keys = Program(for_tagger=False), []

    waiting = [(scope, -1) for scope in (*scopes, everything)]
    while waiting:
        scope, parent = waiting.pop(0)
        used = [child for child in scope.children if any(members[inner] for inner in child.innermost_first())]
        if members[scope] or len(used) > 1:
            fields = [*scope.fields, *(f"{name}_high" for name in scope.fields if name.endswith(".tree"))]
            cache_keys.append((f"scope {len(groups)}", 0, {name: keys.read_field(name) for name in fields}))
            waiting += [(child, len(groups)) for child in used]
            groups.append((parent, _features(members[scope], for_tagger=False)))
        else:
            # At the front, so that the groups without a parent all come first.
            waiting[:0] = [(child, parent) for child in used]
    if not groups:
        raise ValueError("there are no feature templates")
    return _core.Plan(_spec(keys, cache_keys), groups)


def compile_signature(templates: Sequence[Template]) -> _core.Plan:
    """A plan whose only key is equal for states that may be merged."""
    program = Program(for_tagger=False)
    registers = {name: program.read_field(name) for name in SIGNATURE_FIELDS}
    registers |= {atom: program.read(atom) for atom in signature_atoms(templates)}
    uncached = _spec(Program(for_tagger=False), [("state", 0, {"state": Register(0)})])
    return _core.Plan(uncached, [(-1, _spec(program, [("signature", 0, registers)]))])


def _needs(template: Template) -> set[str]:
    program = Program(for_tagger=False)
    for atom in template:
        program.read_terms(atom)
    return program.needs


def _features(templates: Sequence[Template], *, for_tagger: bool) -> Any:
    program, keys = Program(for_tagger), []
    for template in templates:
        program.guard = 0
        registers = {name: term for atom in template for name, term in program.read_terms(atom).items()}
        keys.append((" ".join(template), program.guard, registers))
    return _spec(program, keys)


def _spec(program: Program, keys: list[_Key]) -> Any:
    atoms = {atom: register for _, _, registers in keys for atom, register in registers.items()}
    products = [(constant(atom), program.place(register)) for atom, register in atoms.items()]
    numbers = {atom: number for number, atom in enumerate(atoms, 1)}
    partials, sums = [], []
    for name, guard, registers in keys:
        terms = [numbers[atom] for atom in registers]
        while len(terms) > _TERMS_A_SUM:
            partials.append((0, terms[:_TERMS_A_SUM], 0))
            terms = [*terms[_TERMS_A_SUM:], len(products) + len(partials)]
        sums.append((constant(f"[{name}]"), terms, guard))
    return list(program.loads), list(program.lookups), products, partials, sums
