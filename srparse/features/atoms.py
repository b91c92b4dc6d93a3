"""Compiles the atoms of feature templates to loads from the core's records.

An atom is an address and an attribute, a table look-up, or an agreement; docs/architecture.md lists them.

    s0.c    s1.l.w    q2.t    s0.before.shape    w-1.suffix3    L(s1,s0)    R(s1,s0.ld,s0)    s0.morph1=s1.morph1
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from srparse import _core

_TOKEN = {name: offset for offset, name in enumerate(_core.TOKEN_FIELDS)}
_STATE = {name: offset for offset, name in enumerate(_core.STATE_FIELDS)}
_STRIDE = len(_TOKEN)

_TOKEN_ATTRIBUTES = {"w": "word", "t": "tag"} | {
    name: name for name in _TOKEN if name not in ("word", "word_high", "tag")
}
_BASE = re.compile(r"s[0-7]|q[0-3]|w-[1-4]|w[0-4]")
_LOOKUP = re.compile(r"([LR])\((.*)\)")
_NO_MIDDLE, _NONE = -1, -2
NO_GUARD = 0  # the register that a program starts from is never missing


class Load(NamedTuple):
    """Reads a field of the record that a register points at."""

    register: int
    offset: int


class Lookup(NamedTuple):
    """Queries the tables for the tokens in these registers."""

    first: int
    middle: int
    last: int


class _ItemAttribute(NamedTuple):
    field: str
    fixed_by: list[str]  # the fields of the item that determine it


class _WordStep(NamedTuple):
    link: str  # the item's field that points at a token
    offset: int  # from that token


_ITEM_ATTRIBUTES = {
    "c": _ItemAttribute("label", ["label"]),
    "w": _ItemAttribute("word", ["head"]),
    "t": _ItemAttribute("tag", ["tag"]),
    "doubt": _ItemAttribute("doubt", ["head", "tag"]),
    "length": _ItemAttribute("length", ["first", "next"]),
    "balance": _ItemAttribute("balance", ["first", "next"]),
}
_CHILDREN = {"l": "left", "r": "right", "u": "only"}
_WORDS = {
    "head": _WordStep("head", 0),
    "first": _WordStep("first", 0),
    "before": _WordStep("first", -1),
    "last": _WordStep("next", -1),
    "after": _WordStep("next", 0),
    "ld": _WordStep("left_dependent", 0),
    "rd": _WordStep("right_dependent", 0),
}


class Register(NamedTuple):
    """A loaded value, or the L (0) or R (1) bin of a look-up."""

    number: int
    bin_side: int | None = None


START = Register(0)  # the state, or in a tagger the token


class _Address(NamedTuple):
    register: int
    token_offset: int | None  # None for a stack item
    slot: str  # the stack item that it starts from
    in_child: bool


def table_order(atom: str) -> int:
    """2 if the atom looks up a bigram, 3 for a trigram, else 0."""
    return atom.count(",") + 1 if _LOOKUP.fullmatch(atom) else 0


def plain_atoms(atom: str) -> list[str]:
    """The addresses and attributes that fix the atom's value."""
    if match := _LOOKUP.fullmatch(atom):
        return [f"{path}.w" for path in match[2].split(",") if path != "none"]
    return atom.split("=")


def is_analysed(atom: str) -> bool:
    """Whether it reads a lemma or morphology."""
    return atom.rpartition(".")[2].startswith(("lemma", "morph"))


