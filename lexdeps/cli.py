"""The `lexdeps` command."""

from typing import get_args

import click

import lexdeps
from lexdeps.tables import Direction
from srbase import Program

_tables = click.argument("tables", type=click.Path())
_limit = click.option("-n", "--limit", type=click.IntRange(1), default=10, show_default=True, help="Words to list.")


@click.group(cls=Program)
@click.version_option(package_name="srparse")
def main() -> None:
    """Query tables of lexical dependencies."""


@main.command()
@_tables
@click.argument("words", nargs=-1, metavar="WORD WORD [WORD]")
def lookup(tables: str, words: tuple[str, ...]) -> None:
    """Print the bin and count of a pair or triple, in both directions.

    L: the first word is the head; R: the last is. NONE in the middle means no sibling.

    \b
        lexdeps lookup run/tables lack Pax6
        lexdeps lookup run/tables lack NONE Pax6
    """
    if len(words) not in (2, 3):
        raise click.UsageError("give two or three words")
    opened = lexdeps.load(tables)
    for direction in get_args(Direction):
        if len(words) == 2:
            pair = (words[0], words[1], direction)
            found, count = opened.bigram(*pair), opened.bigram_count(*pair)
        else:
            triple = (words[0], None if words[1] == "NONE" else words[1], words[2], direction)
            found, count = opened.trigram(*triple), opened.trigram_count(*triple)
        print(direction, found or "-", count, sep="\t")


@main.command()
@_tables
@click.argument("word")
@_limit
def heads(tables: str, word: str, limit: int) -> None:
    """List the words that WORD most often depends on."""
    for head, count in lexdeps.load(tables).heads(word, limit):
        print(head, count, sep="\t")


@main.command()
@_tables
@click.argument("word")
@_limit
def dependents(tables: str, word: str, limit: int) -> None:
    """List the words that most often depend on WORD."""
    for dependent, count in lexdeps.load(tables).dependents(word, limit):
        print(dependent, count, sep="\t")


@main.command()
@_tables
@click.option("-o", "--output", required=True, type=click.Path(), help="The SQLite file to create.")
def export(tables: str, output: str) -> None:
    """Write the tables as a SQLite file, to browse and query.

    \b
        lexdeps export run/tables -o tables.db
    """
    lexdeps.load(tables).to_sqlite(output)
