"""The systems that one treebank and one corpus give. Each is made when it is first asked for."""

from functools import cached_property
from pathlib import Path

from srparse.api import load_model
from srparse.resources import find_model
from srparse.settings import Settings
from srparse.text import fold_of, lines_of
from srparse.trees import brackets
from srpipe.adaptation.inputs import Inputs
from srpipe.adaptation.settings import LoopSettings
from srpipe.adaptation.trainer import Trainer
from srpipe.corpus import Conventions, Part, write_part
from srpipe.execution import Run, digest, storage
from srpipe.stages import Corpus, SharedModel, Teacher, batch_parts, mine_tables, parse_corpus

_FOLDS = 5


class Systems:
    def __init__(self, run: Run, settings: LoopSettings, inputs: Inputs, trees: int | None = None) -> None:
        """With `trees`, only the first so many are learnt from, by the teacher too."""
        self.run, self.settings, self.inputs = run, settings, inputs
        self._train = inputs.trees["train"][:trees]
        self._student, self._teaching = settings.parser_settings(), settings.teacher_settings()
        self._final = settings.final_settings()
        choices = max(
            each.tag_choices for each in (self._student, self._teaching, self._final) if isinstance(each, Settings)
        )
        self.trainer = Trainer(run, self._train, inputs.trees["dev"], self._student, choices)
        self.conventions = Conventions.of(self.trainer.rules, self.trainer.language)
        self._taggers: dict[str, Path] = {}
        self._tables: dict[tuple[str, bool], list[Path]] = {}

    @cached_property
    def baseline(self) -> Path:
        return self.parser("baseline", "supervised")

    @cached_property
    def teacher(self) -> Path | None:
        if not self.settings.raw:
            return None
        if self.settings.teacher_model:
            return Path(find_model(self.settings.teacher_model))
        if isinstance(self._teaching, Settings):
            return self.trainer.parser("train teacher", self._teaching, self.tagger("supervised"))
        return self.trainer.neural("train teacher", self._teaching, on_dev=not self.run.variant)

    @cached_property
    def corpus(self) -> Corpus:
        teacher = None
        if path := self.teacher:
            teacher = Teacher(SharedModel.publish(str(path), self.run.work), load_model(path).decoder.search)
        # Training sentences go too: table features would look better on them than on new text.
        trees = self.inputs.trees
        held_out = {f"in {split}": lines_of(trees[split]).split(b"\n")[:-1] for split in ("test", "dev", "train")}
        return parse_corpus(self.run, self.inputs.corpus, teacher, self.settings.corpus_settings(), held_out)

    @cached_property
    def final(self) -> Path:
        tables = self.tables(self.settings.tables_from, for_student=True)
        tagger = self.tagger(self.settings.tagger)
        return self.trainer.parser("train final", self._final, tagger, tables, auto=self._learnt)

    def parser(self, name: str, tagger: str, source: str | None = None, order: int = 3) -> Path:
        """A parser that learns from the gold trees alone, perhaps with tables of the trees in `source`."""
        tables = self.tables(source) if source else []
        return self.trainer.parser(f"train {name}", self._student, self.tagger(tagger), tables, order)

    def tagger(self, kind: str) -> Path:
        if kind not in self._taggers:
            parts = [] if kind == "supervised" else self.corpus.parts
            retagged_by = self.tagger("supervised") if kind == "self-trained" else None
            self._taggers[kind] = self.trainer.tagger(f"train {kind} tagger", parts, retagged_by)
        return self._taggers[kind]

    def tables(self, source: str, *, for_student: bool = False) -> list[Path]:
        """The tables; then, if the parser learns from trees that they count, the tables without each fold of those."""
        if (source, for_student) not in self._tables:
            folds = self._batches_by_fold(source)
            suffix = "" if source == self.settings.tables_from else f" {source} trees"

            def without(left_out: int | None, name: str) -> Path:
                kept = [batch for fold, batches in enumerate(folds) if fold != left_out for batch in batches]
                return mine_tables(self.run, kept, self.conventions, self.settings.min_count, suffix + name)

            jackknifed = source != "auto" or (for_student and any(self._learnt))
            held_out = [without(fold, f" without fold {fold + 1}") for fold in range(_FOLDS * jackknifed)]
            whole = self._tables.get((source, not for_student)) or [without(None, "")]
            self._tables[source, for_student] = [whole[0], *held_out]
        return self._tables[source, for_student]

    @cached_property
    def _folds(self) -> list[list[Part]]:
        """A part keeps its fold when text is added at the end."""
        return [self.corpus.parts[fold::_FOLDS] for fold in range(_FOLDS)]

    @property
    def _learnt(self) -> list[list[Part]]:
        return self._folds if self._final.auto_passes else []

    def _batches_by_fold(self, source: str) -> list[list[tuple[Part, ...]]]:
        folds = [batch_parts(parts) if parts and source != "gold" else [] for parts in self._folds]
        for fold, batches in enumerate(folds if source != "auto" else []):
            trees = [tree for index, tree in enumerate(self._train) if fold_of(index, len(self._train), _FOLDS) == fold]
            path = storage.join(self.run.work, "gold", f"{(key := digest(trees))}.parquet")
            words = write_part(path, "".join([brackets.write(tree) + "\n" for tree in trees]).encode(), {})
            batches.append((Part(path, key, words),))
        return folds
