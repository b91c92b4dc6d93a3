"""Feature templates, their compilation for the core, and weights: what taggers and the linear parser share."""

from srparse.features.atoms import is_analysed
from srparse.features.plan import compile_parser, compile_signature, compile_tagger
from srparse.features.templates import Template, read_parser_templates, read_tagger_templates, up_to_order
from srparse.features.weights import Weights, first_step, new_perceptron

__all__ = [
    "Template",
    "Weights",
    "compile_parser",
    "compile_signature",
    "compile_tagger",
    "first_step",
    "is_analysed",
    "new_perceptron",
    "read_parser_templates",
    "read_tagger_templates",
    "up_to_order",
]
