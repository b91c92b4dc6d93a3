"""Options that several commands share."""

import tomllib
from collections.abc import Iterable
from typing import Any

import click

from srbase import MAX_THREADS, check_encoding, usable_cores
from srparse import _core
from srparse.documents import TEXT_FORMATS
from srparse.resources import DEFAULT_MODEL, MODEL_NAMES, built_in, find_model


def _checked_encoding(_context: click.Context, _option: click.Parameter, name: str | None) -> str | None:
    if name:
        check_encoding(name)
    return name


def _found_model(_context: click.Context, _option: click.Parameter, path: str) -> str:
    return str(find_model(path))


def _settings(_context: click.Context, _option: click.Parameter, assignments: Iterable[str]) -> dict[str, Any]:
    settings = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        if not equals:
            raise click.BadParameter(f"{assignment!r} is not NAME=VALUE")
        try:
            settings[name.strip()] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            settings[name.strip()] = text
    return settings


def given(**options: Any) -> dict[str, Any]:
    """The options that the user set."""
    return {name: value for name, value in options.items() if value is not None and value != ()}


version = click.version_option(
    package_name="srparse", message=f"%(prog)s, version %(version)s, with the {_core.vector_paths()[0]} kernels"
)
encoding = click.option(
    "--encoding", metavar="NAME", callback=_checked_encoding, help="Of input files, if not UTF-8 or UTF-16."
)
text_format = click.option("--format", type=click.Choice(TEXT_FORMATS), help="Default: by the file's name and start.")
text_field = click.option("--text-field", metavar="NAME", help="In JSON and tables. Default: text.")
id_field = click.option("--id-field", metavar="NAME", help="In JSON and tables. Default: id.")
keep_html = click.option(
    "--keep-html", is_flag=True, default=None, help="Leave the tags and entities in a text field as they are."
)
threads = click.option(
    "--threads", type=click.IntRange(1, MAX_THREADS), default=usable_cores, help="Default: all cores."
)
model = click.option(
    "-m",
    "--model",
    metavar="NAME|FILE",
    default=str(DEFAULT_MODEL),
    callback=_found_model,
    help=f"A model file, or one of {', '.join(MODEL_NAMES)}. Default: english.",
)
beam = click.option("--beam", type=click.IntRange(1, _core.MAX_BEAM), help="States kept at each step.")
cutoff = click.option(
    "--cutoff", type=click.FloatRange(0), help="Drop states this far behind the best; inf keeps the beam full."
)
language = click.option(
    "--language",
    metavar="NAME|FILE",
    help=f"How trees are read and scored: {', '.join(built_in('.language'))}, or a file.",
)
heads = click.option("--heads", metavar="NAME|FILE", help="A head table, induced or marked. Default: the language's.")
settings = click.option(
    "--set", "settings", metavar="NAME=VALUE", multiple=True, callback=_settings, help="Any training setting."
)
dry_run = click.option("--dry-run", is_flag=True, help="Train nothing; print the recipes as a settings file.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
