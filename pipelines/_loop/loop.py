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
from pipelines._stages.parsed import Part
from srparse._io.sources import expand
from srparse._parsing.model import Model
from srparse._progress import Progress
from srparse._settings import Settings
from srparse._text.tagger import fold_of, lines_of
from srparse._training.epochs import parse_gold, score_lines
from srparse._training.treebank import check_data_files
from srparse._trees import brackets
from srparse._trees.brackets import Flat
from srparse._trees.heads import load_rules
from srparse._trees.tree import read_located

METRICS_VERSION = 1
_FOLDS = 5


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
        if isinstance(each, Settings):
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
    choices = max(each.tag_choices for each in (student, teaching) if isinstance(each, Settings))
    trainer = Trainer(run, inputs.trees["train"], inputs.trees["dev"], student, choices)

    supervised = trainer.tagger("train tagger")
    models = {"baseline": trainer.parser("train baseline", student, supervised)}
    teacher = None
    if settings.raw:
        if settings.teacher_model:
            models["teacher"] = Path(settings.teacher_model)
        elif isinstance(teaching, Settings):
            models["teacher"] = trainer.parser("train teacher", teaching, supervised)
        else:
            models["teacher"] = trainer.neural("train teacher", teaching)
        teacher = Teacher(
            SharedModel.publish(str(models["teacher"]), run.work), Model.load(models["teacher"]).decoder.search
        )
    corpus = _parse_unlabeled(run, settings, inputs, teacher)
    auto = _in_folds(run, corpus.parts) if student.auto_passes else []
    tables = _mine_tables(run, settings, corpus.parts, auto, inputs.trees["train"])

    taggers = {"supervised": supervised}
    for kind, retagged_by in ("self-trained", supervised), ("uptrained", None):
        if settings.steps or settings.tagger == kind:
            taggers[kind] = trainer.tagger(f"train {kind} tagger", corpus.parts, retagged_by)
        if settings.steps:
            name = f"{kind.replace('-', '_')}_tagger"
            models[name] = trainer.parser(f"train {name}", student, taggers[kind])
    tagger = taggers[settings.tagger]
    if settings.steps:
        # Unless they count gold trees, the whole tables are as new to the treebank as to any text.
        for_gold = tables[:1] if settings.tables_from == "auto" else tables
        for name, order in ("bigrams", 2), ("trigrams", 3):
            models[name] = trainer.parser(f"train {name}", student, tagger, for_gold, order)
    models["final"] = final = trainer.parser("train final", student, tagger, tables, auto=auto)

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


def _in_folds(run: Run, parts: list[Part]) -> list[list[Part]]:
    """A part keeps its fold when text is added."""
    seniority = run.ledger.seniority([part.key for part in parts])
    return [[part for part in parts if seniority[part.key] % _FOLDS == fold] for fold in range(_FOLDS)]


def _mine_tables(
    run: Run, settings: LoopSettings, parts: list[Part], learnt: list[list[Part]], train: list[Flat]
) -> list[Path]:
    """The tables; then, if the parser learns from trees that they count, the tables without each fold of those."""
    rules = load_rules(settings.parser_settings().heads)
    folds: list[list[tuple[Part, ...]]] = [[] for _ in range(_FOLDS)]
    others = []
    if settings.tables_from != "gold":
        others = [] if learnt else batch_parts(run, parts)
        for batches, own in zip(folds, learnt, strict=False):
            batches += batch_parts(run, own) if own else []
    if settings.tables_from != "auto":
        for fold, batches in enumerate(folds):
            trees = [tree for index, tree in enumerate(train) if fold_of(index, len(train), _FOLDS) == fold]
            path = storage.join(run.work, "gold", f"{(key := digest(trees))}.parquet")
            words = parsed.write_part(path, "".join([brackets.write(tree) + "\n" for tree in trees]).encode(), {})
            batches.append((Part(path, key, words),))

    def tables(left_out: int | None, name: str) -> Path:
        kept = [batch for fold, batches in enumerate(folds) if fold != left_out for batch in batches]
        return mine(run, [*others, *kept], rules, settings.min_count, name)

    return [tables(None, ""), *(tables(fold, f" without fold {fold + 1}") for fold in range(_FOLDS) if any(folds))]


def _score(run: Run, models: dict[str, Path], split: str, gold: list[Flat]) -> dict[str, dict[str, Any]]:
    scores, gold_key = {}, digest(gold)
    for name, model in models.items():

        def parse(path: Path, _progress: Progress, model: Path = model) -> None:
            lines = parse_gold(Model.load(model).decoder, gold, run.runner.settings.workers)
            storage.write_json(str(path), {"trees": lines, "scores": dataclasses.asdict(score_lines(gold, lines))})

        step = run.step(f"score {name} on {split}", ["score", sha256_of(model), gold_key], parse, "trees")
        found = storage.read_json(str(step))
        with replacing(run.folder / "parses" / f"{name}.{split}.trees") as file:
            file.write("".join(line + "\n" for line in found["trees"]).encode())
        scores[name] = found["scores"]
        rows = [{"system": name, "split": split, "name": key, "value": value} for key, value in scores[name].items()]
        run.ledger.record("metrics", rows)
    return scores
