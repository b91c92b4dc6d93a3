"""`make bench`: a model's speed and memory on CRAFT test, beside a peer's on the same sentences."""

import os
import shlex
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

import click
import pyarrow.compute as pc
import pyarrow.parquet as pq

import srparse
from benchmarks import beams
from benchmarks.support import command, hardware, peak_megabytes, print_table, seconds, work_folder
from srparse.api import load_model
from srparse.cli import options
from srparse.features import up_to_order
from srparse.linear import Decoder
from srparse.text import lines_of

_SENTENCE_LENGTHS = (20, 200, 2000)
_CORPUS_WORDS = 3_000_000

Row = tuple[str, str]


class Bench:
    def __init__(self, model: str) -> None:
        self.model, self.folder = model, work_folder("speed")
        self.gold = list(srparse.read_trees("craft:test"))
        self.sentences = [" ".join(tree.words) for tree in self.gold]
        self.words = sum(map(len, self.gold))

    def write(self, name: str, lines: Sequence[str]) -> Path:
        (self.folder / name).write_text("".join(line + "\n" for line in lines), "utf-8")
        return self.folder / name

    def parse_command(self, lines: Sequence[str], *flags: object, model: str | Path | None = None) -> list[str]:
        source = self.write(f"{len(lines)}.tokens", lines)
        return command(
            "srparse", "parse", source, "-m", model or self.model, "--from", "tokens", "--threads", 1, *flags
        )

    def parsing_seconds(self, lines: Sequence[str], *flags: object, model: str | Path | None = None) -> float:
        """The command's time, less its time for one sentence."""
        whole, start = (self.parse_command(each, *flags, model=model) for each in (lines, self.sentences[:1]))
        return seconds(partial(run, whole)) - seconds(partial(run, start))

    def peer_rate(self, template: str) -> float:
        parser = srparse.load(self.model)
        tagged = [" ".join(map("/".join, zip(t.words, parser.tag(t.words), strict=True))) for t in self.gold]
        paths = self.write("all.tagged", tagged), self.write("one.tagged", tagged[:1])
        whole, start = (seconds(partial(run, [*shlex.split(template), str(path)]), 1) for path in paths)
        return len(tagged) / (whole - start)

    def footprint(self) -> Iterator[Row]:
        yield "Model file", f"{os.path.getsize(self.model) / 1e6:.1f} MB"
        yield "Supervised model file", f"{beams.trained_at(16).stat().st_size / 1e6:.1f} MB"
        yield "Start to first tree", f"{seconds(partial(run, self.parse_command(self.sentences[:1]))):.2f} s"
        yield "Peak resident memory", f"{peak_megabytes(self.parse_command(self.sentences)):.0f} MB"
        novel = [f"We stained the gene{number} cells ." for number in range(200_000)]
        peaks = (f"{peak_megabytes(self.parse_command(novel[:size])):.0f}" for size in (20_000, len(novel)))
        yield "The same, for 20,000 and 200,000 sentences with a new word each", f"{' and '.join(peaks)} MB"

    def scaling(self) -> Iterator[Row]:
        many = self.sentences * 4
        if run(self.parse_command(self.sentences)) != run(self.parse_command(self.sentences, "--threads", 2)):
            raise click.ClickException("two threads gave other trees than one")
        yield (
            "Two threads against one",
            f"{self.parsing_seconds(many) / self.parsing_seconds(many, '--threads', 2):.2f}×",
        )
        words = " ".join(self.sentences).split(" ")
        for length in _SENTENCE_LENGTHS:
            lines = [" ".join(words[at : at + length]) for at in range(0, len(words) - length, length)]
            each = self.parsing_seconds(lines) / (len(lines) * length)
            yield f"Time a word, in sentences of {length:,}", f"{each * 1e6:.1f} µs"

    def parts(self) -> Iterator[Row]:
        decoder = load_model(self.model).decoder
        assert isinstance(decoder, Decoder)
        lines = lines_of(tree._flat for tree in self.gold)
        yield "Tagger alone", f"{self.words / seconds(partial(decoder.lattice, lines)):,.0f} words/s"

        # Without its table features the model searches differently, so both keep their beam full.
        full = decoder.search._replace(cutoff=float("inf"))
        weights = replace(decoder.weights, templates=up_to_order(decoder.weights.templates, 0))
        plain = Decoder(decoder.tagger, decoder.analyser, decoder.automaton, weights, None, full)
        took, without = (seconds(partial(each.decode, lines, full)) for each in (decoder, plain))
        yield "Dependency features' share of the time", f"{1 - without / took:.0%}"

    def pipeline(self) -> Iterator[Row]:
        output = self.folder / "parsed"
        shutil.rmtree(output, ignore_errors=True)
        flags = "-m", self.model, "-o", output, "--max-words", _CORPUS_WORDS, "--workers", 1
        took = seconds(partial(run, command("srpipe", "parse", "elife", *flags)), 1)
        lines = pc.binary_join(pq.read_table(output, columns=["words"])["words"], " ").to_pylist()
        bare = seconds(partial(run, self.parse_command(lines)), 1)
        yield "`srpipe parse` from raw text, against the bare parser", f"{bare / took:.0%}"


