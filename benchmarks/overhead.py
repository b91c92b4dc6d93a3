"""What `srpipe` costs beyond the parsing: on one file, on many small ones, and in reading treebanks."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import click

import srparse
from benchmarks.support import hardware, print_table, processor_seconds, work_folder
from srparse.cli import main as srparse_command
from srparse.cli import options
from srpipe.cli import main as srpipe_command

_WORDS_A_FILE = 30


def command_seconds(command: click.Group, *arguments: object) -> float:
    """In this process, so that loading the libraries is left out."""
    with open(os.devnull, "w") as nowhere, contextlib.redirect_stdout(nowhere):
        return processor_seconds(lambda: command(list(map(str, arguments)), standalone_mode=False), repeats=1)[0]


def snippets(corpus: str) -> Iterator[str]:
    for document in srparse.read_documents(corpus):
        words = document.text.split()
        yield from (" ".join(words[at : at + _WORDS_A_FILE]) for at in range(0, len(words), _WORDS_A_FILE))


def write_text(folder: Path, texts: list[str]) -> None:
    shutil.rmtree(folder)
    (folder / "many").mkdir(parents=True)
    for number, text in enumerate(texts):
        (folder / "many" / f"{number:06}.txt").write_text(text, "utf-8")
    (folder / "one.txt").write_text("\n\n".join(texts), "utf-8")


@click.command()
@options.model
@click.option("--corpus", default="elife", show_default=True)
@click.option("--files", default=30_000, show_default=True)
def main(model: str, corpus: str, files: int) -> None:
    folder = work_folder("overhead")
    write_text(folder, list(islice(snippets(corpus), files)))

    def pipeline_seconds(source: object, name: str) -> float:
        return command_seconds(srpipe_command, "parse", source, "-m", model, "--workers", 1, "-o", folder / name)

    def bare_seconds(source: Path) -> float:
        return command_seconds(srparse_command, "parse", source, "-m", model, "--threads", 1)

    pipeline_seconds("sample", "warm-up")
    bare, bare_many = bare_seconds(folder / "one.txt"), bare_seconds(folder / "many")
    one, many = pipeline_seconds(folder / "one.txt", "from-one"), pipeline_seconds(folder / "many", "from-many")
    treebanks = [f"{name}:{split}" for name in ("craft", "masc") for split in ("train", "dev", "test")]
    print(hardware())
    print_table(
        ["Work", "Processor seconds", "Share of the bare rate"],
        [
            ["srparse parse, one file", bare, "100%"],
            [f"srparse parse, {files:,} files", bare_many, f"{bare / bare_many:.0%}"],
            ["srpipe parse, one file", one, f"{bare / one:.0%}"],
            [f"srpipe parse, {files:,} files", many, f"{bare / many:.0%}"],
            ["Reading CRAFT and MASC", *processor_seconds(lambda: list(srparse.read_trees(treebanks)), repeats=1), ""],
        ],
    )


if __name__ == "__main__":
    main()
