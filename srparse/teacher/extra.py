"""Readies the libraries of the teacher extra."""

import os
from importlib.util import find_spec

from srbase import InputError, how_to_install


def _missing() -> list[str]:
    return [name for name in ("torch", "transformers", "safetensors") if not find_spec(name)]


def extra_is_installed() -> bool:
    return not _missing()


def require_extra() -> None:
    if missing := _missing():
        raise InputError(
            f"the neural parser needs {', '.join(missing)}. Install the teacher extra: {how_to_install('teacher')}"
        )
    # Torch's idle threads would otherwise spin on the cores that our int8 products need. It reads this on import.
    os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")
