"""What every command does with errors, warnings, closed pipes and Ctrl-C."""

import io
import os
import signal
import sys
import warnings
from typing import Any, NoReturn

import click

from srbase.errors import InputError


class Program(click.Group):
    """A group of commands that reports bad input in one line, never as a traceback."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs["context_settings"] = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
        super().__init__(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        for stream in sys.stdout, sys.stderr:
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_: click.echo(f"Warning: {message}", err=True)
                result = super().invoke(ctx)
            sys.stdout.flush()
        except InputError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            _die_of(signal.SIGPIPE)
        except KeyboardInterrupt:
            _die_of(signal.SIGINT)
        except OSError as error:
            raise click.ClickException(describe(error)) from error
        except MemoryError as error:
            raise click.ClickException("out of memory") from error
        return result


def describe(error: OSError) -> str:
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename else cause


def _die_of(number: signal.Signals) -> NoReturn:
    """End as the shell expects, without waiting for worker threads."""
    signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)
    os._exit(128 + number)
