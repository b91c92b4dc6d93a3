"""Tables of word pairs and triples that were seen in a dependency relation (Zhu, Zhu & Wang 2013)."""

from lexdeps._base.errors import InputError
from lexdeps._bins import Bin
from lexdeps._tables import Tables, build, load

__all__ = ["Bin", "InputError", "Tables", "build", "load"]
