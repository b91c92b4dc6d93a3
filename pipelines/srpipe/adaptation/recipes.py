"""Works out, once, which model fills each role of a run: baseline, teacher and student."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from srbase import InputError, how_to_install
from srparse.network import LINEAR, NETWORK
from srparse.resources import STRONG_TEACHER, bundled_name
from srparse.teacher import NEURAL, extra_is_installed
from srparse.training import (
    BACK_ENDS,
    LinearRecipe,
    ModelFile,
    NetworkRecipe,
    NeuralRecipe,
    Recipe,
    back_end_asked_for,
    choose_recipe,
)
from srpipe.adaptation.settings import LoopSettings
from srpipe.adaptation.student_choice import Choice, choose_scorer

# The linear teacher trades speed for accuracy, and picks its tags from the tagger's lattice.
_LINEAR_TEACHER = {"features": "rich", "beam": 32, "cutoff": math.inf, "tag_choices": 3}
_LINEAR_TEACHER_EPOCHS = 4  # at most: each takes several times as long as the parser's
# These shape the tagger, the actions or the head rules, which all of a run's fast parsers share.
_SHARED = ["system", "language", "heads", "padding", "rare_trees"]
_SHARED += ["tagger_features", "tagger_epochs", "gold_weight", "folds"]
_FOR_EVERY_ROLE = ("language", "heads", "seed")
# The bundled models that have the strong teacher's labels, from the weakest.
_ENGLISH_MODELS = ("english", "english-large", STRONG_TEACHER)
_STRONG_TEACHERS_WORDS = 1_000_000

# A role is filled by a model that the run trains, or by one as it is.
Role = Recipe | ModelFile


class Teaching(NamedTuple):
    teacher: Role | None  # None if the corpus is trees already
    reason: str = ""  # follows "The teacher is"
    is_stronger: bool = True  # than the baseline, as far as can be known without dev trees
    most_words: int = 0  # that it labels; 0 is all


@dataclass(frozen=True)
class Recipes:
    baseline: Role
    teaching: Teaching
    student: Recipe
    choice: Choice  # of the student's scorer
    linear: LinearRecipe  # of the taggers, and of the parsers that --steps adds
    network_tables: bool

    @property
    def student_uses_tables(self) -> bool:
        return self.student.back_end == LINEAR or self.network_tables

    @property
    def student_learns_vectors(self) -> bool:
        return isinstance(self.student, NetworkRecipe) and self.student.settings.vector_weight > 0

    @property
    def linear_student(self) -> LinearRecipe:
        return self.student if isinstance(self.student, LinearRecipe) else self.linear

    def of_linear_parsers(self) -> list[LinearRecipe]:
        roles = self.linear, self.baseline, self.teaching.teacher, self.student
        return [role for role in roles if isinstance(role, LinearRecipe)]


def choose_recipes(settings: LoopSettings) -> Recipes:
    chooser = _Chooser(settings)
    student = chooser.student()
    baseline = chooser.baseline(student)
    linear = baseline if isinstance(baseline, LinearRecipe) else LinearRecipe.of(settings.preset, chooser.bare(LINEAR))
    teaching = chooser.teaching(baseline, student.start)
    recipes = Recipes(baseline, teaching, student, chooser.choice, linear, settings.network_tables)
    _check_what_is_shared(recipes, settings)
    return recipes


def without_the_strong_teacher(recipes: Recipes) -> Recipes:
    return replace(recipes, teaching=_by_the_baseline(recipes.baseline, f"{STRONG_TEACHER}'s encoder cannot be had"))


def _by_the_baseline(baseline: Role, cause: str) -> Teaching:
    return Teaching(baseline, f"the baseline itself, because {cause}", is_stronger=False)


class _Chooser:
    def __init__(self, settings: LoopSettings) -> None:
        self._settings, self.choice = settings, choose_scorer(settings)

    def bare(self, back_end: str) -> dict[str, Any]:
        """The settings without a role's prefix that are meant for this back end."""
        known = _FOR_EVERY_ROLE if back_end == NEURAL else BACK_ENDS[back_end].setting_names()
        bare = {name: value for name, value in self._settings.parser.items() if name in known}
        if back_end != self.choice.scorer:
            # A cutoff has the units of the student's scorer, and only a network takes 0 for "choose".
            bare.pop("cutoff", None)
            bare = {name: value for name, value in bare.items() if value or name not in ("epochs", "auto_passes")}
        return bare

    def student(self) -> Recipe:
        if self._settings.init and ModelFile.named(self._settings.init).back_end == NEURAL:
            raise InputError(f"{self._settings.init} is a teacher; give it with --teacher-model, and --init english")
        return self._fast_parser(self.choice.scorer, self._settings.student)

    def baseline(self, student: Recipe) -> Role:
        settings = self._settings
        if student.start and not settings.train:
            return student.start
        scorer = settings.baseline.get("scorer") or (NETWORK if settings.init else LINEAR)
        return self._fast_parser(scorer, settings.baseline)

    def teaching(self, baseline: Role, init: ModelFile | None) -> Teaching:
        settings = self._settings
        if not settings.raw:
            return Teaching(None)
        if settings.teacher_model:
            teaching = Teaching(ModelFile.named(settings.teacher_model), f"{settings.teacher_model}, as was asked")
        elif init and (default := self._default_teaching(baseline, init)):
            teaching = default
        else:
            recipe = self._teacher_recipe()
            teaching = Teaching(recipe, f"a {recipe.back_end} parser, trained on the treebank")
            if init and recipe.back_end == LINEAR:
                warnings.warn(
                    "the teacher's settings ask for a linear one, which may be worse than the baseline", stacklevel=2
                )
        assert teaching.teacher
        if init and teaching.is_stronger:
            teaching = teaching._replace(is_stronger=_is_stronger(teaching.teacher, init))
        usual_words = _STRONG_TEACHERS_WORDS if init and _is_the_strong_teacher(teaching.teacher) else 0
        return teaching._replace(most_words=usual_words if settings.teacher_words is None else settings.teacher_words)

    def _default_teaching(self, baseline: Role, init: ModelFile) -> Teaching | None:
        """Who teaches a model that starts from `init`. None if the teacher's own settings describe another."""
        own = self._settings.teacher
        knows_its_labels = bundled_name(init.path) in _ENGLISH_MODELS
        can_tune_it = not back_end_asked_for(own) and own.keys() <= set(NeuralRecipe.setting_names())
        if knows_its_labels and can_tune_it and extra_is_installed():
            if not self._settings.train:
                return Teaching(ModelFile.named(STRONG_TEACHER), f"{STRONG_TEACHER}, the most accurate bundled model")
            recipe = choose_recipe({**self.bare(NEURAL), **own, "init": STRONG_TEACHER})
            return Teaching(recipe, f"{STRONG_TEACHER}, fine-tuned on the treebank")
        if own:
            return None
        if isinstance(baseline, Recipe):
            self._warn_of_bare_settings(self.bare(NETWORK).keys() - self._settings.baseline.keys())
        needs_extra = f"{STRONG_TEACHER} needs the teacher extra ({how_to_install('teacher')})"
        return _by_the_baseline(baseline, needs_extra if knows_its_labels else "no --teacher-model was given")

    def _teacher_recipe(self) -> Recipe:
        own = self._settings.teacher
        # Only the neural teacher has presets of its own, so to name one is to choose it.
        back_end = back_end_asked_for(own) or (NEURAL if "preset" in own and "system" not in own else LINEAR)
        if back_end != LINEAR:
            return choose_recipe({**self.bare(NEURAL), **own}, back_end)
        bare = self.bare(LINEAR)
        epochs = min(LinearRecipe.of(self._settings.preset, bare).settings.epochs, _LINEAR_TEACHER_EPOCHS)
        ignored = {*_LINEAR_TEACHER, *own, "auto_passes", *(["epochs"] if epochs == _LINEAR_TEACHER_EPOCHS else [])}
        self._warn_of_bare_settings(bare.keys() - ignored)
        return choose_recipe({"preset": self._settings.preset, **bare, **_LINEAR_TEACHER, "epochs": epochs, **own})

    def _fast_parser(self, scorer: str, own: Mapping[str, Any]) -> Recipe:
        settings = self._settings
        flags = {"size": settings.size} if scorer == NETWORK else {"preset": settings.preset}
        given = {name: value for name, value in (flags | {"init": settings.init}).items() if value}
        return choose_recipe({"scorer": scorer, **self.bare(scorer), **own, **given})

    @staticmethod
    def _warn_of_bare_settings(names: set[str]) -> None:
        if names := names - {*_SHARED, *_FOR_EVERY_ROLE, "auto_passes"}:
            warnings.warn(
                f"without a role's prefix, {', '.join(sorted(names))} also changes the teacher; "
                f"for the student alone, write student.{min(names)}",
                stacklevel=2,
            )


