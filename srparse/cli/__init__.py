"""The `srparse` command, and the options that `srpipe` shares with it."""

import click

from srbase import Program
from srparse.cli import options
from srparse.cli.measure import measure
from srparse.cli.options import as_json, given
from srparse.cli.parse import parse
from srparse.cli.search import search
from srparse.cli.subcorpus_options import by, where
from srparse.cli.train import train
from srparse.cli.trees import compare, convert, evaluate

__all__ = ["as_json", "by", "given", "main", "options", "where"]


@click.group(cls=Program, commands=[train, parse, evaluate, compare, convert, search, measure])
@options.version
def main() -> None:
    """Train, run and score a shift-reduce constituency parser, and search its trees."""
