"""Tables of word pairs and triples that were seen in a dependency relation (Zhu, Zhu & Wang 2013)."""

from lexdeps.bins import Bin
from lexdeps.tables import Tables, build, load
from srbase.errors import InputError

__all__ = ["Bin", "InputError", "Tables", "build", "load"]
