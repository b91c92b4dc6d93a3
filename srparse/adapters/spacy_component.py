"""A spaCy pipeline component: `nlp.add_pipe("srparse")`."""

from itertools import pairwise

from spacy.language import Language
from spacy.tokens import Doc, Span, SpanGroup

from srparse.api import load
from srparse.trees import Tree

SPAN_KEY = "constituents"
# Trees are kept as bracket lines, so that a Doc still serialises.
_TREES = "srparse.trees"


class Component:
    """Parses spaCy's tokens. It sets sentence starts too, unless an earlier component has."""

    def __init__(self, model: str | None, beam: int | None) -> None:
        self._parser = load(model)
        self._beam = beam
        Span.set_extension("tree", getter=_tree_of, force=True)

    def __call__(self, doc: Doc) -> Doc:
        if not doc.has_annotation("SENT_START"):
            self._split(doc)
        phrases, trees = [], {}
        for sentence in doc.sents:
            if not (tokens := [token for token in sentence if not token.is_space]):
                continue
            parse = self._parser.parse([token.text for token in tokens], beam=self._beam)
            trees[f"{sentence.start}:{sentence.end}"] = str(parse)
            phrases += [Span(doc, tokens[p.start].i, tokens[p.end - 1].i + 1, p.label) for p in parse.phrases()]
            for token, tag in zip(tokens, parse.tags, strict=True):
                token.tag_ = token.tag_ or tag
        doc.spans[SPAN_KEY] = SpanGroup(doc, name=SPAN_KEY, spans=phrases)
        doc.user_data[_TREES] = trees
        return doc

    def _split(self, doc: Doc) -> None:
        segments = self._parser._model.tokenizer.segment(doc.text)
        starts = {int(segments.starts[first]) for first, _ in pairwise(segments.bounds[1:])}
        for token in doc:
            token.is_sent_start = token.i == 0 or token.idx in starts


def _tree_of(span: Span) -> Tree | None:
    line = span.doc.user_data.get(_TREES, {}).get(f"{span.start}:{span.end}")
    return Tree(line) if line else None


@Language.factory(
    "srparse", default_config={"model": None, "beam": None}, assigns=["doc.spans", "token.tag", "token.is_sent_start"]
)
def make_component(nlp: Language, name: str, model: str | None, beam: int | None) -> Component:
    return Component(model, beam)
