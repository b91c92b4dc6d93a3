"""`make bench`: models' speed and memory on CRAFT test, beside the first release's model and any peer."""

import os
import shlex
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import click
import pyarrow.compute as pc
import pyarrow.parquet as pq

import srparse
from benchmarks.plot import BEAMS, Point, draw
from benchmarks.support import FAST_MODELS, command, hardware, peak_megabytes, print_table, seconds, work_folder
from benchmarks.whole_path import compare_with_spacy, spacy_option
from srbase import Progress
from srparse.linear import LinearTrainer, TaggedTreebank, Treebank
from srparse.resources import STRONG_TEACHER, find_model
from srparse.teacher import extra_is_installed
from srparse.training import LinearRecipe, plan_training

# The model that speeds are compared with, as git names it.
_RELEASE, _RELEASED_MODEL = "9d1b89e", "srparse/_data/biomedical.model"
_SENTENCE_LENGTHS = (20, 200, 2000)
_CORPUS_WORDS = 3_000_000
_REPEATS = 3


class Row(NamedTuple):
    measure: str
    result: str


class TestSet:
    def __init__(self) -> None:
        self.folder = work_folder("speed")
        self.gold = list(srparse.read_trees("craft:test"))
        self.sentences = [" ".join(tree.words) for tree in self.gold]
        self.words = sum(map(len, self.gold))

    def write(self, name: str, lines: Sequence[str]) -> Path:
        (self.folder / name).write_text("".join(line + "\n" for line in lines), "utf-8")
        return self.folder / name


class Bench:
    """Times one model through the command, so tagging and printing count."""

    def __init__(self, test: TestSet, model: str) -> None:
        self.test, self.model = test, model

    def parse_command(self, lines: Sequence[str], *flags: object) -> list[str]:
        source = self.test.write(f"{len(lines)}.tokens", lines)
        return command("srparse", "parse", source, "-m", self.model, "--from", "tokens", "--threads", 1, *flags)

    def parsing_seconds(self, lines: Sequence[str], *flags: object) -> float:
        """The command's time, less its time for one sentence."""
        whole, start = (self.parse_command(each, *flags) for each in (lines, self.test.sentences[:1]))
        return seconds(partial(run, whole), _REPEATS) - seconds(partial(run, start), _REPEATS)

    def point(self, *flags: object) -> Point:
        lines = run(self.parse_command(self.test.sentences, *flags)).decode().split("\n")[:-1]
        rate = self.test.words / self.parsing_seconds(self.test.sentences, *flags)
        return Point(rate, srparse.evaluate(self.test.gold, map(srparse.Tree, lines)).f1)

    def footprint(self) -> Iterator[Row]:
        sentences = self.test.sentences
        yield Row("Model file", f"{os.path.getsize(find_model(self.model)) / 1e6:.1f} MB")
        yield Row("Start to first tree", f"{seconds(partial(run, self.parse_command(sentences[:1]))):.2f} s")
        yield Row("Peak resident memory", f"{peak_megabytes(self.parse_command(sentences)):.0f} MB")
        novel = [f"We stained the gene{number} cells ." for number in range(200_000)]
        peaks = (f"{peak_megabytes(self.parse_command(novel[:size])):.0f}" for size in (20_000, len(novel)))
        yield Row("The same, for 20,000 and 200,000 sentences with a new word each", f"{' and '.join(peaks)} MB")

    def scaling(self) -> Iterator[Row]:
        sentences = self.test.sentences
        if run(self.parse_command(sentences)) != run(self.parse_command(sentences, "--threads", 2)):
            raise click.ClickException("two threads gave other trees than one")
        one, two = (self.parsing_seconds(sentences * 4, "--threads", threads) for threads in (1, 2))
        yield Row("Two threads against one", f"{one / two:.2f}×")
        words = " ".join(sentences).split(" ")
        for length in _SENTENCE_LENGTHS:
            lines = [" ".join(words[at : at + length]) for at in range(0, len(words) - length, length)]
            each = self.parsing_seconds(lines) / (len(lines) * length)
            yield Row(f"Time a word, in sentences of {length:,}", f"{each * 1e6:.1f} µs")

    def pipeline(self) -> Iterator[Row]:
        output = self.test.folder / "parsed"
        shutil.rmtree(output, ignore_errors=True)
        flags = "-m", self.model, "-o", output, "--max-words", _CORPUS_WORDS, "--workers", 1
        took = seconds(partial(run, command("srpipe", "parse", "elife", *flags)), 1)
        lines = pc.binary_join(pq.read_table(output, columns=["words"])["words"], " ").to_pylist()
        bare = seconds(partial(run, self.parse_command(lines)), 1)
        yield Row("`srpipe parse` from raw text, against the bare parser", f"{bare / took:.0%}")


