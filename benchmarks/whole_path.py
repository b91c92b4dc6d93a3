"""From raw text to each word's head and relation, in Python, beside spaCy. `make bench` runs this too.

Times are processor times, and the parsers take turns, so that a busy spell of the machine falls on all.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

import click

import srparse
from benchmarks.raw_text import read_craft
from benchmarks.support import hardware, print_table, processor_seconds
from srparse.resources import DEFAULT_MODEL

SPACY_MODEL = "en_core_web_sm"
_REPEATS = 3
_PARAGRAPHS_A_CALL = 50

# Parses paragraphs, reads each word's head and relation, and returns the number of words.
Reader = Callable[[Sequence[str]], int]


def _read_ours(parser: srparse.Parser, paragraphs: Sequence[str]) -> int:
    parses = (parse for paragraph in paragraphs for parse in parser.parse_text(paragraph))
    return sum(len([(word.word, word.head, word.relation) for word in parse.dependencies()]) for parse in parses)


def _read_ours_joined(parser: srparse.Parser, paragraphs: Sequence[str]) -> int:
    """Several paragraphs go into one call, as they do in spaCy's `pipe`."""
    starts = range(0, len(paragraphs), _PARAGRAPHS_A_CALL)
    return _read_ours(parser, ["\n\n".join(paragraphs[at : at + _PARAGRAPHS_A_CALL]) for at in starts])


def _spacy_reader(name: str, exclude: list[str]) -> Reader:
    import spacy

    nlp = spacy.load(name, exclude=exclude)
    return lambda texts: sum(len([(word.text, word.head.i, word.dep_) for word in doc]) for doc in nlp.pipe(texts))


def _spacy_readers(name: str) -> dict[str, Reader]:
    try:
        return {
            "spaCy without NER": _spacy_reader(name, ["ner"]),
            "spaCy without NER and lemmas": _spacy_reader(name, ["ner", "lemmatizer"]),
        }
    except (ImportError, OSError):
        print(f"spaCy is left out, since {name} does not load. docs/performance.md says how to install it.")
        return {}


def compare_with_spacy(models: Iterable[str], spacy_model: str, repeats: int = _REPEATS) -> None:
    paragraphs = [line for article in read_craft("dev") for line in article.text.split("\n") if line.strip()]
    ours: dict[str, Reader] = {}
    for model in models:
        parser, name = srparse.load(model), f"`{Path(model).stem}`"
        ours[f"{name}, {_PARAGRAPHS_A_CALL} paragraphs a call"] = partial(_read_ours_joined, parser)
        ours[f"{name}, one paragraph a call"] = partial(_read_ours, parser)
    peers = _spacy_readers(spacy_model)
    readers = ours | peers
    times = processor_seconds(*(partial(read, paragraphs) for read in readers.values()), repeats=repeats)
    best = dict(zip(readers, times, strict=True))
    # The tokenisers differ, so all times are divided by one count.
    words = next(iter(ours.values()))(paragraphs)
    peer = best[next(iter(peers))] if peers else None
    rows = [[name, 1e6 * took / words, peer / took if peer else ""] for name, took in best.items()]
    print_table(["Raw text to dependencies, on CRAFT dev", "µs a word", "Times spaCy's speed"], rows)


spacy_option = click.option(
    "--spacy", "spacy_model", default=SPACY_MODEL, show_default=True, help="The spaCy pipeline's name or folder."
)


@click.command()
@click.option("-m", "--model", "models", multiple=True, default=[DEFAULT_MODEL], help="May be repeated.")
@spacy_option
@click.option("--repeats", type=click.IntRange(1), default=_REPEATS, show_default=True)
def main(models: tuple[str, ...], spacy_model: str, repeats: int) -> None:
    print(hardware())
    compare_with_spacy(models, spacy_model, repeats)


if __name__ == "__main__":
    main()
