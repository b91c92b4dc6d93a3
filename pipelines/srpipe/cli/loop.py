"""`srpipe run`."""

import shutil
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from lexdeps import check_replaceable
from srbase import ConsoleProgress, printable, shell_quoted
from srparse.cli import given
from srparse.cli import options as parser_options
from srparse.network import SCORERS, SIZES
from srparse.settings import PRESETS
from srpipe.adaptation import TABLE_SOURCES, TAGGERS, choose_recipes, load_settings
from srpipe.cli import options
from srpipe.cli.display import describe_counts, print_results
from srpipe.execution import RunnerSettings

_EXAMPLE_WORDS = 8
# What a run writes beside its tables and its parsed text.
_RESULTS: tuple[str, ...] = ("model", "report.html", "metrics.json", "parses/*.dev.trees", "parses/*.test.trees")
_RESULTS += tuple(f"models/{name}" for name in ("baseline", "teacher", "student", "heads"))


@click.command()
@click.argument("settings_file", required=False, metavar="[SETTINGS.toml]")
@click.option("--train", metavar="TREES", multiple=True, help="The treebank to learn from.")
@click.option("--dev", metavar="TREES", multiple=True, help="Trees to choose epochs on.")
@click.option("--test", metavar="TREES", multiple=True, help="Trees to report on.")
@click.option("--raw", metavar="CORPUS", multiple=True, help="Unlabeled text, for the teacher to parse.")
@click.option("--auto-trees", metavar="TREES", multiple=True, help="Instead of --raw: trees that any parser made.")
@click.option("-o", "--output", metavar="DIR", help="Run again with the same one to resume.")
@parser_options.dry_run
@click.option("--teacher-model", metavar="MODEL", help="Use this teacher instead of training one.")
@click.option(
    "--teacher-words",
    type=click.IntRange(0),
    help="With --init: the teacher labels only so many, the least sure. 0 is all. Default: a million for english-trf.",
)
@click.option("--scorer", type=click.Choice(SCORERS), help="The student's. Default: network, if torch is installed.")
@click.option("--size", type=click.Choice(SIZES), help="Of the network. Default: small.")
@click.option("--init", metavar="MODEL", help="Start from this network model. --train may then be left out.")
@click.option("--network-tables/--no-network-tables", default=None, help="Let the network query the dependency tables.")
@click.option("--tagger", type=click.Choice(TAGGERS), help="The linear student's tagger. Default: uptrained.")
@click.option("--tables-from", type=click.Choice(TABLE_SOURCES), help="The trees to mine. Default: auto.")
@options.min_count
@options.sketch_min_count
@click.option("--steps/--no-steps", default=None, help="Also score linear parsers, adding a part at a time.")
@click.option("--study/--no-study", default=None, help="Also repeat the other experiments of Zhu, Zhu & Wang.")
@parser_options.language
@click.option("--preset", type=click.Choice(PRESETS), help="paper: Zhu, Zhu & Wang's settings.")
@parser_options.settings
@options.text_format
@options.reading
@options.runner
def run(
    settings_file: str | None,
    output: str | None,
    dry_run: bool,
    language: str | None,
    settings: dict[str, Any],
    runner: RunnerSettings,
    **flags: Any,
) -> None:
    """Adapt a parser to raw text: the whole loop, from a treebank to a scored model.

    Flags override the settings file. `--set student.epochs=5` changes the student's recipe; the other
    roles are `baseline` and `teacher`. --dry-run prints all three.

    \b
        srpipe run --train train/ --dev dev/ --test test/ --raw texts/ -o run
        srpipe run --init english --raw texts/ -o run
        srpipe run experiment.toml -o run --steps
    """
    from srpipe.adaptation import describe_run, find_inputs, run_loop, with_a_teacher_at_hand
    from srpipe.corpus import parsed
    from srpipe.execution import open_run, storage

    if not (output or dry_run):
        raise click.MissingParameter(param_hint="'-o' / '--output'", param_type="option")
    chosen = load_settings(settings_file, given(**flags), settings | given(language=language))
    recipes, progress = choose_recipes(chosen), ConsoleProgress()
    inputs = find_inputs(chosen, recipes, progress, output)
    if dry_run or not output:
        print(describe_run(chosen, recipes, inputs), end="")
        return
    check_replaceable(Path(output, "tables"))
    parsed.check_replaceable(storage.join(runner.storage or output, "parsed"))
    recipes = with_a_teacher_at_hand(recipes, chosen)
    with open_run("run", output, asdict(chosen), runner, progress, _RESULTS) as opened:
        metrics = run_loop(opened, chosen, recipes, inputs)
    progress.say(describe_counts(metrics["corpus"]))
    print_results(metrics)
    print(printable(f"The report is {Path(output, 'report.html')}"))
    beside_us = Path(sys.argv[0]).with_name("srparse")
    command = "srparse" if shutil.which("srparse") or not beside_us.exists() else shell_quoted(str(beside_us))
    sentences = (tree.words for tree in inputs.trees["dev"] or inputs.trees["test"] or inputs.trees["train"])
    example = min(sentences, key=lambda words: abs(len(words) - _EXAMPLE_WORDS), default=("Your sentence.",))
    text, model = shell_quoted(" ".join(example)), shell_quoted(str(Path(output, "model")))
    print(printable(f"Try it:\n  echo {text} | {command} parse -m {model}"))
