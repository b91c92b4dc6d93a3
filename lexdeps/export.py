"""Copies the tables to SQLite, for browsing."""

import os
import sqlite3
from collections.abc import Mapping
from contextlib import closing

import sqlite_utils

from lexdeps.bins import Bin, Thresholds
from lexdeps.counts import Counts
from srbase import InputError, StrPath, replacing_path

FORMAT_VERSION = 1
_COLUMNS = {"bigrams": ["head", "dependent"], "trigrams": ["head", "dependent", "sibling"]}


def export(counts: Counts, thresholds: Mapping[str, Thresholds], path: StrPath) -> None:
    if os.path.exists(path):
        raise InputError(f"{path}: exists already; remove it or choose another name")
    with replacing_path(path) as partial:
        try:
            with closing(sqlite_utils.Database(partial)) as db:
                db.execute(f"pragma user_version = {FORMAT_VERSION}")
                for kind, words in _COLUMNS.items():
                    _copy(counts, kind, words, thresholds[kind], db)
        except sqlite3.OperationalError as error:
            raise OSError(None, str(error)) from error


def _copy(counts: Counts, kind: str, words: list[str], thresholds: Thresholds, db: sqlite_utils.Database) -> None:
    columns = {**dict.fromkeys(words, str), "direction": str, "count": int, "bin": str}
    table = db.create_table(kind, columns)
    for part in counts.scan(kind):
        values = part.to_pydict()
        arcs = (
            (first, last) if direction == "L" else (last, first)
            for first, last, direction in zip(values["first"], values["last"], values["direction"], strict=True)
        )
        bins = (Bin(code).name for code in thresholds.codes(part["count"].to_numpy()).tolist())
        rest = [values[name] for name in ("middle", "direction", "count") if name in values]
        # The library's own insert builds a dictionary for each row, and tables have millions.
        with db.atomic():
            db.conn.executemany(
                f"insert into {kind} values ({', '.join('?' * len(columns))})",
                ((*arc, *others) for arc, *others in zip(arcs, *rest, bins, strict=True)),
            )
    table.create_index(["head"])
    table.create_index(["dependent"])
