"""Head tables, feature templates and other settings that are data, not code."""

import os
from pathlib import Path

from srbase import InputError, StrPath, read_text

_FOLDER = Path(__file__).parent
BUNDLED_MODEL = _FOLDER / "biomedical.model"
# Where the first release kept it. Pickled parsers and users' commands still name that place.
_OLD_BUNDLED_MODEL = "srparse/_data/biomedical.model"


def find_model(path: StrPath) -> StrPath:
    """The model file that a path stands for."""
    return BUNDLED_MODEL if Path(path).match(_OLD_BUNDLED_MODEL) and not os.path.exists(path) else path


def built_in(suffix: str) -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob(f"*{suffix}"))


def read_data(name: str, suffix: str) -> str:
    """The text of a built-in file, or of the user's own."""
    if name in built_in(suffix):
        return read_text(str(_FOLDER / (name + suffix)))
    if not os.path.isfile(name):
        raise InputError(f"{name}: no such file, nor one of the built-in {suffix[1:]}: {', '.join(built_in(suffix))}")
    return read_text(name)


def content_lines(text: str) -> list[tuple[int, str]]:
    """Numbered lines, without blank ones and comments."""
    stripped = (line.strip() for line in text.split("\n"))
    return [(number, line) for number, line in enumerate(stripped, 1) if line and not line.startswith("#")]
