"""The output formats of `parse` and `convert`."""

import json
import re
from collections.abc import Callable, Sequence

from srparse.parsing import Parse
from srparse.trees import Tree

# Valid in JSON, but many readers take them for the end of a line.
_LINE_BREAKS = re.compile("[\x85\u2028\u2029]")


def _json_line(record: object) -> str:
    return _LINE_BREAKS.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(record, ensure_ascii=False)) + "\n"


FORMATS: dict[str, Callable[[Tree], str]] = {
    "brackets": lambda tree: f"{tree}\n",
    "tokens": lambda tree: " ".join(tree.words) + "\n",
    "tagged": lambda tree: " ".join(map("/".join, zip(tree.words, tree.tags, strict=True))) + "\n",
    "jsonl": lambda tree: _json_line(tree.to_dict()),
    "conllu": Tree.to_conllu,
    "pretty": lambda tree: tree.pretty() + "\n",
    "svg": lambda tree: (tree.to_svg() if tree.words else "") + "\n",
}


def format_kbest(name: str, parses: Sequence[Parse]) -> str:
    """One sentence's list of trees."""
    if name == "jsonl":
        return _json_line(parses[0].to_dict() | {"kbest": [parse.to_dict() for parse in parses]})
    listed = [parse for parse in parses if parse.words]
    if name == "conllu":
        return "".join(f"# rank = {rank}\n# score = {p.score:.2f}\n{p.to_conllu()}" for rank, p in enumerate(listed, 1))
    return "".join(map(FORMATS[name], listed)) + "\n"
