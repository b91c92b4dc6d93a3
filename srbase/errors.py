"""The one error that means "fix your input", as opposed to "report a bug"."""


class InputError(ValueError):
    """A file, sentence or setting cannot be used. The message says where and why."""


class CutOffError(InputError):
    """A compressed file or an archive cannot be read to its end."""
