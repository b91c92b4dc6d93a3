"""The neural teacher. Only this package imports torch, and only once `require_extra` has passed."""

from importlib.util import find_spec

from srbase.errors import InputError


def require_extra() -> None:
    if missing := [name for name in ("torch", "transformers", "safetensors") if not find_spec(name)]:
        raise InputError(
            f"the neural parser needs {', '.join(missing)}. Install the teacher extra: in the checkout, "
            "pip install '.[teacher]'"
        )
