"""The transition systems, by the names that users choose them with."""

from srparse.transitions.base import TransitionSystem
from srparse.transitions.collapsed import Collapsed
from srparse.transitions.lr import Lr
from srparse.transitions.odd_even import OddEven
from srparse.transitions.standard import Standard

SYSTEMS: dict[str, type[TransitionSystem]] = {
    "standard": Standard,
    "odd-even": OddEven,
    "collapsed": Collapsed,
    "lr": Lr,
}
