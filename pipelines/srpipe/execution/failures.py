"""Carries the message of a worker's InputError or OSError to the driver, which prints it without a traceback.

Runners wrap a worker's exception in their own, keep only its text, and may escape that or cut it into lines. So the
message travels between two marks, percent-encoded as in a URL. It stays readable in a cluster's logs.
"""

import re
from urllib.parse import quote, unquote

from srbase import InputError, describe

_OPENING, _CLOSING = "<<cannot go on: ", ">>"
_MARKED = re.compile(f"{_OPENING}(.*?){_CLOSING}")


def message_of(error: InputError | OSError) -> str:
    return describe(error) if isinstance(error, OSError) else str(error)


def for_driver(message: str) -> RuntimeError:
    """The error for a worker to raise."""
    return RuntimeError(_OPENING + quote(message, safe=" /:;,()", errors="backslashreplace") + _CLOSING)


def from_runner(error: BaseException) -> InputError | None:
    """The error that a runner's stands for, if it carries a message of ours."""
    found = _MARKED.search(str(error))
    return InputError(unquote(found[1])) if found else None
