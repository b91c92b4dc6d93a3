"""The parser as callers see it, and the one place that chooses a back end."""

import errno
import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import lexdeps
from lexdeps import slots_of
from srbase import MAX_THREADS, ConsoleProgress, InputError, Progress, StrPath, check_range, ordered_map, usable_cores
from srparse import _core
from srparse.linear import Decoder, ParserTraining, Treebank, check_data_files
from srparse.network import NETWORK, NetworkDecoder, NetworkSettings, require_torch, wants_network
from srparse.parsing import (
    MODEL_FORMAT,
    Dependencies,
    Model,
    Parse,
    batched,
    check_required,
    parse_segments,
    parse_sentences,
    prepare,
    unknown_tags,
    warn_of_tags,
)
from srparse.resources import DEFAULT_MODEL, MODEL_NAMES, find_model
from srparse.settings import NEURAL, Settings, make_settings
from srparse.teacher import STRONG, NeuralSettings, require_extra
from srparse.text import train_tokenizer
from srparse.trees import Flat, Tree

if TYPE_CHECKING:
    from nltk.parse import ParserI


class Parser:
    """A tokeniser, tagger and parser. Get one from `load` or `train`.

    One parser may be used from many threads. It pickles as the path of its model.
    `beam` and `cutoff` default to the model's own.
    """

    def __init__(self, path: StrPath) -> None:
        self._model = load_model(path)
        self._path = os.path.abspath(find_model(path))

    def parse(
        self,
        words: Sequence[str],
        *,
        tags: Sequence[str | None] | None = None,
        require: Iterable[tuple[str, int, int]] = (),
        beam: int | None = None,
        cutoff: float | None = None,
    ) -> Parse:
        """Parse one sentence.

        `tags` are kept as given; one that is None is predicted. Each `(label, start, end)` in
        `require` will be a phrase over `words[start:end]`.
        """
        return self.parse_kbest(words, 1, tags=tags, require=require, beam=beam, cutoff=cutoff)[0]

    def parse_kbest(
        self,
        words: Sequence[str],
        k: int,
        *,
        tags: Sequence[str | None] | None = None,
        require: Iterable[tuple[str, int, int]] = (),
        beam: int | None = None,
        cutoff: float | None = None,
        merge: bool | None = None,
    ) -> list[Parse]:
        """Up to `k` distinct trees, best first. The first is the one that `parse` gives.

        With `merge`, equivalent states are merged, and the trees come from the packed forest, not
        just the last beam. That is slower, and finds more of them.
        """
        check_range("k", k, 1, _core.MAX_BEAM)
        sentence = prepare(words, tags)
        warn_of_tags(unknown_tags(self._model, tags))
        search = self._model.decoder.search.adjusted(beam, cutoff, merge)
        return parse_sentences(self._model, [sentence], search, k, check_required(require, sentence.size))[0]

    def parse_many(
        self,
        sentences: Iterable[Sequence[str]],
        *,
        threads: int = 1,
        beam: int | None = None,
        cutoff: float | None = None,
    ) -> Iterator[Parse]:
        """Parse lazily, in order. The trees do not depend on the number of threads."""
        check_range("threads", threads, 1, MAX_THREADS)
        search = self._model.decoder.search.adjusted(beam, cutoff)
        batches = ordered_map(lambda batch: parse_sentences(self._model, batch, search), batched(sentences), threads)
        return (parses[0] for parses in chain.from_iterable(batches))

    def parse_text(self, text: str, *, beam: int | None = None, cutoff: float | None = None) -> list[Parse]:
        """Split raw text into sentences and parse them. Offsets count characters of `text`."""
        if not isinstance(text, str):
            raise InputError(f"parse_text takes a str, not {type(text).__name__}")
        search = self._model.decoder.search.adjusted(beam, cutoff)
        return [parses[0] for parses in parse_segments(self._model, text, self._model.tokenizer.segment(text), search)]

    def tag(self, words: Sequence[str]) -> list[str]:
        """The tagger's tags, without parsing."""
        return [choices[0][0] for choices in self.tag_nbest(words, 1)]

    def tag_nbest(self, words: Sequence[str], n: int) -> list[list[tuple[str, float]]]:
        """Each word's `n` best tags, each with its score less that of the best."""
        tagger = self._model.decoder
        check_range("n", n, 1, 1000)
        lattice = tagger.lattice(self._model.tokenizer.respell(prepare(words).line), n)
        return [
            [(tagger.tags[tag - 1], 0 - gap) for tag, gap in zip(tags, gaps, strict=True) if tag]
            for tags, gaps in zip(lattice.tags.tolist(), lattice.gaps.tolist(), strict=True)
        ]

    def to_nltk(self) -> "ParserI":
        """This parser behind NLTK's parser interface."""
        from srparse.parsing import NltkParser

        return NltkParser(self)

    def __repr__(self) -> str:
        return f"<Parser {self._path}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return load, (self._path,)


