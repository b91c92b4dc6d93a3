"""Transition systems. Each is compiled to tables that the core's one beam search reads."""

from srparse.transitions.actions import FINISH, Action, Op, binarise_all
from srparse.transitions.automaton import Automaton, compile_system, inventory
from srparse.transitions.systems import SYSTEMS

__all__ = ["FINISH", "SYSTEMS", "Action", "Automaton", "Op", "binarise_all", "compile_system", "inventory"]
