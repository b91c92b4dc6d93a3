"""The experiments of Zhu, Zhu & Wang (2013) that go beyond one loop."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from srpipe.adaptation.products import Systems
from srpipe.adaptation.settings import TABLE_SOURCES

ORDERS = {"bigrams": 2, "trigrams": 3}
_TEXT_SHARES = (1 / 16, 1 / 4)
_TREEBANK_SIZES = (500, 2000)
# Each small treebank has a teacher of its own, which must parse the text anew.
_WORDS_FOR_SMALL_TREEBANKS = 400_000

Models = Iterator[tuple[str, Path]]


def steps(systems: Systems) -> Models:
    for tagger in "self-trained", "uptrained":
        name = f"{tagger.replace('-', '_')}_tagger"
        yield name, systems.parser(name, tagger)
    for name, order in ORDERS.items():
        yield name, systems.parser(name, systems.settings.tagger, systems.settings.tables_from, order)


def study(systems: Systems) -> Models:
    """Once done, it notes the points of the two curves in the ledger: a size and its systems' names."""
    for source in TABLE_SOURCES:
        for kind, order in ORDERS.items():
            yield f"{source}_{kind}", systems.parser(f"{source}_{kind}", "supervised", source, order)

    run, parts = systems.run, systems.corpus.parts
    by_text = []
    for count in sorted({round(share * len(parts)) for share in _TEXT_SHARES} - {0}):
        words = sum(part.words for part in parts[:count])
        less = Systems(replace(run, variant=f" with {words:,} words"), systems.settings, systems.inputs)
        less.corpus = systems.corpus._replace(parts=parts[:count])
        by_text.append([words, name := f"final_{words}_words"])
        yield name, less.final

    all_trees, all_words = len(systems.inputs.trees["train"]), sum(part.words for part in parts)
    by_trees = []
    for size in (size for size in _TREEBANK_SIZES if size < all_trees and systems.settings.raw):
        small = small_treebank(systems, size)
        names = f"baseline_{size}_trees", f"final_{size}_trees"
        yield from zip(names, (small.baseline, small.final), strict=True)
        by_trees.append([size, *names, sum(part.words for part in small.corpus.parts)])
    run.ledger.note(
        {
            "by_text": [[0, "baseline"], *by_text, [all_words, "final"]],
            "by_trees": [*by_trees, [all_trees, "baseline", "final", all_words]],
        }
    )


def small_treebank(systems: Systems, size: int) -> Systems:
    settings = systems.settings
    # Fewer trees need more passes.
    epochs = int(settings.teacher_settings().epochs * (len(systems.inputs.trees["train"]) / size) ** 0.25)
    words = min(settings.max_words or _WORDS_FOR_SMALL_TREEBANKS, _WORDS_FOR_SMALL_TREEBANKS)
    own = replace(settings, teacher_model="", teacher={**settings.teacher, "epochs": epochs}, max_words=words)
    return Systems(replace(systems.run, variant=f" on {size:,} trees"), own, systems.inputs, size)
