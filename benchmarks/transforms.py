"""The rate of the Beam transforms, as a share of the bare parser's on the same text."""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

import click

import srparse
import srpipe
from benchmarks.support import hardware, print_table, processor_seconds
from srparse.cli import options
from srpipe.execution import FnApiRunner, beam


def share(bare: Callable[[], object], elements: Sequence[object], transform: Callable[[], Any]) -> str:
    """Beam's own cost of starting a pipeline and handing out its elements is left out."""

    def run(step: Any) -> None:
        with beam.Pipeline(FnApiRunner()) as pipeline:
            _ = pipeline | beam.Create(elements, reshuffle=False) | step

    parser, in_beam, beam_alone = processor_seconds(bare, lambda: run(transform()), lambda: run(beam.Map(len)))
    return f"{parser / (in_beam - beam_alone):.0%}"


@click.command()
@options.model
@click.option("--corpus", default="elife", show_default=True)
@click.option("--articles", default=60, show_default=True)
def main(model: str, corpus: str, articles: int) -> None:
    parser = srparse.load(model)
    documents = [tuple(document) for document in islice(srparse.read_documents(corpus), articles)]
    paragraphs = [(name, paragraph) for name, text in documents for paragraph in text.split("\n\n")]
    sentences = [list(parse.words) for _, text in documents for parse in parser.parse_text(text)]
    words = sum(map(len, sentences))

    def text_share(texts: Sequence[tuple[str, ...]]) -> str:
        return share(
            lambda: sum(len(parser.parse_text(text)) for _, text in texts), texts, lambda: srpipe.ParseText(model)
        )

    tokens = share(lambda: sum(1 for _ in parser.parse_many(sentences)), sentences, lambda: srpipe.ParseTokens(model))
    print(f"{hardware()}; {words:,} words")
    print_table(
        ["Transform", "An element", "Its words", "Share of the bare rate"],
        [
            ["ParseText", "an article", words // len(documents), text_share(documents)],
            ["ParseText", "a paragraph", words // len(paragraphs), text_share(paragraphs)],
            ["ParseTokens", "a sentence", words // len(sentences), tokens],
        ],
    )


if __name__ == "__main__":
    main()
