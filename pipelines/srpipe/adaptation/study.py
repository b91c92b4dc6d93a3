"""The experiments of Zhu, Zhu & Wang (2013) that go beyond one loop. Each gives models by name."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from srpipe.adaptation.gold import Gold
from srpipe.adaptation.inputs import Inputs
from srpipe.adaptation.lessons import Lessons
from srpipe.adaptation.linear import LinearModels, LinearStudent
from srpipe.adaptation.loop import Adapted, adapt, lessons_for
from srpipe.adaptation.mining import TableMiner
from srpipe.adaptation.settings import TABLE_SOURCES, LoopSettings
from srpipe.execution import Run

ORDERS = {"bigrams": 2, "trigrams": 3}
_TEXT_SHARES = (1 / 16, 1 / 4)
_TREEBANK_SIZES = (500, 2000)
# Each small treebank has a teacher of its own, which must parse the text anew.
_WORDS_FOR_SMALL_TREEBANKS = 400_000


# The points of the report's two curves. The ledger keeps each as a list, in this order.
class _TextPoint(NamedTuple):
    words: int
    model: str


class _TreebankPoint(NamedTuple):
    trees: int
    baseline: str
    final: str
    words: int


@dataclass(frozen=True)
class Study:
    run: Run
    settings: LoopSettings
    inputs: Inputs
    gold: Gold
    adapted: Adapted

    def steps(self) -> dict[str, Path]:
        """The linear parsers between the baseline and the final one: each new tagger, then bigrams, then trigrams."""
        models = {}
        for tagger in "self-trained", "uptrained":
            name = f"{tagger.replace('-', '_')}_tagger"
            models[name] = self._gold_parser(name, tagger, Lessons())
        for name, order in ORDERS.items():
            models[name] = self._gold_parser(
                name, self.settings.final_tagger, self._tables(self.settings.tables_from, order)
            )
        return models

    def linear_final(self) -> Path:
        """What the linear student would have made of the network's lessons."""
        adapted, student = self.adapted, LinearStudent(self.settings, self.adapted.linear)
        lessons = lessons_for(student, adapted.auto.to_learn, adapted.miner, self.settings.tables_from)
        return student.final(lessons, "linear_final")

    def by_tables(self) -> dict[str, Path]:
        """Linear parsers with tables of gold trees, of the teacher's, and of both."""
        models = {}
        for origin in TABLE_SOURCES:
            for kind, order in ORDERS.items():
                name = f"{origin}_{kind}"
                models[name] = self._gold_parser(name, "supervised", self._tables(origin, order))
        return models

    def by_text(self) -> dict[str, Path]:
        """Final parsers that learn from only the start of the corpus."""
        parts = self.adapted.auto.to_learn
        models, curve = {}, [_TextPoint(0, "baseline")]
        for count in sorted({round(share * len(parts)) for share in _TEXT_SHARES} - {0}):
            start = parts[:count]
            words = sum(part.words for part in start)
            run = replace(self.run, variant=f" with {words:,} words")
            student = LinearStudent(self.settings, LinearModels(run, self.settings, self.gold))
            miner = TableMiner(run, self.settings, self.gold, start)
            point = _TextPoint(words, f"final_{words}_words")
            models[point.model] = student.final(lessons_for(student, start, miner, self.settings.tables_from))
            curve.append(point)
        self.run.ledger.note({"by_text": [*curve, _TextPoint(_words_of(self.adapted), "final")]})
        return models

    def by_trees(self) -> dict[str, Path]:
        """The whole loop again from only the first trees of the treebank, which are all that its teacher sees too."""
        all_trees = len(self.gold.train)
        sizes = [size for size in _TREEBANK_SIZES if size < all_trees] if self.settings.raw else []
        models: dict[str, Path] = {}
        curve = []
        for size in sizes:
            small = self._adapt_from(size)
            point = _TreebankPoint(size, f"baseline_{size}_trees", f"final_{size}_trees", _words_of(small))
            models |= {point.baseline: small.baseline, point.final: small.final}
            curve.append(point)
        whole = _TreebankPoint(all_trees, "baseline", "final", _words_of(self.adapted))
        self.run.ledger.note({"by_trees": [*curve, whole]})
        return models

    def _gold_parser(self, name: str, tagger: str, lessons: Lessons) -> Path:
        """As in the paper, it trains on the gold trees alone."""
        linear, auto = self.adapted.linear, self.adapted.auto.to_learn
        return linear.parser(name, self.settings.parser_settings(), linear.tagger(tagger, auto), lessons)

    def _tables(self, origin: str, order: int) -> Lessons:
        return Lessons(tables=self.adapted.miner.for_training(origin, learns_auto_trees=False)._replace(order=order))

    def _adapt_from(self, trees: int) -> Adapted:
        settings = self.settings
        # Fewer trees need more passes.
        epochs = int(settings.teacher_settings().epochs * (len(self.gold.train) / trees) ** 0.25)
        small = replace(settings, teacher_model="", teacher={**settings.teacher, "epochs": epochs})
        gold = Gold.of(self.inputs, settings, most_trees=trees)
        inputs = self.inputs.within(_WORDS_FOR_SMALL_TREEBANKS)
        return adapt(replace(self.run, variant=f" on {trees:,} trees"), small, inputs, gold)


def _words_of(adapted: Adapted) -> int:
    return sum(part.words for part in adapted.auto.to_learn)
