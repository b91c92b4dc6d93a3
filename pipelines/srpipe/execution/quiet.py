"""Keeps other libraries' log lines off the screen, for a while."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_logs(up_to: int = logging.CRITICAL) -> Iterator[None]:
    """Afterwards logging is as the caller had it, without the handler that Beam gives the root logger."""
    root = logging.getLogger()
    disabled, handlers = root.manager.disable, list(root.handlers)
    logging.disable(max(disabled, up_to))
    try:
        yield
    finally:
        logging.disable(disabled)
        for added in set(root.handlers) - set(handlers):
            root.removeHandler(added)
