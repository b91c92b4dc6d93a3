"""A UD model's CoNLL 2018 scores, from gold words and from raw text; and its speed beside `english` and spaCy."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import click

import srparse
from benchmarks.support import hardware, print_table, processor_seconds
from srparse.trees import from_flat, read_conllu, sentence_in

_SCORES = ("words", "sentences", "upos", "xpos", "ufeats", "lemmas", "uas", "las")


def paragraphs_of(gold: Iterable[srparse.Tree]) -> list[str]:
    """A treebank's raw text, with a space between sentences."""
    paragraphs: list[list[str]] = [[]]
    for sentence in (sentence_in(tree.to_conllu().rstrip()) for tree in gold):
        if any(line.startswith(("# newpar", "# newdoc")) for line in sentence.comments):
            paragraphs.append([])
        paragraphs[-1].append(sentence.text or "")
    return [" ".join(texts) for texts in paragraphs if texts]


def spacy_trees(docs: Iterable[Any]) -> Iterator[srparse.Tree]:
    for sentence in (sentence for doc in docs for sentence in doc.sents):
        rows = []
        for number, word in enumerate(sentence, 1):
            head = 0 if word.head == word else word.head.i - sentence.start + 1
            columns = number, word.text, word.lemma_, word.pos_, word.tag_, word.morph, head, word.dep_.lower()
            rows.append("\t".join([str(column) or "_" for column in (*columns, "_", "_")]))
        yield from (from_flat(flat) for _, flat in read_conllu(enumerate(rows, 1), "spaCy's parse"))


def scores_row(title: str, gold: Sequence[srparse.Tree], parses: Iterable[srparse.Tree]) -> list[object]:
    scores = srparse.evaluate(gold, parses)
    return [title, *(getattr(scores, name) for name in _SCORES)]


@click.command(help=__doc__)
@click.argument("model", default="english-ud")
@click.argument("treebank", default="ewt:dev")
@click.option("--speed", is_flag=True, help="Also time it, and `english`, on the raw text.")
@click.option("--spacy", "pipeline", metavar="NAME", help="A spaCy pipeline to set beside it, such as en_core_web_sm.")
def main(model: str, treebank: str, speed: bool, pipeline: str | None) -> None:
    gold, parser, english = list(srparse.read_trees(treebank)), srparse.load(model), srparse.load()
    paragraphs = paragraphs_of(gold)
    text = "\n\n".join(paragraphs)
    rows = [
        scores_row(f"{model}, from gold words", gold, parser.parse_many(tree.words for tree in gold)),
        scores_row(f"{model}, from raw text", gold, parser.parse_text(text)),
    ]
    timed: dict[str, Callable[[], object]] = {
        model: lambda: parser.parse_text(text),
        "english": lambda: english.parse_text(text),
    }
    if pipeline:
        import spacy

        nlp = spacy.load(pipeline, exclude=["ner"])
        spaced_singly = [" ".join(paragraph.split()) for paragraph in paragraphs]
        rows.append(scores_row(f"{pipeline}, from raw text", gold, spacy_trees(nlp.pipe(spaced_singly))))
        timed[pipeline] = lambda: list(nlp.pipe(spaced_singly))
    print_table(["Parser", *_SCORES], rows)
    if speed:
        words = sum(map(len, gold))
        rates = [
            (name, round(words / took)) for name, took in zip(timed, processor_seconds(*timed.values()), strict=True)
        ]
        print_table([f"Parser, on {hardware()}", "Words a second"], rates)


if __name__ == "__main__":
    main()
