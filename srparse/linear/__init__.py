"""The linear back end: its decoder, and the perceptron's training from a treebank."""

from srparse.linear.decoder import Decoder
from srparse.linear.epochs import ParserTraining
from srparse.linear.treebank import Treebank, check_data_files

__all__ = ["Decoder", "ParserTraining", "Treebank", "check_data_files"]
