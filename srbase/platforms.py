"""All that differs between operating systems. docs/install.md says on which of them it has run."""

import errno
import io
import mmap
import os
import re
import select
import shlex
import signal
import sys
from contextlib import suppress
from typing import IO, NoReturn

_SECONDS_TO_WAIT_FOR_INPUT = 0.001
_STATUS_CONTROL_C_EXIT = -1073741510  # 0xC000013A, with which Windows ends a program at Ctrl-C
_STATUS_OF_SIGPIPE = 141


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def print_plain_utf8() -> None:
    """Make the standard outputs write the same bytes everywhere, whatever the code page or the locale."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def shell_quoted(text: str) -> str:
    """The text as one argument of a command that we suggest."""
    if sys.platform == "win32":
        # Cmd and PowerShell share no escape, so what either would act on between double quotes is left out.
        return '"' + re.sub('["“”„$`%]', "", text) + '"'
    return shlex.quote(text)


def mapped(file: io.BufferedReader) -> mmap.mmap:
    """The bytes of a file that is not empty, from the start of a page. The file may be replaced while they are held."""
    if sys.platform != "win32":
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    # Windows neither replaces nor deletes a mapped file, so each process has a copy.
    return copied_to_pages(file)


def copied_to_pages(file: io.BufferedReader) -> mmap.mmap:
    pages = mmap.mmap(-1, file.seek(0, os.SEEK_END))
    file.seek(0)
    file.readinto(pages)
    return pages


def read_ahead(path: str) -> None:
    """Have the disk start on a small file that is soon to be read, where the system takes such advice."""
    if sys.platform == "linux":
        with suppress(OSError):
            descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
            try:
                os.posix_fadvise(descriptor, 0, 0, os.POSIX_FADV_WILLNEED)
            finally:
                os.close(descriptor)


def would_wait(file: IO[bytes]) -> bool:
    """Whether a pipe or a terminal has no input ready."""
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        try:
            return not _winapi.PeekNamedPipe(msvcrt.get_osfhandle(file.fileno()))[0]
        except OSError as error:
            return not isinstance(error, BrokenPipeError)  # a console cannot be asked
    return not select.select([file], [], [], _SECONDS_TO_WAIT_FOR_INPUT)[0]


def is_closed_pipe(error: Exception) -> bool:
    """Whether the error says that the program which read our output has ended, as `head` does."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None and not sys.stdout.seekable()
    return isinstance(error, BrokenPipeError)


def die_of_closed_pipe() -> NoReturn:
    if sys.platform == "win32":
        os._exit(_STATUS_OF_SIGPIPE)
    _die_of(signal.SIGPIPE)


def die_of_ctrl_c() -> NoReturn:
    if sys.platform == "win32":
        os._exit(_STATUS_CONTROL_C_EXIT)
    _die_of(signal.SIGINT)


def _die_of(number: signal.Signals) -> NoReturn:
    """End as the shell expects, without waiting for worker threads."""
    signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)
    os._exit(128 + number)
