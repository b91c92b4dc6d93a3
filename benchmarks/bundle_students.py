"""Trains `english` and `english-large` on from earlier models, with gold trees and the teacher's trees and vectors."""

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from benchmarks.mended_tags import Mender, as_in_ewt, flats, mended, plural_mender, web_sentences
from srbase import ConsoleProgress, replacing
from srparse import _core
from srparse.cli import options
from srparse.learning import AutoChunk, TrainingData
from srparse.loading import load_model
from srparse.network import NetworkDecoder
from srparse.network.terse_forms import terse_forms
from srparse.parsing import Model, SentenceVectors, Vectors
from srparse.resources import STRONG_TEACHER, expand
from srparse.text import lines_of
from srparse.training import Shared, choose_recipe
from srparse.trees import Flat, default_language, default_rules, read_written, write
from srpipe.corpus import read_vectors, write_vectors
from srpipe.stages import without_labels

_COMMON = {"learning_rate": 0.007, "embedding_rate": 0.06, "vary": 0.08, "terse": 0.15, "vector_weight": 15}
STUDENTS = {
    "english": _COMMON | {"auto_passes": 3, "epochs": 10, "batch_words": 6000, "cutoff": 2.0},
    "english-large": _COMMON | {"auto_passes": 3, "epochs": 9, "batch_words": 6000, "layers": 4, "beam": 4},
}
# `english` needs a short last step, with many more headlines and instructions, among a little of all else.
_LAST_STEP = {"epochs": 1, "auto_passes": 1, "learning_rate": 0.001, "embedding_rate": 0.005, "batch_words": 6000}
_LAST_STEP |= {"vocabulary": 1, "dropout": 0.1, "vary": 0.08}
# The start keeps so many of its keys, and gains those of the commonest that it lacks. So `english` stays under 15 MB.
_OLD_KEYS, _COMMONEST_KEYS = 72_000, 56_000
_CHUNK_WORDS = 100_000


class Text(NamedTuple):
    """One split of the data set `silver`."""

    name: str
    chunks_with_vectors: int  # its first, which the teacher reads again
    wrong_labels: tuple[str, ...]


# The articles have only their running text, and only a paper has citations.
_PAPERS = Text("elife", 11, ("CAPTION", "HEADING", "TITLE"))
_GENERAL = Text("english", 29, (*_PAPERS.wrong_labels, "CIT"))


class Lessons:
    """Trees and vectors in a folder, in chunks. Each is made once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def taught(self, name: str, sentences: Sequence[Flat]) -> tuple[list[Flat], Vectors]:
        """The teacher's trees and vectors of these sentences."""
        trees, vectors = self._folder / f"{name}.taught", self._folder / f"{name}.vectors"
        if not trees.exists():
            click.echo(f"The teacher reads {name}")
            decoded, found = _teacher().decode_with_vectors(lines_of(sentences))
            write_vectors(str(vectors), found)
            with replacing(trees) as file:
                file.write(decoded.lines)
        return _read(trees), read_vectors(str(vectors))

    def chunk(self, name: str, trees: Sequence[Flat]) -> AutoChunk:
        path, vectors = self._folder / f"{name}.trees", self._folder / f"{name}.vectors"
        with replacing(path) as file:
            file.write("".join(write(tree) + "\n" for tree in trees).encode())
        chunk = AutoChunk(partial(_read, path), sum(len(tree.words) for tree in trees))
        return chunk._replace(read_vectors=partial(read_vectors, str(vectors))) if vectors.exists() else chunk


@cache
def _teacher() -> Model:
    return load_model(STRONG_TEACHER)


def _read(path: Path) -> list[Flat]:
    return [read_written(line) for line in path.read_text("utf-8").split("\n")[:-1]]


def _in_chunks(name: str, trees: Sequence[Flat]) -> Iterator[tuple[str, Sequence[Flat]]]:
    start = words = number = 0
    for end, tree in enumerate(trees, 1):
        if (words := words + len(tree.words)) >= _CHUNK_WORDS or end == len(trees):
            yield f"{name}-{number:02}", trees[start:end]
            start, words, number = end, 0, number + 1


def _cleaned(trees: Sequence[Flat], text: Text) -> Iterator[Flat | None]:
    return (without_labels(tree, text.wrong_labels) for tree in trees)


