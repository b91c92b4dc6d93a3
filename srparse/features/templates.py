"""Reads files of feature templates: one template a line, its atoms separated by spaces."""

from collections.abc import Iterable

from srbase import InputError
from srparse.features.atoms import Program, table_order
from srparse.resources import content_lines, read_data

Template = tuple[str, ...]

# More would leave each weight too few of a score's 16 bits.
_MAX_TEMPLATES = 256


def read_parser_templates(name: str) -> list[Template]:
    return _read(name, ".features", for_tagger=False)


def read_tagger_templates(name: str, suffix: str = ".tagger") -> list[Template]:
    return _read(name, suffix, for_tagger=True)


def up_to_order(templates: Iterable[Template], order: int) -> list[Template]:
    """Without the templates that look up records of more than `order` words."""
    return [template for template in templates if max(map(table_order, template)) <= order]


def _read(name: str, suffix: str, *, for_tagger: bool) -> list[Template]:
    templates: dict[Template, None] = {}
    for number, line in content_lines(read_data(name, suffix)):
        template = tuple(line.split())
        try:
            for atom in template:
                Program(for_tagger).read_terms(atom)
        except ValueError as error:
            raise InputError(f"{name}, line {number}: {error}") from None
        templates[template] = None
    if not 0 < len(templates) <= _MAX_TEMPLATES:
        raise InputError(f"{name}: has {len(templates)} templates; it needs 1 to {_MAX_TEMPLATES}")
    return list(templates)
