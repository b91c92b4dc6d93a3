"""The teacher, and the text that it labels."""

import time
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from srbase import InputError
from srparse.loading import load_model
from srparse.parsing import GivesVectors, Model
from srparse.teacher import NEURAL, NoEncoderError
from srparse.text import lines_of
from srparse.training import ModelFile, NeuralRecipe, Recipe
from srparse.trees import Flat
from srpipe.adaptation.gold import Gold
from srpipe.adaptation.inputs import Inputs
from srpipe.adaptation.least_sure import choose_least_sure, parse_again
from srpipe.adaptation.models import Models
from srpipe.adaptation.recipes import Recipes, without_the_strong_teacher
from srpipe.adaptation.settings import LoopSettings
from srpipe.corpus import Part, parsed
from srpipe.execution import Run, storage
from srpipe.stages import DEPENDENCY_TREE, Corpus, CorpusParser, SharedModel, parse_sources

_SAMPLE_WORDS = 600
_TRAINING_COST = 6  # of a word, as a multiple of parsing it


def with_a_teacher_at_hand(recipes: Recipes, settings: LoopSettings) -> Recipes:
    """Opens the model that the teacher is or starts from. Only the default teacher may lack its encoder."""
    teacher = recipes.teaching.teacher
    if not (model := teacher.start if isinstance(teacher, Recipe) else teacher):
        return recipes
    try:
        _ = model.model
    except NoEncoderError as error:
        if settings.teacher_model or "init" in settings.teacher:
            raise
        warnings.warn(f"{error}. The run goes on without {model.name}", stacklevel=2)
        return without_the_strong_teacher(recipes)
    return recipes


def find_teacher(run: Run, recipes: Recipes, gold: Gold, models: Models, baseline: Path) -> Path | None:
    """The teacher's model, trained if it must be. None if the corpus is trees already."""
    if (teacher := recipes.teaching.teacher) is None:
        return None
    if not run.variant:
        run.progress.say(f"The teacher is {recipes.teaching.reason}.")
    if teacher is recipes.baseline:
        return baseline
    if isinstance(teacher, NeuralRecipe) and teacher.start:
        data = gold.training_data()
        words = _TRAINING_COST * data.gold_words * teacher.resolved(data).settings.epochs
        run.progress.say(f"Fine-tuning it takes {_time_for(words, teacher.start.model, gold.train, run)}.")
    if isinstance(teacher, NeuralRecipe) and run.variant:
        # The study's smaller teachers keep their last epoch, which saves parsing dev after each.
        models = Models(run, recipes, replace(gold, dev=[]))
    return models.fill("teacher", teacher)


def label_text(
    run: Run, settings: LoopSettings, recipes: Recipes, inputs: Inputs, gold: Gold, teacher: Path | None, fast: Path
) -> tuple[Corpus, list[Part]]:
    """The parsed text, without repeats or any sentence of the treebanks; and those of its trees that are the teacher's.

    If the teacher labels only so many words, the model `fast` parses all the text first.
    """
    # A neural teacher takes seconds to open.
    role = recipes.teaching.teacher
    model = role.model if isinstance(role, ModelFile) else teacher and load_model(teacher)
    if model:
        _check_kind("the teacher gives", {model.rules.is_for_dependency_trees}, gold)
    most_words = recipes.teaching.most_words if teacher != fast else 0
    slow = _for_workers(run, teacher, model) if teacher and model else None
    if slow and model and isinstance(model.decoder, GivesVectors):
        slow = slow._replace(keeps_vectors=recipes.student_learns_vectors)
    first = _for_workers(run, fast, load_model(fast)) if slow and most_words else slow
    # Training sentences go too: table features would look better on them than on new text.
    held_out = {f"in {split}": lines_of(inputs.trees[split]).split(b"\n")[:-1] for split in ("test", "dev", "train")}
    corpus = parse_sources(run, inputs.corpus, first, settings.corpus_settings(), held_out, gold.conventions)
    _check_kind("the automatic trees have", {label == DEPENDENCY_TREE for label in corpus.labels}, gold)
    taught = corpus.parts
    if slow and model and most_words:
        chosen = choose_least_sure(corpus.parts, most_words)
        _announce(run, recipes, model, corpus.parts, sum(each.words for each in chosen))
        parts, taught = parse_again(run, corpus, chosen, slow, gold.conventions)
        corpus = corpus._replace(parts=parts)
    if not run.variant:
        parsed.publish(storage.join(run.shared, "parsed"), corpus.parts, gold.conventions, {"counts": corpus.counts})
    return corpus, taught


def _check_kind(subject: str, are_dependencies: set[bool], gold: Gold) -> None:
    wanted = gold.rules.is_for_dependency_trees
    if are_dependencies - {wanted}:
        kinds = {True: "dependencies", False: "phrases"}
        raise InputError(f"{subject} {kinds[not wanted]}, but the student is to learn {kinds[wanted]}")


def _for_workers(run: Run, path: Path, model: Model) -> CorpusParser:
    return CorpusParser(SharedModel.publish(str(path), run.work), model.decoder.search, learns_abbreviations=True)


def _announce(run: Run, recipes: Recipes, model: Model, parts: Sequence[Part], words: int) -> None:
    role, total = recipes.teaching.teacher, sum(part.words for part in parts)
    share = f"all {total:,} words" if words == total else f"{words:,} of {total:,} words, those that are least sure"
    if not words or not role or role.back_end != NEURAL:
        run.progress.say(f"The teacher labels {share}.")
        return
    sample = next(part for part in parts if part.words).trees()
    run.progress.say(f"The teacher labels {share}. That takes {_time_for(words, model, sample, run)}.")


def _time_for(words: float, model: Model, sample: Sequence[Flat], run: Run) -> str:
    """How long the run's workers need to parse so many words, going by the first sentences of `sample`."""
    timed, count = [], 0
    for tree in sample:
        if count < _SAMPLE_WORDS:
            timed.append(tree)
            count += len(tree.words)
    started = time.perf_counter()
    model.decoder.decode(lines_of(timed))
    minutes = round((time.perf_counter() - started) / count * words / run.runner.settings.workers / 60)
    return f"about {minutes} minutes" if minutes > 1 else "a minute or less"
