"""Plumbing that all packages share: errors, files, checks, progress, threads and the shell of a command."""

from typing import TYPE_CHECKING

import lazy_loader

from srbase.atomic import (
    REPLACED_FOLDER,
    StrPath,
    is_partial,
    move_to_replaced,
    partial_name,
    remove,
    remove_partials_of,
    replacing,
    replacing_path,
    warn_of_replaced,
)
from srbase.blanks import BlankLimit
from srbase.changes import changed_while_read, unchanging
from srbase.checks import check_choice, check_fields, check_names, check_range, checked_changes, without_infinity
from srbase.container import Arrays, Format
from srbase.decoding import (
    MAX_LINE,
    Block,
    check_encoding,
    composed,
    fault_in,
    read_blocks,
    read_chunks,
    read_lines,
    read_text,
    size_of,
    start_of,
    whole_paragraphs,
)
from srbase.errors import CutOffError, InputError, how_to_install
from srbase.escaping import printable, spreadsheet_cell, xml_text
from srbase.guessing import Guesses
from srbase.pickling import forward_old_module, pickle_as_members_of
from srbase.platforms import read_ahead, shell_quoted, usable_cores, would_wait
from srbase.progress import Advance, ConsoleProgress, Progress
from srbase.streams import COMPRESSED, DAMAGE, Readable, Stream, as_cut_off, cut_off, decompressed
from srbase.threads import MAX_THREADS, ordered_map

# These load click, so they are imported on first use.
if TYPE_CHECKING:
    from srbase.command import Program, describe
else:
    __getattr__, _, _ = lazy_loader.attach(__name__, submod_attrs={"command": ["Program", "describe"]})

__all__ = [
    "COMPRESSED",
    "DAMAGE",
    "MAX_LINE",
    "MAX_THREADS",
    "REPLACED_FOLDER",
    "Advance",
    "Arrays",
    "BlankLimit",
    "Block",
    "ConsoleProgress",
    "CutOffError",
    "Format",
    "Guesses",
    "InputError",
    "Program",
    "Progress",
    "Readable",
    "StrPath",
    "Stream",
    "as_cut_off",
    "changed_while_read",
    "check_choice",
    "check_encoding",
    "check_fields",
    "check_names",
    "check_range",
    "checked_changes",
    "composed",
    "cut_off",
    "decompressed",
    "describe",
    "fault_in",
    "forward_old_module",
    "how_to_install",
    "is_partial",
    "move_to_replaced",
    "ordered_map",
    "partial_name",
    "pickle_as_members_of",
    "printable",
    "read_ahead",
    "read_blocks",
    "read_chunks",
    "read_lines",
    "read_text",
    "remove",
    "remove_partials_of",
    "replacing",
    "replacing_path",
    "shell_quoted",
    "size_of",
    "spreadsheet_cell",
    "start_of",
    "unchanging",
    "usable_cores",
    "warn_of_replaced",
    "whole_paragraphs",
    "without_infinity",
    "would_wait",
    "xml_text",
]
