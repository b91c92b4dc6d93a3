"""Chooses the student's scorer, by which of the two the user's flags and settings are meant for."""

from typing import NamedTuple

from srbase import InputError, how_to_install
from srparse.network import LINEAR, NETWORK, torch_is_installed
from srparse.training import LinearRecipe, NetworkRecipe
from srpipe.adaptation.settings import LoopSettings


class Choice(NamedTuple):
    scorer: str
    reason: str  # follows "because"


def choose_scorer(settings: LoopSettings) -> Choice:
    named, changes = settings.student.get("scorer") or settings.scorer, {**settings.parser, **settings.student}
    of_linear, of_network = LinearRecipe.setting_names(), NetworkRecipe.setting_names()
    network_flags = {"--init": settings.init, "--size": settings.size, "--network-tables": settings.network_tables}
    for_network = [flag for flag, given in network_flags.items() if given]
    for_network += [name for name in changes if name in of_network and name not in of_linear]
    linear_flags = {
        f"--preset {settings.preset}": settings.preset != "default",
        "--tagger": settings.tagger,
        f"--tables-from {settings.tables_from}": settings.tables_from != "auto",
        "--study": settings.study,
    }
    if named != NETWORK and not for_network:
        # Both scorers have these, with other meanings.
        linear_flags |= {"auto_passes=0": changes.get("auto_passes") == 0, "cutoff": "cutoff" in changes}
    for_linear = [flag for flag, given in linear_flags.items() if given]
    for_linear += [name for name in changes if name in of_linear and name not in of_network]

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
    return Choice(LINEAR, f"torch is not installed; for a student that learns more, {how_to_install('network')}")
