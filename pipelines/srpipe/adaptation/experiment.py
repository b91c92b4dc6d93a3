"""All of `srpipe run`: the loop, any study of it, their scores, and the files that the run leaves."""

import os
from pathlib import Path
from typing import Any

from srbase import replacing
from srpipe.adaptation.abbreviations import with_abbreviations
from srpipe.adaptation.findings import findings
from srpipe.adaptation.gold import Gold
from srpipe.adaptation.inputs import Inputs
from srpipe.adaptation.loop import Adapted, adapt
from srpipe.adaptation.report import write_report
from srpipe.adaptation.scores import score_models, scores_by_source
from srpipe.adaptation.settings import LoopSettings
from srpipe.adaptation.study import Study
from srpipe.corpus import sha256_of
from srpipe.execution import Run, storage
from srpipe.stages import publish_tables

METRICS_VERSION = 1


def run_loop(run: Run, settings: LoopSettings, inputs: Inputs) -> dict[str, Any]:
    """Returns what it writes to metrics.json."""
    _record_inputs(run, inputs)
    gold = Gold.of(inputs.trees["train"], inputs.trees["dev"], settings.parser_settings())
    adapted = adapt(run, settings, inputs, gold)
    models = _models_to_score(Study(run, settings, inputs, gold, adapted))

    scored = {split: score_models(run, models, split, inputs.trees[split], gold.language) for split in ("test", "dev")}
    metrics = {
        "version": METRICS_VERSION,
        "systems": {name: each.scores for name, each in scored["test"].items()},
        "dev": {name: each.scores for name, each in scored["dev"].items()},
        "corpus": adapted.corpus.counts,
    }
    by_source = {
        split: scores_by_source(scored[split], sources, gold.language)
        for split in scored
        if len(sources := inputs.gold[split]) > 1
    }
    if by_source:
        metrics["by_source"] = by_source

    _publish(run, adapted, gold)
    storage.write_json(str(run.folder / "metrics.json"), metrics)
    run.ledger.note(findings(inputs, gold, scored, run.folder / "tables") | {"by_source": by_source})
    write_report(run.ledger, run.folder / "report.html")
    return metrics


def _record_inputs(run: Run, inputs: Inputs) -> None:
    for role, sources in inputs.gold.items():
        paths = [path for source in sources for path in source.files]
        rows = [{"role": role, "path": p, "bytes": os.path.getsize(p), "sha256": sha256_of(p)} for p in paths]
        run.ledger.record("inputs", rows)


def _models_to_score(study: Study) -> dict[str, Path]:
    """By name, in the order of the results."""
    adapted, settings = study.adapted, study.settings
    models = {"baseline": adapted.baseline}
    if adapted.teacher:
        models["teacher"] = adapted.teacher
    if settings.steps or settings.study:
        models |= study.steps()
    models["final"] = adapted.final
    if settings.study:
        models |= study.by_tables() | study.by_text() | study.by_trees()
    return models


def _publish(run: Run, adapted: Adapted, gold: Gold) -> None:
    folder = run.folder
    publish_tables(adapted.tables, folder / "tables")
    if adapted.teacher:
        with_abbreviations(run, adapted.final, adapted.corpus).save(folder / "model")
    else:
        storage.copy(str(adapted.final), str(folder / "model"))
    storage.copy(str(adapted.baseline), str(folder / "models" / "baseline"))
    if adapted.teacher:
        storage.copy(str(adapted.teacher), str(folder / "models" / "teacher"))
    with replacing(folder / "models" / "heads") as file:
        file.write(f"{gold.rules.text}\n".encode())
