"""What morphology adds on IcePaHC dev (Crabbé 2014). Parsers learn a third of the trees, on predicted tags."""

from pathlib import Path

import click

import srparse
from benchmarks.support import print_table, work_folder
from srparse.cli import options
from srparse.resources import read_data

_EPOCHS = 5
_TAG_NOISE = "tag_noise = '"


def scores(name: str, language: str | Path, features: str, threads: int) -> list[float]:
    path, dev = work_folder("morphology") / name, list(srparse.read_trees("icepahc:dev", language=language))
    if not path.exists():
        train = list(srparse.read_trees("icepahc:train", language=language))[::3]
        srparse.train(train, path, dev=dev, features=features, epochs=_EPOCHS, threads=threads, verbose=True)
    parser = srparse.load(path)
    predicted = srparse.evaluate(dev, parser.parse_many(tree.words for tree in dev))
    with_gold = srparse.evaluate(dev, (parser.parse(tree.words, tags=tree.tags) for tree in dev))
    return [predicted.tag_accuracy, predicted.f1, with_gold.f1]


@click.command()
@options.threads
def main(threads: int) -> None:
    caseless = work_folder("morphology") / "caseless.language"
    caseless.write_text(read_data("icelandic", ".language").replace(_TAG_NOISE, f"{_TAG_NOISE}-[NADG]|"), "utf-8")
    rows = [
        ["Tags without case", *scores("caseless", caseless, "default", threads)],
        ["Tags with case", *scores("tags", "icelandic", "default", threads)],
        ["Structured: lemma, case, agreement", *scores("structured", "icelandic", "morphology", threads)],
    ]
    print_table(["Tokens", "Tag accuracy", "F1, predicted tags", "F1, gold tags"], rows)


if __name__ == "__main__":
    main()
