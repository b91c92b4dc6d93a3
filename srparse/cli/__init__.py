"""The `srparse` command."""

import click

from srbase.command import Program
from srparse.cli.parse import parse
from srparse.cli.train import train
from srparse.cli.trees import compare, convert, evaluate


@click.group(cls=Program, commands=[train, parse, evaluate, compare, convert])
@click.version_option(package_name="srparse")
def main() -> None:
    """Train, run and score a shift-reduce constituency parser."""