@dataclass
class Program:
    """Straight-line code that reads atoms. In a tagger it starts from a token, else from a state."""

    for_tagger: bool
    loads: dict[Load, int] = field(default_factory=dict)
    lookups: dict[Lookup, int] = field(default_factory=dict)
    # Fields of stack items, such as "s1.head", that fix the value of every atom read so far.
    needs: set[str] = field(default_factory=set)
    # The register of the last child read. A template does not fire if it is missing.
    guard: int = NO_GUARD

    def read_terms(self, atom: str) -> dict[str, Register]:
        """What the atom adds to a key, by the names of their multipliers. An agreement adds a difference."""
        left, agreement, right = atom.partition("=")
        return {atom: self.read(left), f"-{atom}": self.read(right)} if agreement else {atom: self.read(atom)}

    def read(self, atom: str) -> Register:
        if match := _LOOKUP.fullmatch(atom):
            return self._look_up(match[2].split(","), "LR".index(match[1]))
        path, _, attribute = atom.rpartition(".")
        address = self._address(path)
        if address.token_offset is None and attribute in _ITEM_ATTRIBUTES:
            name, needed = _ITEM_ATTRIBUTES[attribute]
            self._need(address, *needed)
            return Register(self._load(address.register, _STATE[name]))
        if attribute not in _TOKEN_ATTRIBUTES:
            raise ValueError(f"{atom!r} has no known attribute")
        if self.for_tagger and is_analysed(atom):
            raise ValueError(f"{atom!r}: words are analysed only after they are tagged")
        register, offset = self._token(address)
        if self.for_tagger and attribute == "t" and offset >= 0:
            raise ValueError(f"{atom!r}: only earlier words have a tag")
        return Register(self._load(register, offset * _STRIDE + _TOKEN[_TOKEN_ATTRIBUTES[attribute]]))

    def read_field(self, name: str) -> Register:
        slot, _, field_name = name.partition(".")
        return Register(self._load(self._address(slot).register, _STATE[field_name]))

    def place(self, register: Register) -> int:
        """Its index once all atoms are read: the bins follow the loads."""
        if register.bin_side is None:
            return register.number
        return 1 + len(self.loads) + 2 * register.number + register.bin_side

    def _load(self, register: int, offset: int) -> int:
        return self.loads.setdefault(Load(register, offset), len(self.loads) + 1)

    def _need(self, address: _Address, *fields: str) -> None:
        self.needs.update(f"{address.slot}.{name}" for name in (["tree"] if address.in_child else fields))

    def _address(self, path: str) -> _Address:
        base, *steps = path.split(".")
        if not _BASE.fullmatch(base) or (base[0] == "w") != self.for_tagger:
            raise ValueError(f"{path!r} must start with {'w-4 to w4' if self.for_tagger else 's0 to s7 or q0 to q3'}")
        address = _Address(0, int(base[1:]) if self.for_tagger else None, "s0", in_child=False)
        if base[0] == "q":
            address = self._word(address, "next", int(base[1:]))
        elif base[0] == "s":
            for _ in range(int(base[1:])):
                address = address._replace(register=self._load(address.register, _STATE["below"]), slot=base)
        for step in steps:
            if address.token_offset is not None or step not in _CHILDREN | _WORDS:
                raise ValueError(f"{path!r} cannot go on with {step!r}")
            if step in _WORDS:
                address = self._word(address, *_WORDS[step])
            else:
                self.guard = self._load(address.register, _STATE[_CHILDREN[step]])
                address = address._replace(register=self.guard, in_child=True)
        return address

    def _word(self, item: _Address, link: str, offset: int) -> _Address:
        self._need(item, link)
        return item._replace(register=self._load(item.register, _STATE[link]), token_offset=offset)

    def _token(self, address: _Address) -> tuple[int, int]:
        if address.token_offset is None:
            return self._token(self._word(address, "head", 0))
        return address.register, address.token_offset

    def _look_up(self, paths: list[str], side: int) -> Register:
        def token(path: str) -> int:
            register, offset = self._token(self._address(path))
            if offset or self.for_tagger:
                raise ValueError(f"{path!r} cannot be looked up in the tables")
            return register

        if len(paths) not in (2, 3):
            raise ValueError("a look-up takes two or three words")
        middle = _NO_MIDDLE
        if len(paths) == 3:
            middle = _NONE if paths[1] == "none" else token(paths[1])
        lookup = Lookup(token(paths[0]), middle, token(paths[-1]))
        return Register(self.lookups.setdefault(lookup, len(self.lookups)), side)
