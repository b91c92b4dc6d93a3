"""Transition systems. Each is compiled to tables that the core's one beam search reads."""

from srparse._parsing.systems.base import TransitionSystem
from srparse._parsing.systems.collapsed import Collapsed
from srparse._parsing.systems.lr import Lr
from srparse._parsing.systems.odd_even import OddEven
from srparse._parsing.systems.standard import Standard

SYSTEMS: dict[str, type[TransitionSystem]] = {
    "standard": Standard,
    "odd-even": OddEven,
    "collapsed": Collapsed,
    "lr": Lr,
}
