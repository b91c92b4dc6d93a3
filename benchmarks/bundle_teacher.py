"""Trains `english-trf`: one epoch from RoBERTa, and then two more that also teach it the tags of EWT and GUM."""

from dataclasses import replace
from pathlib import Path

import click

import srparse
from benchmarks.mended_tags import flats, mended, plural_mender, web_sentences
from srbase import ConsoleProgress
from srparse.cli import options
from srparse.learning import TrainingData
from srparse.loading import load_model
from srparse.teacher import STRONG
from srparse.training import Shared, choose_recipe, plan_training

_GOING_ON = {"epochs": 2, "batch_words": 1600, "encoder_learning_rate": 7e-5, "frozen_layers": 3, "seed": 1}


def trees_of(split: str) -> list[srparse.Tree]:
    return [tree for name in ("craft", "masc") for tree in srparse.read_trees(f"{name}:{split}")]


def with_better_tags(data: TrainingData) -> TrainingData:
    """With CRAFT's plurals mended, and the tags of EWT and GUM."""
    craft, masc, tagged = flats("craft:train"), flats("masc:train"), web_sentences()
    return replace(data, gold=mended(craft, plural_mender([*craft, *masc, *tagged])) + masc, tagged=tagged)


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@options.threads
def main(folder: Path, threads: int) -> None:
    """Writes FOLDER/english-trf.model. If it is stopped, the same command goes on from there."""
    folder.mkdir(parents=True, exist_ok=True)
    first, progress = folder / "first-epoch", ConsoleProgress()
    _, data = plan_training(trees_of("train"), trees_of("dev"), None, {})
    if not first.exists():
        choose_recipe({"preset": STRONG, "epochs": 1}).train(data, first, threads, progress)
    if not (last := folder / "english-trf.model").exists():
        recipe = choose_recipe({"init": str(first), "compact": True, **_GOING_ON})
        recipe.train(with_better_tags(data), last, threads, progress, Shared(load_model("english").tokenizer))


if __name__ == "__main__":
    main()