def auto_chunks(lessons: Lessons, text: Text, mend_plurals: Mender) -> Iterator[AutoChunk]:
    files = map(Path, expand(f"silver:{text.name}"))
    chunks = (chunk for file in files for chunk in _in_chunks(file.name.partition(".")[0], flats(str(file))))
    for number, (name, trees) in enumerate(chunks):
        if number < text.chunks_with_vectors:
            trees, _ = lessons.taught(name, trees)
        usable = list(filter(None, _cleaned(trees, text)))
        chunk = lessons.chunk(name, mended(usable, lambda word, tag: as_in_ewt(word, mend_plurals(word, tag))))
        # Vectors teach more than trees do, so a pass goes twice through the chunks that have them.
        yield from [chunk] * (2 if number < text.chunks_with_vectors else 1)


def training_data(lessons: Lessons) -> TrainingData:
    craft, masc, web = flats("craft:train"), flats("masc:train"), web_sentences()
    mend_plurals = plural_mender([*craft, *masc, *web])
    gold = mended(craft, mend_plurals) + mended(masc, as_in_ewt)
    vectors: dict[tuple[str, ...], SentenceVectors] = {}
    for name, trees in chain(_in_chunks("craft", craft), _in_chunks("masc", masc)):
        vectors |= lessons.taught(name, trees)[1]
    # EWT and GUM give the tags, and the teacher the phrases.
    for name, sentences in _in_chunks("web", web):
        trees, own_vectors = lessons.taught(name, sentences)
        cleaned = zip(_cleaned(trees, _GENERAL), sentences, strict=True)
        gold += [tree._replace(tags=sentence.tags) for tree, sentence in cleaned if tree]
        vectors |= own_vectors
    auto = [
        *auto_chunks(lessons, _PAPERS, mend_plurals),
        *auto_chunks(lessons, _GENERAL, mend_plurals),
    ]
    dev = flats("craft:dev", "masc:dev")
    return TrainingData(gold, dev, default_language(), default_rules(), auto, gold_vectors=vectors)


def rich_in_terse_forms(data: TrainingData) -> TrainingData:
    """Half of the gold trees, a few chunks of the others, and the terse forms of a third of those."""
    rng, chunks = np.random.default_rng(0), list(dict.fromkeys(data.auto))
    forms = [form for chunk in chunks[::3] for form in terse_forms(chunk.read(), 1.0, rng)]
    ordinary = chunks[::12]
    mixed = [[*chunk.read(), *forms[number :: len(ordinary)]] for number, chunk in enumerate(ordinary)]
    auto = [AutoChunk(trees.copy, sum(len(tree.words) for tree in trees)) for trees in mixed]
    return replace(data, gold=data.gold[::2], dev=[], auto=auto, gold_vectors={})


def with_fewer_keys(model: Model) -> Model:
    network = model.decoder
    assert isinstance(network, NetworkDecoder)
    embeddings = network.weights["embeddings"][: (_core.TRAITS + _OLD_KEYS) * network.shape.width]
    weights = {**network.weights, "keys": network.weights["keys"][:_OLD_KEYS], "embeddings": embeddings}
    return replace(model, decoder=NetworkDecoder(network.repertoire, network.shape, weights, None, network.search))


@click.command()
@click.argument("name", type=click.Choice(STUDENTS))
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--init", required=True, help="The model to go on from.")
@options.threads
def main(name: str, folder: Path, init: str, threads: int) -> None:
    """Writes FOLDER/NAME.model. If it is stopped, the same command goes on from there."""
    start_path, taught, output = (folder / f"{name}.{step}" for step in ("start", "taught", "model"))
    data, start = training_data(Lessons(folder / "lessons")), with_fewer_keys(load_model(init))
    how = threads, ConsoleProgress(), Shared(start.tokenizer)
    if not taught.exists():
        start.save(start_path)
        choose_recipe({"init": start_path, "vocabulary": _COMMONEST_KEYS, **STUDENTS[name]}).train(data, taught, *how)
    if name != "english":
        shutil.copyfile(taught, output)
    elif not output.exists():
        choose_recipe({"init": taught, **_LAST_STEP}).train(rich_in_terse_forms(data), output, *how)


if __name__ == "__main__":
    main()
