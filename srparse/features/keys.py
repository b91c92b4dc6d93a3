"""Compiles the sums that make keys. Each record here is the core's of the same name, in `kernels/kernels.h`.

A key is `seed + sum(multiplier * atom)` in each of two 32-bit halves. The constants come from the text
of the template and its atoms, so stored weights do not depend on how templates are grouped.
"""

from collections.abc import Mapping, Sequence
from hashlib import blake2b
from typing import NamedTuple

from srparse.features.atoms import NO_GUARD, Load, Lookup, Program, Register

_TERMS_A_SUM = 4
_HALF = 1 << 32
_ODD_HALVES = _HALF + 1


class Key(NamedTuple):
    """A key to compile: a template's, or one that the core caches or merges by."""

    name: str
    atoms: Mapping[str, Register]
    guard: int = NO_GUARD


class Product(NamedTuple):
    multiplier: int
    register: int


class Sum(NamedTuple):
    seed: int
    terms: list[int]  # term 0 is zero; the products follow, and then the partial sums
    guard: int = NO_GUARD


class Code(NamedTuple):
    """What the core runs, in this order, to get some keys."""

    loads: list[Load]
    lookups: list[Lookup]
    products: list[Product]
    partials: list[Sum]
    keys: list[Sum]


def constant(name: str) -> int:
    """An atom's multiplier, or the seed of "[a template]": two odd 32-bit numbers. "-atom" has their negatives."""
    if name.startswith("-"):
        high, low = divmod(constant(name[1:]), _HALF)
        return (_HALF - high) * _HALF + (_HALF - low)
    return int.from_bytes(blake2b(name.encode(), digest_size=8).digest(), "little") | _ODD_HALVES


def compile_keys(program: Program, keys: Sequence[Key]) -> Code:
    """`program` has read the keys' atoms. An atom that several keys have is multiplied once."""
    atoms = {atom: register for key in keys for atom, register in key.atoms.items()}
    products = [Product(constant(atom), program.place(register)) for atom, register in atoms.items()]
    term_of = {atom: term for term, atom in enumerate(atoms, 1)}
    partials, sums = [], []
    for key in keys:
        terms = [term_of[atom] for atom in key.atoms]
        while len(terms) > _TERMS_A_SUM:
            partials.append(Sum(seed=0, terms=terms[:_TERMS_A_SUM]))
            partial_term = len(products) + len(partials)
            terms = [*terms[_TERMS_A_SUM:], partial_term]
        sums.append(Sum(constant(f"[{key.name}]"), terms, key.guard))
    return Code(list(program.loads), list(program.lookups), products, partials, sums)
