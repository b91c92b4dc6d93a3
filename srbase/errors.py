"""The one error that means "fix your input", as opposed to "report a bug"."""


class InputError(ValueError):
    """A file, sentence or setting cannot be used. The message says where and why."""


class CutOffError(InputError):
    """A compressed file or an archive cannot be read to its end."""


def how_to_install(extra: str) -> str:
    """Advice for an error. The double quotes suit every shell, Windows' too."""
    return f'pip install ".[{extra}]" in a checkout, or with your wheel in place of the dot'
