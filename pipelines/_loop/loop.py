"""Baseline, teacher, parsed text, tables, new tagger, final parser; then the scores of each."""

import dataclasses
import os
from pathlib import Path
from typing import Any, NamedTuple

from lexdeps import InputError
from lexdeps._base.atomic import replacing
from pipelines._data.corpus import corpus_files
from pipelines._data.download import sha256_of
from pipelines._data.readers import Reader
from pipelines._engine import storage
from pipelines._engine.run import Run
from pipelines._engine.tasks import digest
from pipelines._loop.settings import LoopSettings
from pipelines._loop.trainer import Trainer
from pipelines._stages import parsed
from pipelines._stages.mine import batch_parts, mine, publish_tables
from pipelines._stages.models import SharedModel
from pipelines._stages.parse import Corpus, Teacher, parse_corpus
from srparse._io.sources import expand
from srparse._parsing.model import Model
from srparse._progress import Progress
from srparse._text.tagger import fold_of, lines_of
from srparse._training.epochs import parse_gold, score_lines
from srparse._training.treebank import check_data_files
from srparse._trees import brackets
from srparse._trees.brackets import Flat
from srparse._trees.heads import load_rules
from srparse._trees.tree import read_located

METRICS_VERSION = 1
_TABLE_FOLDS = 5


class Inputs(NamedTuple):
    files: dict[str, list[str]]
    trees: dict[str, list[Flat]]
    corpus: list[tuple[str, Reader]]


def find_inputs(settings: LoopSettings, progress: Progress, output: str) -> Inputs:
    """Before any work, so that a mistake in the last input does not cost the training."""
    files = {split: expand(getattr(settings, split), split) for split in ("train", "dev", "test")}
    corpus = corpus_files(
        settings.raw or settings.auto_trees, settings.reader(), progress, settings.max_words or None, output
    )
    for each in settings.parser_settings(), settings.teacher_settings():
        check_data_files(each)
    if settings.teacher_model:
        Model.load(settings.teacher_model)
    trees = {}
    for split, paths in files.items():
        trees[split] = [tree for _, tree in read_located(paths, settings.encoding or None) if tree.words]
        if not trees[split]:
            raise InputError(f"{', '.join(getattr(settings, split))}: has no trees")
    return Inputs(files, trees, corpus)


def run_loop(run: Run, settings: LoopSettings, inputs: Inputs) -> dict[str, Any]:
    """Returns what it writes to metrics.json."""
    for role, paths in inputs.files.items():
        rows = [{"role": role, "path": p, "bytes": os.path.getsize(p), "sha256": sha256_of(p)} for p in paths]
        run.ledger.record("inputs", rows)
    student, teaching = settings.parser_settings(), settings.teacher_settings()
    choices = max(student.tag_choices, teaching.tag_choices)
    trainer = Trainer(run, inputs.trees["train"], inputs.trees["dev"], student, choices)

    supervised = trainer.tagger("train tagger")
    models = {"baseline": trainer.parser("train baseline", student, supervised)}
    teacher = None
    if settings.raw:
        models["teacher"] = Path(settings.teacher_model or trainer.parser("train teacher", teaching, supervised))
        teacher = Teacher(
            SharedModel.publish(str(models["teacher"]), run.work), Model.load(models["teacher"]).decoder.search
        )
    corpus = _parse_unlabeled(run, settings, inputs, teacher)
    tables = _mine_tables(run, settings, corpus, inputs.trees["train"])

    taggers = {"supervised": supervised}
    for kind, retagged_by in ("self-trained", supervised), ("uptrained", None):
        if settings.steps or settings.tagger == kind:
            taggers[kind] = trainer.tagger(f"train {kind} tagger", corpus.parts, retagged_by)
        if settings.steps:
            name = f"{kind.replace('-', '_')}_tagger"
            models[name] = trainer.parser(f"train {name}", student, taggers[kind])
    tagger = taggers[settings.tagger]
    if settings.steps:
        models["bigrams"] = trainer.parser("train bigrams", student, tagger, tables, order=2)
    final = trainer.parser("train final", student, tagger, tables)
    models |= dict.fromkeys(["trigrams", "final"] if settings.steps else ["final"], final)

    metrics = {
        "version": METRICS_VERSION,
        "systems": _score(run, models, "test", inputs.trees["test"]),
        "dev": _score(run, models, "dev", inputs.trees["dev"]),
        "corpus": corpus.counts,
    }
    publish_tables(tables[0], run.folder / "tables")
    storage.copy(str(final), str(run.folder / "model"))
    for name in "baseline", "teacher":
        if name in models:
            storage.copy(str(models[name]), str(run.folder / "models" / name))
    storage.write_json(str(run.folder / "metrics.json"), metrics)
    return metrics


def _parse_unlabeled(run: Run, settings: LoopSettings, inputs: Inputs, teacher: Teacher | None) -> Corpus:
    # Training sentences go too: table features would look better on them than on new text.
    held_out = {f"in {split}": lines_of(inputs.trees[split]).split(b"\n")[:-1] for split in ("test", "dev", "train")}
    corpus = parse_corpus(run, inputs.corpus, teacher, settings.corpus_settings(), held_out)
    parsed.publish(storage.join(run.shared, "parsed"), corpus.parts, {"counts": corpus.counts})
    return corpus


def _mine_tables(run: Run, settings: LoopSettings, corpus: Corpus, train: list[Flat]) -> list[Path]:
    """The tables; then, if they count gold trees, the tables without each fold of those."""
    rules = load_rules(settings.parser_settings().heads)
    auto = batch_parts(run, corpus.parts) if settings.tables_from != "gold" else []
    folds = []
    if settings.tables_from != "auto":
        for fold in range(min(_TABLE_FOLDS, len(train))):
            trees = [tree for index, tree in enumerate(train) if fold_of(index, len(train), _TABLE_FOLDS) == fold]
            path = storage.join(run.work, "gold", f"{(key := digest(trees))}.parquet")
            words = parsed.write_part(path, "".join([brackets.write(tree) + "\n" for tree in trees]).encode(), {})
            folds.append((parsed.Part(path, key, words),))
    return [
        mine(run, [*auto, *folds], rules, settings.min_count),
        *(
            mine(
                run, [*auto, *folds[:fold], *folds[fold + 1 :]], rules, settings.min_count, f" without fold {fold + 1}"
            )
            for fold in range(len(folds))
        ),
    ]


def _score(run: Run, models: dict[str, Path], split: str, gold: list[Flat]) -> dict[str, dict[str, Any]]:
    scores = {}
    for name, path in models.items():
        lines = parse_gold(Model.load(path).decoder, gold, run.runner.settings.workers)
        with replacing(run.folder / "parses" / f"{name}.{split}.trees") as file:
            file.write("".join(line + "\n" for line in lines).encode())
        scores[name] = dataclasses.asdict(score_lines(gold, lines))
        rows = [{"system": name, "split": split, "name": key, "value": value} for key, value in scores[name].items()]
        run.ledger.record("metrics", rows)
    return scores
