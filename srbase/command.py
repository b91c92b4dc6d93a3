"""What every command does with errors, warnings, closed pipes and Ctrl-C."""

import sys
import warnings
from typing import Any

import click

from srbase.errors import InputError
from srbase.escaping import printable
from srbase.platforms import die_of_closed_pipe, die_of_ctrl_c, is_closed_pipe, print_plain_utf8

# How Python and C++ say that the system refused a thread.
_NO_THREAD = ("can't start new thread", "Resource temporarily unavailable")


class Program(click.Group):
    """A group of commands that reports bad input in one line, never as a traceback."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs["context_settings"] = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
        super().__init__(*args, **kwargs)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        print_plain_utf8()
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_: click.echo(printable(f"Warning: {message}"), err=True)
                result = super().invoke(ctx)
            sys.stdout.flush()
        except KeyboardInterrupt:
            die_of_ctrl_c()
        except click.ClickException as error:
            error.message = printable(error.message)  # type: ignore[misc]
            raise
        except Exception as error:
            if is_closed_pipe(error):
                die_of_closed_pipe()
            if message := _message_for_user(error):
                raise click.ClickException(printable(message)) from error
            raise
        return result


def _message_for_user(error: Exception) -> str | None:
    """What to say of an error that the input or the machine caused. None for any other, which is a bug of ours."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError):
        return describe(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, RuntimeError) and any(sign in str(error) for sign in _NO_THREAD):
        return "out of memory for more threads; ask for fewer with --threads or --workers"
    return None


def describe(error: OSError) -> str:
    """The file and the cause, without the error's number."""
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename else cause
