"""Compiles feature templates to a plan for the core.

A plan has groups of templates. For each group it has code that gives the templates' keys, and a cache key:
states with equal cache keys have equal features in that group, so the core adds up their weights only once.
"""

from collections.abc import Sequence
from typing import NamedTuple

from srparse import _core
from srparse.features.atoms import NO_GUARD, START, Program
from srparse.features.groups import NO_PARENT, group_templates
from srparse.features.keys import Code, Key, compile_keys
from srparse.features.scopes import SCOPES, Scope
from srparse.features.signature import SIGNATURE_FIELDS, signature_atoms
from srparse.features.templates import Template


class _CompiledGroup(NamedTuple):
    parent: int
    features: Code


def compile_parser(templates: Sequence[Template], scopes: Sequence[Scope] = SCOPES) -> _core.Plan:
    groups = group_templates(templates, scopes)
    if not groups:
        raise ValueError("there are no feature templates")
    compiled = [_CompiledGroup(group.parent, _features(group.templates, for_tagger=False)) for group in groups]
    return _core.Plan(_cache_keys([group.scope for group in groups]), compiled)


def compile_tagger(templates: Sequence[Template]) -> _core.Plan:
    return _uncached_plan("token", _features(templates, for_tagger=True))


def compile_signature(templates: Sequence[Template]) -> _core.Plan:
    """A plan whose only key is equal for states that may be merged."""
    program = Program(for_tagger=False)
    atoms = {name: program.read_field(name) for name in SIGNATURE_FIELDS}
    atoms |= {atom: program.read(atom) for atom in signature_atoms(templates)}
    return _uncached_plan("state", compile_keys(program, [Key("signature", atoms)]))


def _features(templates: Sequence[Template], *, for_tagger: bool) -> Code:
    program, keys = Program(for_tagger), []
    for template in templates:
        program.guard = NO_GUARD
        atoms = {name: register for atom in template for name, register in program.read_terms(atom).items()}
        keys.append(Key(" ".join(template), atoms, program.guard))
    return compile_keys(program, keys)


def _cache_keys(scopes: Sequence[Scope]) -> Code:
    program, keys = Program(for_tagger=False), []
    for number, scope in enumerate(scopes):
        # The hash of an item's whole tree takes two fields.
        high_halves = [f"{name}_high" for name in scope.fields if name.endswith(".tree")]
        keys.append(Key(f"scope {number}", {name: program.read_field(name) for name in (*scope.fields, *high_halves)}))
    return compile_keys(program, keys)


def _uncached_plan(start: str, features: Code) -> _core.Plan:
    """One group. Its cache key is the place of the token or state that the code starts from, which no other has."""
    own_place = compile_keys(Program(for_tagger=False), [Key(start, {start: START})])
    return _core.Plan(own_place, [_CompiledGroup(NO_PARENT, features)])
