"""Parses dev and test with each system, and keeps the scores in the ledger."""

import time
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from srbase import replacing
from srparse.api import load_model
from srparse.evaluation import compare_tallies, summarise, tally_lines
from srparse.parsing import parse_gold
from srparse.trees import Flat, Language
from srpipe.corpus import sha256_of
from srpipe.execution import Run, digest, storage


class Scored(NamedTuple):
    trees: list[str]
    scores: dict[str, Any]
    seconds: float  # of processor time
    against_baseline: dict[str, float]


class Scorer:
    """The first system that it scores is the baseline."""

    def __init__(self, run: Run, split: str, gold: list[Flat], language: Language) -> None:
        self._run, self._split, self._gold, self._language = run, split, gold, language
        self._inputs = ["score", digest(gold), language.text]
        self._baseline: Scored | None = None

    def score(self, name: str, model: Path) -> Scored:
        checksum = sha256_of(model)
        step = self._run.step(
            f"score {name} on {self._split}",
            [*self._inputs, checksum],
            lambda path, _: storage.write_json(str(path), self._parse(model)),
            "trees",
        )
        found = Scored(*storage.read_json(str(step)))
        if not self._baseline:
            self._baseline, self._inputs = found, [*self._inputs, checksum]
        with replacing(self._run.folder / "parses" / f"{name}.{self._split}.trees") as file:
            file.write("".join(line + "\n" for line in found.trees).encode())
        values = found.scores | found.against_baseline | {"cpu_seconds": found.seconds}
        rows = [{"system": name, "split": self._split, "name": key, "value": value} for key, value in values.items()]
        self._run.ledger.record("metrics", rows)
        return found

    def _parse(self, model: Path) -> Scored:
        decoder, started = load_model(model).decoder, time.process_time()
        lines = parse_gold(decoder, self._gold, self._run.runner.settings.workers)
        seconds = time.process_time() - started
        tallies, gain = tally_lines(self._gold, lines, self._language), {}
        if self._baseline and self._split == "test":
            compared = compare_tallies(tally_lines(self._gold, self._baseline.trees, self._language), tallies, seed=0)
            gain = {name: getattr(compared, name) for name in ("difference", "low", "high", "p_value")}
        return Scored(lines, asdict(summarise(tallies)), seconds, gain)
