"""Spends a slow teacher's time on the sentences that a fast network is least sure of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from srparse.trees import read_written, write
from srpipe.corpus import Conventions, Part, joined_lines, parsed
from srpipe.execution import Run, Summary, Task
from srpipe.stages import Corpus, CorpusParser, without_labels

_SENTENCE = np.dtype([("sureness", float), ("words", int), ("part", int), ("row", int)])
_ALL, _TAUGHT = ".part", ".taught"


class Chosen(NamedTuple):
    """Some sentences of one part."""

    rows: tuple[int, ...]
    words: int


def choose_least_sure(parts: Sequence[Part], most_words: int) -> list[Chosen]:
    """For each part, its share of the sentences with the lowest log probability for a word."""
    kept = np.zeros(0, _SENTENCE)
    for number, part in enumerate(parts):
        table = part.read("score", "words")
        own = np.zeros(len(table), _SENTENCE)
        own["words"], own["part"], own["row"] = pc.list_value_length(table["words"]), number, np.arange(len(table))
        own["sureness"] = table["score"].to_numpy() / np.maximum(own["words"], 1)
        ranked = np.sort(np.concatenate([kept, own]), order=["sureness", "part", "row"])
        kept = ranked[np.cumsum(ranked["words"]) <= most_words]
    shares = (kept[kept["part"] == number] for number in range(len(parts)))
    return [Chosen(tuple(sorted(share["row"].tolist())), int(share["words"].sum())) for share in shares]


@dataclass(frozen=True)
class ParseAgain(Task):
    """Writes the part with the teacher's trees in place of the chosen ones, and a part of those alone."""

    stage = "teach"
    part: Part
    chosen: Chosen
    teacher: CorpusParser
    remove_labels: tuple[str, ...]
    conventions: Conventions

    def inputs(self) -> Any:
        teacher = self.teacher.as_input()
        return [self.part.fingerprint, self.chosen.rows, *teacher, self.remove_labels, self.conventions.as_input()]

    @property
    def size(self) -> int:
        return self.chosen.words

    @property
    def vectors_path(self) -> str:
        return self.teacher.vectors_path(self) if self.chosen.rows else ""

    def run(self) -> Summary:
        sentences, rows = self.part.read(*parsed.SCHEMA.names), np.array(self.chosen.rows, int)
        taught = sentences.take(rows)
        if len(rows):
            lines = joined_lines(pc.binary_join(taught["words"], " "))
            found = self.teacher.decode(lines, self.vectors_path)
            trees = [
                without_labels(read_written(line), self.remove_labels) for line in found.lines.decode().split("\n")[:-1]
            ]
            # A tree that has no root without those labels is not used, and the fast model's stays.
            usable = np.array([tree is not None for tree in trees])
            rows, taught = rows[usable], sentences.take(rows[usable])
            columns = {name: taught[name] for name in taught.column_names} | {"score": found.scores[usable]}
            taught = parsed.table_of(
                "".join(write(tree) + "\n" for tree in trees if tree).encode(), columns, self.conventions
            )
        order = np.arange(len(sentences))
        order[rows] = len(sentences) + np.arange(len(rows))
        parsed.write_table(self.path(_ALL), pa.concat_tables([sentences, taught]).take(order))
        return {"taught": parsed.write_table(self.path(_TAUGHT), taught)}


def parse_again(
    run: Run, corpus: Corpus, chosen: Sequence[Chosen], teacher: CorpusParser, conventions: Conventions
) -> tuple[list[Part], list[Part]]:
    """The corpus's parts with the teacher's trees in them, and for each a part of those trees alone."""
    tasks = [
        ParseAgain(run.work, part, share, teacher, source.remove_labels, conventions)
        for part, share, source in zip(corpus.parts, chosen, corpus.sources, strict=True)
    ]
    done = zip(tasks, run.stage("teach", tasks, "words"), strict=True)
    taught = [
        Part(task.path(_TAUGHT), f"{task.fingerprint}-taught", summary["taught"], vectors_path=task.vectors_path)
        for task, summary in done
    ]
    return [Part(task.path(_ALL), task.fingerprint, task.part.words) for task in tasks], taught
