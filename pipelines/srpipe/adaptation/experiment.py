"""All of `srpipe run`: the loop, any study of it, their scores, and the files that the run leaves."""

import os
from pathlib import Path
from typing import Any

from srbase import replacing
from srparse.network import NETWORK
from srpipe.adaptation.abbreviations import with_abbreviations
from srpipe.adaptation.findings import findings
from srpipe.adaptation.gold import Gold
from srpipe.adaptation.inputs import Inputs
from srpipe.adaptation.loop import Adapted, adapt
from srpipe.adaptation.report import write_report
from srpipe.adaptation.results import Results, agreement
from srpipe.adaptation.scores import keep_scores, scores_by_source
from srpipe.adaptation.settings import LoopSettings
from srpipe.adaptation.study import Study
from srpipe.corpus import sha256_of
from srpipe.execution import Run, storage
from srpipe.stages import publish_tables

METRICS_VERSION = 1


def run_loop(run: Run, settings: LoopSettings, inputs: Inputs) -> dict[str, Any]:
    """Returns what it writes to metrics.json."""
    _record_inputs(run, inputs)
    choice = settings.student()
    run.progress.say(f"The student's scorer is {choice.scorer}, because {choice.reason}.")
    run.ledger.note({"student": choice._asdict(), "baseline_teaches": bool(settings.raw) and settings.baseline_teaches})

    gold = Gold.of(inputs, settings)
    adapted = adapt(run, settings, inputs, gold)
    results = Results.of(run, _models_to_score(Study(run, settings, inputs, gold, adapted)), inputs)

    outcome: dict[str, Any] = {
        "student": choice._asdict() | {"kept": results.student == "final"},
        "scorers": results.scorers(),
    }
    if adapted.auto.held_out:
        outcome["agreement"] = agreement(run, results.models, adapted.auto.held_out, gold)
    by_source = {
        split: scores_by_source(scored, sources, gold.language)
        for split, scored in results.scored.items()
        if len(sources := inputs.gold[split]) > 1
    }
    if by_source:
        outcome["by_source"] = by_source
    metrics = {
        "version": METRICS_VERSION,
        "systems": results.scores("test"),
        "dev": results.scores("dev"),
        "corpus": adapted.corpus.counts,
        **outcome,
    }

    _publish(run, adapted, results, gold)
    storage.write_json(str(run.folder / "metrics.json"), metrics)
    run.ledger.note(findings(inputs, gold, results, run.folder / "tables") | outcome)
    write_report(run.ledger, run.folder / "report.html")
    return metrics


def _record_inputs(run: Run, inputs: Inputs) -> None:
    for role, sources in inputs.gold.items():
        paths = [path for source in sources for path in source.files]
        rows = [{"role": role, "path": p, "bytes": os.path.getsize(p), "sha256": sha256_of(p)} for p in paths]
        run.ledger.record("inputs", rows)
    if init := inputs.init:
        row = {"role": "init", "path": str(init.path), "bytes": init.path.stat().st_size, "sha256": init.sha256}
        run.ledger.record("inputs", [row])


def _models_to_score(study: Study) -> dict[str, Path]:
    """By name, in the order of the results."""
    adapted, settings = study.adapted, study.settings
    models = {"baseline": adapted.baseline}
    if adapted.teacher:
        models["teacher"] = adapted.teacher
    if settings.steps or settings.study:
        models |= study.steps()
        if settings.student().scorer == NETWORK:
            models["linear_final"] = study.linear_final()
    models["final"] = adapted.final
    if settings.study:
        models |= study.by_tables() | study.by_text() | study.by_trees()
    return models


def _publish(run: Run, adapted: Adapted, results: Results, gold: Gold) -> None:
    folder, final = run.folder, results.models["final"]
    publish_tables(adapted.tables, folder / "tables")
    # An earlier run's would say that this run's student was not kept.
    for stale in [folder / "models" / "student", *folder.glob("parses/student.*.trees")]:
        stale.unlink(missing_ok=True)
    for split, scored in results.scored.items():
        keep_scores(run, split, scored)
    for name in "teacher", "baseline", "student":
        if name in results.models:
            storage.copy(str(results.models[name]), str(folder / "models" / name))
    with replacing(folder / "models" / "heads") as file:
        file.write(f"{gold.rules.text}\n".encode())
    # Last, since the run may have started from the model that this replaces.
    if adapted.teacher:
        with_abbreviations(run, final, adapted.corpus).save(folder / "model")
    else:
        storage.copy(str(final), str(folder / "model"))