def run(arguments: Sequence[str]) -> bytes:
    done = subprocess.run(arguments, capture_output=True)
    if done.returncode:
        raise click.ClickException(f"{shlex.join(arguments)} failed: {done.stderr.decode()[-500:]}")
    return done.stdout


@click.command()
@options.model
@click.option("--peer", metavar="COMMAND", help="Parses the file of word/TAG lines that is added as its last argument.")
@click.option("--peer-epoch", metavar="COMMAND", help="Trains the peer for one epoch on CRAFT. It is run first.")
@click.option("--peer-f1", type=float, help="The fully trained peer's test F1, to put it on the plot.")
@click.option("--plot", type=click.Path(path_type=Path), help="Draw F1 against speed, for beams 1 to 64, as SVG.")
def main(model: str, peer: str | None, peer_epoch: str | None, peer_f1: float | None, plot: Path | None) -> None:
    bench, epoch = Bench(model), beams.first_epoch_seconds()
    rows = [("First training epoch, one thread", f"{epoch:.1f} s")]
    if peer_epoch:
        took = seconds(partial(run, shlex.split(peer_epoch)), 1)
        rows.append(("The peer's", f"{took:.0f} s: {took / epoch:.0f}× as long"))
    peer_rate = bench.peer_rate(peer) if peer else None
    if peer_rate:
        rows.append(("The peer's parsing", f"{peer_rate:,.0f} sentences/s"))

    def point(path: str | Path, *flags: object) -> tuple[float, float]:
        lines = run(bench.parse_command(bench.sentences, *flags, model=path)).decode().split("\n")[:-1]
        rate = len(lines) / bench.parsing_seconds(bench.sentences, *flags, model=path)
        return rate, srparse.evaluate(bench.gold, map(srparse.Tree, lines)).f1

    for name, flags in ("Parsing at beam 16", ()), ("With `--cutoff inf`", ("--cutoff", "inf")):
        rate, f1 = point(model, "--beam", 16, *flags)
        ratio = f": {rate / peer_rate:.0f}× the peer" if peer_rate else ""
        rows.append((name, f"F1 {f1:.2f}, {rate:,.0f} sentences/s{ratio}"))
    print(hardware())
    print_table(["Measure", "Result"], chain(rows, bench.parts(), bench.scaling(), bench.footprint(), bench.pipeline()))
    if plot:
        series = {
            "Adapted, trained at beam 16": [point(model, "--beam", beam) for beam in beams.BEAMS],
            "Supervised, trained at each beam": [point(beams.trained_at(beam)) for beam in beams.BEAMS],
        }
        beams.draw(plot, series, (peer_rate, peer_f1) if peer_rate and peer_f1 else None)


if __name__ == "__main__":
    main()
