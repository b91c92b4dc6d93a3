"""The SQLite record of what was run in a folder. docs/formats.md lists its tables."""

import json
import sqlite3
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

import sqlite_utils

from srbase import InputError

FORMAT_VERSION = 1
# Arrow skips names that start with an underscore, so a folder of Parquet stays readable as a whole.
LEDGER_NAMES = ("ledger.sqlite", "_ledger.sqlite")

_TABLES: dict[str, tuple[dict[str, type], tuple[str, ...]]] = {
    "runs": (
        {"id": int, "command": str, "version": str, "settings": str, "status": str, "started": float, "ended": float},
        ("id",),
    ),
    "inputs": ({"run": int, "role": str, "path": str, "bytes": int, "sha256": str}, ("run", "role", "path")),
    "stages": (
        {"run": int, "name": str, "status": str, "unit": str, "total": float, "done": float, "reused": float}
        | {"started": float, "updated": float, "summary": str},
        ("run", "name"),
    ),
    "counts": ({"run": int, "unit": str, "outcome": str, "count": int}, ("run", "unit", "outcome")),
    "metrics": (
        {"run": int, "system": str, "split": str, "name": str, "value": float},
        ("run", "system", "split", "name"),
    ),
    "findings": ({"run": int, "name": str, "value": str}, ("run", "name")),
}


class Ledger:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        self.run = 0
        with self._using():
            self._db = sqlite_utils.Database(sqlite3.connect(path, timeout=30, check_same_thread=False))
            (found,) = self._db.execute("pragma user_version").fetchone()
        if found > FORMAT_VERSION:
            raise InputError(
                f"{path}: has format version {found}, but this release reads {FORMAT_VERSION}; upgrade srparse"
            )

    def begin(self, command: str, settings: Mapping[str, Any]) -> None:
        with self._using():
            for name, (columns, key) in _TABLES.items():
                self._db.create_table(name, columns, pk=key if len(key) > 1 else key[0], ignore=True)
            self._db.execute(f"pragma user_version = {FORMAT_VERSION}")
        self.run = max((row["id"] for row in self.rows("runs")), default=0) + 1
        row = {"id": self.run, "command": command, "version": version("srparse"), "settings": json.dumps(settings)}
        self._upsert("runs", [row | {"status": "running", "started": time.time()}])

    def end(self, status: str) -> None:
        self._upsert("runs", [{"id": self.run, "status": status, "ended": time.time()}])

    def record(self, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
        """Add or update rows of the current run."""
        self._upsert(table, [{"run": self.run, **row} for row in rows])

    def note(self, findings: Mapping[str, Any]) -> None:
        self.record("findings", [{"name": name, "value": json.dumps(value)} for name, value in findings.items()])

    def rows(self, table: str, run: int | None = None) -> list[dict[str, Any]]:
        with self._using():
            return list(
                self._db.table(table).rows_where("run = ?" if run else None, [run] if run else None, order_by="rowid")
            )

    def close(self) -> None:
        self._db.close()

    def _upsert(self, table: str, rows: Sequence[dict[str, Any]]) -> None:
        with self._using():
            self._db.table(table).upsert_all(rows, pk=_TABLES[table][1])

    @contextmanager
    def _using(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except sqlite3.Error as error:
            raise InputError(f"{self._path}: {error}") from error
