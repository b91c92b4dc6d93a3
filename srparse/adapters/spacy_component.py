"""A spaCy pipeline component: `nlp.add_pipe("srparse")`."""

import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span, SpanGroup
from spacy.util import minibatch, raise_error
from spacy.vocab import Vocab

from srbase import InputError, StrPath, read_text, replacing
from srparse.adapters.spacy_dependencies import noun_chunks, set_dependencies, set_tags_and_lemmas
from srparse.adapters.spacy_extensions import register_extensions
from srparse.adapters.spacy_storage import keep_trees, words_of
from srparse.api import Parser, load
from srparse.parsing import Parse

SPAN_KEY = "constituents"
# In a pipeline's meta: the `model` settings of its components, whose files it carries once it is saved.
_CARRIED = "srparse_models"
_MODEL_FILE, _SETTINGS_FILE = "model", "cfg"
_FORMAT_VERSION = 1

ErrorHandler = Callable[[str, Any, list[Doc], Exception], Any]


class Component:
    """Parses spaCy's tokens. It sets sentence starts too, unless an earlier component has."""

    def __init__(
        self, model: str | None, beam: int | None, name: str = "srparse", *, dependencies: bool = False
    ) -> None:
        self.name = name
        self._model_name, self._beam = model, beam
        self._sets_dependencies = dependencies
        self._on_error: ErrorHandler = raise_error
        self._vocab: Vocab | None = None
        register_extensions()

    @cached_property
    def _parser(self) -> Parser:
        return load(self._model_name)

    def __call__(self, doc: Doc) -> Doc:
        self._annotate([doc])
        return doc

    def pipe(self, docs: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """Annotate documents. The sentences of several go to the parser together."""
        for batch in minibatch(docs, batch_size):  # type: ignore[no-untyped-call]
            try:
                self._annotate(batch)
            except Exception:
                yield from self._one_by_one(batch)
            else:
                yield from batch

    def _one_by_one(self, docs: Iterable[Doc]) -> Iterator[Doc]:
        """Annotate documents singly, so that a handler that skips a bad one does not lose the rest of its batch."""
        for doc in docs:
            try:
                self(doc)
            except Exception as error:
                self._on_error(self.name, self, [doc], error)
            else:
                yield doc

    def set_error_handler(self, handler: ErrorHandler) -> None:
        self._on_error = handler

    def _annotate(self, docs: Sequence[Doc]) -> None:
        by_doc = [self._sentences_of(doc) for doc in docs]
        words = ([token.text for token in words_of(sentence)] for sentences in by_doc for sentence in sentences)
        parses = self._parser.parse_many(words, beam=self._beam)
        for doc, sentences in zip(docs, by_doc, strict=True):
            self._write(doc, {sentence: next(parses) for sentence in sentences})

    def _sentences_of(self, doc: Doc) -> list[Span]:
        """The sentences that have a word. If the Doc has no sentences yet, the model's tokeniser sets them."""
        if not doc.has_annotation("SENT_START"):
            segments = self._parser._model.tokenizer.segment(doc.text)
            starts = {int(segments.starts[first]) for first, _ in pairwise(segments.bounds[1:])}
            for token in doc:
                token.is_sent_start = token.i == 0 or token.idx in starts
        return [sentence for sentence in doc.sents if not all(token.is_space for token in sentence)]

    def _write(self, doc: Doc, parses: dict[Span, Parse]) -> None:
        phrases = []
        for sentence, parse in parses.items():
            tokens = words_of(sentence)
            phrases += [
                Span(doc, tokens[start].i, tokens[end - 1].i + 1, label) for label, start, end in parse._flat.spans
            ]
            set_tags_and_lemmas(sentence, parse)
        doc.spans[SPAN_KEY] = SpanGroup(doc, name=SPAN_KEY, spans=phrases)
        keep_trees(doc, parses, self._parser._model.rules)
        if self._gives_dependencies():
            set_dependencies(doc, parses)

    def _gives_dependencies(self) -> bool:
        return self._sets_dependencies or self._parser._model.rules.is_for_dependency_trees

    def _offer_noun_chunks(self) -> None:
        """Give the vocabulary our noun chunks, so that copies of a Doc, as from other processes, have them too."""
        if self._vocab is not None and self._gives_dependencies():
            self._vocab.get_noun_chunks = noun_chunks  # type: ignore[assignment]

    def to_disk(self, path: StrPath, *, exclude: Iterable[str] = ()) -> None:
        # The model closes first: it may be the file that is replaced, and Windows replaces no open one.
        with replacing(Path(path, _MODEL_FILE)) as copy, open(self._parser._path, "rb") as model:
            shutil.copyfileobj(model, copy)
        with replacing(Path(path, _SETTINGS_FILE)) as file:
            file.write(json.dumps({"version": _FORMAT_VERSION, "model": self._model_name}).encode())

    def from_disk(self, path: StrPath, *, exclude: Iterable[str] = ()) -> "Component":
        """Take the saved model, unless the configuration now names another. The first release saved none."""
        settings_file = os.path.join(path, _SETTINGS_FILE)
        if os.path.exists(settings_file) and self._model_name in (None, _saved_model_name(settings_file)):
            self._parser = load(Path(path, _MODEL_FILE))
        self._offer_noun_chunks()
        return self

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release's pickles hold only the parser and the beam.
        Component.__init__(self, None, None)
        vars(self).update(state)


def _saved_model_name(settings_file: str) -> Any:
    try:
        saved = json.loads(read_text(settings_file))
        if saved["version"] > _FORMAT_VERSION:
            raise ValueError(f"it has format version {saved['version']}; upgrade srparse")
        return saved["model"]
    except (ValueError, TypeError, KeyError) as error:
        raise InputError(f"{settings_file}: cannot be read ({error})") from None


@Language.factory(
    "srparse",
    default_config={"model": None, "beam": None, "dependencies": False},
    assigns=["doc.spans", "token.tag", "token.lemma", "token.is_sent_start"],
)
def make_component(
    nlp: Language, name: str, model: str | None, beam: int | None, dependencies: bool = False
) -> Component:
    component = Component(model, beam, name, dependencies=dependencies)
    component.set_error_handler(nlp.default_error_handler)
    component._vocab = nlp.vocab
    carried = nlp.meta.setdefault(_CARRIED, [])
    # `spacy.load` calls this before `from_disk`, perhaps on a machine where the path leads nowhere.
    # In any other case, a wrong path should fail now.
    if model not in carried:
        component._parser = load(model)
        carried.append(model)
    if dependencies or "_parser" in vars(component):
        component._offer_noun_chunks()
    return component
