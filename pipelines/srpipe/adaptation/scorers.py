"""Which scorer the student has, and which of the user's settings are meant for which scorer."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from srbase import InputError, check_names
from srparse.network import LINEAR, NETWORK, NetworkSettings, torch_is_installed
from srparse.settings import Settings

_OF_LINEAR = [field.name for field in dataclasses.fields(Settings)]
_OF_NETWORK = [field.name for field in dataclasses.fields(NetworkSettings)]
# Both scorers have it, but in other units, so it never reaches both.
CUTOFF = "cutoff"


class Choice(NamedTuple):
    scorer: str
    reason: str  # follows "because"


def choose_scorer(named: str, for_linear: Sequence[str], for_network: Sequence[str]) -> Choice:
    """`named` is the user's own choice, if any. The lists name what was given that only one scorer has."""
    if for_linear and (named == NETWORK or for_network):
        other = "--scorer network" if named == NETWORK else for_network[0]
        raise InputError(f"{for_linear[0]} is for the linear student, but {other} asks for the network")
    if for_network and named == LINEAR:
        raise InputError(f"{for_network[0]} is for the network student, but --scorer linear asks for the linear one")
    if named:
        return Choice(named, "it was asked for")
    if for_network:
        return Choice(NETWORK, f"{for_network[0]} is for the network")
    if for_linear:
        return Choice(LINEAR, f"{for_linear[0]} is for the linear scorer")
    if torch_is_installed():
        return Choice(NETWORK, "torch is installed, and the network learns more from a teacher")
    return Choice(LINEAR, "torch is not installed; pip install '.[network]' gives a student that learns more")


def check_setting_names(changes: Mapping[str, Any]) -> None:
    check_names(changes, list(dict.fromkeys([*_OF_LINEAR, *_OF_NETWORK])))


def linear_part(changes: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in changes.items() if name in _OF_LINEAR}


def network_part(changes: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in changes.items() if name in _OF_NETWORK}