def released_model() -> str:
    path = work_folder("speed") / f"{_RELEASE}.model"
    if not path.exists():
        path.write_bytes(run(["git", "-C", str(Path(__file__).parent), "show", f"{_RELEASE}:{_RELEASED_MODEL}"]))
    return str(path)


def teachers_point(test: TestSet) -> Point:
    """One run gives both figures, since it takes minutes."""
    parser = srparse.load(STRONG_TEACHER)
    parses: list[srparse.Parse] = []
    took = seconds(lambda: parses.extend(parser.parse_many(tree.words for tree in test.gold)), 1)
    return Point(test.words / took, srparse.evaluate(test.gold, parses).f1)


def peer_words_a_second(test: TestSet, template: str, tagger: str) -> float:
    parser = srparse.load(tagger)
    tagged = [" ".join(map("/".join, zip(t.words, parser.tag(t.words), strict=True))) for t in test.gold]
    paths = test.write("all.tagged", tagged), test.write("one.tagged", tagged[:1])
    whole, start = (seconds(partial(run, [*shlex.split(template), str(path)]), 1) for path in paths)
    return test.words / (whole - start)


def linear_epoch_seconds() -> float:
    """Of the first, which is the slowest since it makes the most updates. On one thread."""
    recipe, data = plan_training(srparse.read_trees("craft:train"), [], None, {})
    assert isinstance(recipe, LinearRecipe)
    treebank = Treebank(data, recipe.settings)
    trainer = LinearTrainer(data, recipe.settings, TaggedTreebank(treebank, *treebank.train_taggers(1, 1, Progress())))
    return seconds(lambda: sum(trainer.learn(1, threads=1)), 1)


def run(arguments: Sequence[str]) -> bytes:
    done = subprocess.run(arguments, capture_output=True)
    if done.returncode:
        raise click.ClickException(f"{shlex.join(arguments)} failed: {done.stderr.decode()[-500:]}")
    return done.stdout


@click.command()
@click.option("-m", "--model", "models", multiple=True, help="May be repeated. Default: the bundled ones.")
@click.option("--brief", is_flag=True, help="Measure only speed and F1.")
@click.option("--peer", metavar="COMMAND", help="Parses the file of word/TAG lines that is added as its last argument.")
@click.option("--peer-epoch", metavar="COMMAND", help="Trains the peer for one epoch on CRAFT. It is run first.")
@click.option("--peer-f1", type=float, help="The fully trained peer's test F1, to put it on the plot.")
@click.option("--plot", type=click.Path(path_type=Path), help="Draw F1 against speed, with the teacher too, as SVG.")
@spacy_option
def main(
    models: tuple[str, ...],
    *,
    brief: bool,
    peer: str | None,
    peer_epoch: str | None,
    peer_f1: float | None,
    plot: Path | None,
    spacy_model: str,
) -> None:
    test = TestSet()
    released = Bench(test, released_model())
    chosen = {Path(model).stem: Bench(test, model) for model in models or FAST_MODELS}
    benches = {"The yardstick": released, **chosen}
    print(hardware())
    if peer_epoch:
        epochs = [("Linear", linear_epoch_seconds()), ("The peer", seconds(partial(run, shlex.split(peer_epoch)), 1))]
        print_table(["First training epoch", "Seconds"], epochs)

    points = {name: bench.point() for name, bench in benches.items()}
    base = next(iter(points.values())).words_a_second
    rows: list[list[object]] = [[name, f1, round(rate), rate / base] for name, (rate, f1) in points.items()]
    peer_rate = peer_words_a_second(test, peer, released.model) if peer else None
    if peer_rate:
        rows.append(["The peer", peer_f1 or "", round(peer_rate), f"1/{base / peer_rate:.0f}"])
    print_table(["Model", "F1", "Words/s", "Times the yardstick"], rows)
    if not brief:
        compare_with_spacy([bench.model for bench in chosen.values()], spacy_model)

    for name, bench in () if brief else chosen.items():
        print_table([name, "Result"], chain(bench.scaling(), bench.footprint(), bench.pipeline()))
    if plot:
        series = {name: {str(beam): bench.point("--beam", beam) for beam in BEAMS} for name, bench in benches.items()}
        series |= {STRONG_TEACHER: {"": teachers_point(test)}} if extra_is_installed() else {}
        draw(plot, series, Point(peer_rate, peer_f1) if peer_rate and peer_f1 else None)


if __name__ == "__main__":
    main()