def load(path: StrPath | None = None) -> Parser:
    """Open a model file, or a bundled model by its name: "english", the default, or "english-large".

    The file is mapped, not read, so processes share it.
    """
    return Parser(DEFAULT_MODEL if path is None else path)


def load_model(path: StrPath) -> Model:
    """Open a model file with the back end that wrote it."""
    path = find_model(path)
    if not os.path.exists(path):
        cause = f"No such file, nor one of the bundled models: {', '.join(MODEL_NAMES)}"
        raise FileNotFoundError(errno.ENOENT, cause, os.fspath(path))
    if _is_safetensors(path):
        require_extra()
        from srparse.teacher import load_model as load_teacher

        return load_teacher(path)
    with MODEL_FORMAT.reading(path) as (meta, arrays):
        kind = NetworkDecoder if NETWORK in meta else Decoder
        return Model.restored(meta, arrays, kind.restored(meta, arrays, os.fspath(path)))


def _is_safetensors(path: StrPath) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(10)[5:] == b'\0\0\0{"'


def train(
    trees: Iterable[Tree],
    output: StrPath,
    *,
    dev: Iterable[Tree] = (),
    tables: lexdeps.Tables | None = None,
    scorer: str | None = None,
    size: str | None = None,
    init: StrPath | None = None,
    preset: str = "default",
    threads: int | None = None,
    verbose: bool = False,
    **settings: Any,
) -> Parser:
    """Train a tokeniser, tagger and parser, write them to the file `output`, and load it.

    The `scorer` is "linear" or "network". A network has a `size`, "small" or "large", or goes on from the model
    that `init` names; either one chooses the network. The epoch with the best F1 on `dev` is kept. With `tables`,
    the parser uses dependency features; their bins are copied into the model. Other keywords change the preset's
    settings, such as `beam=8`. Only a neural teacher depends on `threads`, which defaults to all cores.
    """
    threads = usable_cores() if threads is None else threads
    check_range("threads", threads, 1, MAX_THREADS)
    _check_writable(output)
    train_trees, dev_trees = _listed(trees), _listed(dev)
    if train_trees:
        settings.setdefault("language", train_trees[0]._language.name)
    job = _Job(
        trees=[tree._flat for tree in train_trees],
        dev=[tree._flat for tree in dev_trees],
        tables=None if tables is None else Dependencies(slots_of(tables)),
        output=output,
        threads=threads,
        progress=ConsoleProgress() if verbose else Progress(),
    )
    if wants_network(scorer, size, init):
        if preset != "default":
            raise InputError(f"the network scorer takes no preset, and so not {preset!r}")
        _train_network(job, NetworkSettings.of(settings | ({} if size is None else {"size": size})), init)
    elif settings.get("system", NEURAL if preset == STRONG else None) == NEURAL:
        _train_teacher(job, NeuralSettings.of(settings | {"preset": preset}))
    else:
        _train_linear(job, make_settings(preset, settings))
    return load(output)


class _Job(NamedTuple):
    trees: list[Flat]
    dev: list[Flat]
    tables: Dependencies | None
    output: StrPath
    threads: int
    progress: Progress


def _train_linear(job: _Job, settings: Settings) -> None:
    check_data_files(settings)
    treebank = Treebank(job.trees, settings)
    tagger, lattice = treebank.train_taggers(settings.tag_choices, job.threads, job.progress)
    training = ParserTraining(treebank, settings, tagger, lattice, job.tables)
    training.run(job.dev, job.threads, job.progress).save(job.output)


def _train_network(job: _Job, settings: NetworkSettings, init: StrPath | None) -> None:
    require_torch()
    from srparse.network import NetworkTraining, WarmStart

    start = None if init is None else WarmStart(load_model(init), os.fspath(init))
    training = NetworkTraining(job.trees, settings, tables=job.tables, start=start)
    sentences = [tree.words for tree in job.trees if tree.words]
    tokenizer = start.tokenizer_for(sentences, settings.seed) if start else train_tokenizer(sentences, settings.seed)
    checkpoint = Path(f"{os.fspath(job.output)}.checkpoint")
    training.run(tokenizer, job.dev, job.threads, job.progress, checkpoint).save(job.output)
    checkpoint.unlink(missing_ok=True)


def _train_teacher(job: _Job, settings: NeuralSettings) -> None:
    if job.tables:
        raise InputError("the neural parser takes no dependency tables")
    require_extra()
    from srparse.teacher import train_neural

    train_neural(job.trees, job.dev, settings, job.output, job.threads, job.progress)


def _listed(trees: Iterable[Tree]) -> list[Tree]:
    listed = [] if isinstance(trees, os.PathLike) else list(trees)
    if isinstance(trees, str | os.PathLike) or not all(isinstance(tree, Tree) for tree in listed):
        raise InputError("train takes Tree objects; read files with srparse.read_trees")
    return listed


def _check_writable(output: StrPath) -> None:
    """Fail now, not after the training."""
    path = Path(output).absolute()
    folder = next(parent for parent in path.parents if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{output}: cannot write a model file there")
