"""The `srpipe` command. Beam is slow to import, so each command imports it only once it needs it."""

import click

from srbase import Program
from srparse.cli import options as parser_options
from srpipe.cli.corpus import parse
from srpipe.cli.data import fetch, status
from srpipe.cli.explore import explore
from srpipe.cli.loop import run
from srpipe.cli.mine import mine

__all__ = ["main"]


@click.group(cls=Program, commands=[run, parse, mine, explore, fetch, status])
@parser_options.version
def main() -> None:
    """Run resumable Apache Beam pipelines over corpora."""
