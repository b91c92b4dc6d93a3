"""Callers' tags that the model has never seen. They are kept in the tree, but cannot guide the parser."""

import warnings
from collections.abc import Collection, Iterable

from srparse.parsing.model import Model
from srparse.trees import escape

_TAGS_LISTED = 8


def unknown_tags(model: Model, tags: Iterable[str | None] | None) -> set[str]:
    given = {escape(tag) for tag in tags or () if tag}
    return given and given.difference(model.decoder.tags)


def warn_of_tags(unknown: Collection[str]) -> None:
    if unknown:
        listed = " ".join(sorted(unknown)[:_TAGS_LISTED]) + (" ..." if len(unknown) > _TAGS_LISTED else "")
        warnings.warn(
            f"the model has never seen {len(unknown):,} of the given tags ({listed}); "
            "they are kept, but their words are parsed by the model's own tags",
            stacklevel=3,
        )
