"""The `srparse` command."""

import click

from lexdeps._base.command import Program
from srparse._cli.parse import parse
from srparse._cli.train import train
from srparse._cli.trees import compare, convert, evaluate


@click.group(cls=Program, commands=[train, parse, evaluate, compare, convert])
@click.version_option(package_name="srparse")
def main() -> None:
    """Train, run and score a shift-reduce constituency parser."""
