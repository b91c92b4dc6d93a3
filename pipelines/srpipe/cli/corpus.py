"""`srpipe parse` and `srpipe mine`."""

import os
from collections import Counter
from dataclasses import asdict
from typing import Any

import click

import lexdeps
from lexdeps import DEFAULT_MIN_COUNT
from srbase import ConsoleProgress
from srparse.api import load_model
from srparse.cli import given
from srparse.cli import options as parser_options
from srparse.trees import DEFAULT_HEADS, load_rules
from srpipe.cli import options
from srpipe.cli.display import describe_counts
from srpipe.corpus import CorpusSettings, Reader
from srpipe.execution import RunnerSettings


def _corpus_settings(flags: dict[str, Any]) -> tuple[CorpusSettings, Reader]:
    own = {name: flags.pop(name) for name in asdict(CorpusSettings())}
    return CorpusSettings(**given(**own)), Reader(**given(**flags))


@click.command()
@click.argument("corpus", nargs=-1, required=True)
@parser_options.model
@options.output
@parser_options.beam
@parser_options.cutoff
@click.option("--dedupe", is_flag=True, help="Parse only the first of equal sentences.")
@options.text_format
@options.reading
@options.runner
def parse(
    corpus: tuple[str, ...],
    model: str,
    output: str,
    beam: int | None,
    cutoff: float | None,
    dedupe: bool,
    runner: RunnerSettings,
    **flags: Any,
) -> None:
    """Parse raw text into a folder of Parquet files.

    CORPUS is plain text, JSON Lines, Parquet or JATS XML: files, folders, globs or data sets.

    \b
        srpipe parse 'articles/*.jsonl.gz' -m model -o parsed
        srpipe parse elife -m model -o parsed --runner dask --workers 8
    """
    from srpipe.corpus import corpus_files, parsed
    from srpipe.execution import open_run
    from srpipe.stages import SharedModel, Teacher, parse_corpus

    settings, reader = _corpus_settings(flags)
    search, progress = load_model(model).decoder.search.adjusted(beam, cutoff), ConsoleProgress()
    files = corpus_files(corpus, reader, progress, settings.max_words, output)
    recorded = {
        "corpus": corpus,
        "model": model,
        "beam": search.beam,
        "dedupe": dedupe,
        **asdict(settings),
        **asdict(reader),
    }
    with open_run("parse", output, recorded | {"cutoff": str(search.cutoff)}, runner, progress) as run:
        shared = SharedModel.publish(model, run.work)
        run.ledger.record(
            "inputs", [{"role": "model", "path": model, "bytes": os.path.getsize(model), "sha256": shared.sha256}]
        )
        result = parse_corpus(run, files, Teacher(shared, search), settings, {} if dedupe else None)
        parsed.publish(run.shared, result.parts, {"counts": result.counts})
    progress.say(f"{describe_counts(result.counts)}\nThe trees are in {runner.storage or output}")


@click.command()
@click.argument("trees", nargs=-1, required=True, metavar="TREES_OR_DIR...")
@options.output
@options.min_count
@parser_options.heads
@options.reading
@options.runner
def mine(
    trees: tuple[str, ...], output: str, min_count: int | None, heads: str | None, runner: RunnerSettings, **flags: Any
) -> None:
    """Count and bin the dependencies of trees: gold ones, another parser's, or those of `srpipe parse`.

    \b
        srpipe mine parsed -o tables
        srpipe mine craft:train 'auto/*.trees.gz' -o tables --min-count 1
    """
    from lexdeps import check_replaceable
    from srpipe.corpus import corpus_files, parsed
    from srpipe.execution import open_run
    from srpipe.stages import batch_parts, mine_tables, parse_corpus, publish_tables

    settings, reader = _corpus_settings(flags | {"format": "trees"})
    rules, progress = load_rules(heads or DEFAULT_HEADS), ConsoleProgress()
    min_count = min_count or DEFAULT_MIN_COUNT
    check_replaceable(output)
    corpora = {source: parsed.open_parts(source) for source in trees}
    files = corpus_files([s for s in trees if corpora[s] is None], reader, progress, settings.max_words, output)
    recorded = {"trees": trees, "min_count": min_count, "heads": heads or DEFAULT_HEADS, **asdict(settings)}
    with open_run("mine", output, recorded, runner, progress) as run:
        parts = [part for found in corpora.values() for part in found or ()]
        if files:
            read = parse_corpus(run, files, None, settings)
            rules.warn_of(Counter({label: n for label, n in read.labels.items() if not rules.knows(label)}))
            parts += read.parts
        publish_tables(mine_tables(run, batch_parts(run, parts), rules, min_count), run.folder)
    progress.say(f"Wrote {len(lexdeps.load(output)):,} records to {output}")
