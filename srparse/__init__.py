"""A fast shift-reduce constituency parser. The names below are its whole public surface."""

from srbase.errors import InputError
from srparse.api import Parser, load, train
from srparse.evaluation.scoring import Comparison, Scores, compare, evaluate
from srparse.parsing.result import Parse
from srparse.trees.tree import Dependency, Phrase, Tree, read_trees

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
