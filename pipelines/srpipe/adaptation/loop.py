"""Baseline, teacher, parsed text, tables, new tagger, final parser; then their scores and the report."""

import os
from pathlib import Path
from typing import Any

from srbase import replacing
from srpipe.adaptation.findings import findings
from srpipe.adaptation.inputs import Inputs
from srpipe.adaptation.products import Systems
from srpipe.adaptation.report import write_report
from srpipe.adaptation.scores import Scorer
from srpipe.adaptation.settings import LoopSettings
from srpipe.adaptation.study import steps, study
from srpipe.corpus import parsed, sha256_of
from srpipe.execution import Run, storage
from srpipe.stages import publish_tables

METRICS_VERSION = 1


def run_loop(run: Run, settings: LoopSettings, inputs: Inputs) -> dict[str, Any]:
    """Returns what it writes to metrics.json."""
    for role, paths in inputs.files.items():
        rows = [{"role": role, "path": p, "bytes": os.path.getsize(p), "sha256": sha256_of(p)} for p in paths]
        run.ledger.record("inputs", rows)
    systems = Systems(run, settings, inputs)
    models = {"baseline": systems.baseline} | ({"teacher": systems.teacher} if systems.teacher else {})
    corpus = systems.corpus
    parsed.publish(storage.join(run.shared, "parsed"), corpus.parts, systems.conventions, {"counts": corpus.counts})
    models |= steps(systems) if settings.steps or settings.study else ()
    models["final"] = systems.final
    models |= study(systems) if settings.study else ()

    scored = {}
    for split in "test", "dev":
        scorer = Scorer(run, split, inputs.trees[split], systems.trainer.language)
        scored[split] = {name: scorer.score(name, model) for name, model in models.items()}
    metrics = {
        "version": METRICS_VERSION,
        "systems": {name: each.scores for name, each in scored["test"].items()},
        "dev": {name: each.scores for name, each in scored["dev"].items()},
        "corpus": systems.corpus.counts,
    }
    _publish(systems, models)
    storage.write_json(str(run.folder / "metrics.json"), metrics)
    run.ledger.note(findings(systems, scored, run.folder / "tables"))
    write_report(run.ledger, run.folder / "report.html")
    return metrics


def _publish(systems: Systems, models: dict[str, Path]) -> None:
    folder = systems.run.folder
    publish_tables(systems.tables(systems.settings.tables_from, for_student=True)[0], folder / "tables")
    storage.copy(str(models["final"]), str(folder / "model"))
    for name in models.keys() & {"baseline", "teacher"}:
        storage.copy(str(models[name]), str(folder / "models" / name))
    with replacing(folder / "models" / "heads") as file:
        file.write(f"{systems.trainer.rules.text}\n".encode())
