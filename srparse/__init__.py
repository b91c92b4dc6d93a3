"""A fast shift-reduce constituency parser. The names below are its whole public surface."""

from lexdeps import InputError
from srparse._parsing.parser import Parser, load
from srparse._parsing.result import Parse
from srparse._training.train import train
from srparse._trees.scoring import Comparison, Scores, compare, evaluate
from srparse._trees.tree import Dependency, Phrase, Tree, read_trees

__all__ = [
    "Comparison",
    "Dependency",
    "InputError",
    "Parse",
    "Parser",
    "Phrase",
    "Scores",
    "Tree",
    "compare",
    "evaluate",
    "load",
    "read_trees",
    "train",
]