def _is_the_strong_teacher(teacher: Role | None) -> bool:
    model = teacher.start if isinstance(teacher, Recipe) else teacher
    return model is not None and bundled_name(model.path) == STRONG_TEACHER


def _is_stronger(teacher: Role, init: ModelFile) -> bool:
    """A user's teacher is trusted to be, unless it is the model itself, or less than a bundled one must be."""
    if isinstance(teacher, ModelFile) and teacher.sha256 == init.sha256:
        return False
    if (name := bundled_name(init.path)) not in _ENGLISH_MODELS:
        return True
    if isinstance(teacher, ModelFile) and (other := bundled_name(teacher.path)) in _ENGLISH_MODELS:
        return _ENGLISH_MODELS.index(other) > _ENGLISH_MODELS.index(name)
    return teacher.has_pretrained_encoder


def _check_what_is_shared(recipes: Recipes, settings: LoopSettings) -> None:
    """Each fast parser must agree with what the bare settings give."""
    bare = LinearRecipe.of(settings.preset, {name: settings.parser[name] for name in settings.parser.keys() & _SHARED})
    for role in recipes.baseline, recipes.teaching.teacher, recipes.student:
        if isinstance(role, Recipe) and role.back_end != NEURAL:
            for name in _SHARED:
                if getattr(role.settings, name, usual := getattr(bare.settings, name)) != usual:
                    raise InputError(f"all of a run's parsers share {name}; set it under [parser]")
