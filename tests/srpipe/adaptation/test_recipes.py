"""Which model fills each role of a run, and which settings reach it."""

import shutil
import tomllib
import warnings
from dataclasses import replace

import pytest

from srbase import InputError
from srparse.network import settings as network_settings
from srparse.settings import Settings
from srparse.training import LinearRecipe
from srpipe.adaptation import choose_recipes, load_settings, student_choice
from tests.support import ROOT, SAMPLE, srparse_command, srpipe, status_of

GIVEN = {"train": ("a",), "dev": ("a",), "test": ("a",), "raw": ("b",)}
ONLY_LINEAR = [
    ({"preset": "paper"}, {}, "--preset paper"),
    ({"tagger": "uptrained"}, {}, "--tagger"),
    ({"tables_from": "both"}, {}, "--tables-from both"),
    ({"study": True}, {}, "--study"),
    ({}, {"folds": 2}, "folds"),
    ({}, {"student.features": "rich"}, "features"),
]
ONLY_NETWORK = [
    ({"size": "large"}, {}, "--size"),
    ({"init": "english"}, {}, "--init"),
    ({"network_tables": True}, {}, "--network-tables"),
    ({}, {"dropout": 0.1}, "dropout"),
    ({}, {"final.vary": 0.1}, "vary"),
]

pytestmark = pytest.mark.filterwarnings("ignore:without a role's prefix")


def recipes_of(flags, assignments):
    return choose_recipes(load_settings(None, GIVEN | flags, assignments))


@pytest.mark.parametrize(
    ("flags", "assignments", "cause", "scorer", "other"),
    [(*each, "linear", "network") for each in ONLY_LINEAR] + [(*each, "network", "linear") for each in ONLY_NETWORK],
)
def test_what_only_one_scorer_has_selects_it(flags, assignments, cause, scorer, other):
    recipes = recipes_of(flags, assignments)
    assert recipes.student.back_end == scorer
    assert recipes.choice.reason.startswith(cause)
    with pytest.raises(InputError, match=f"{cause} is for the {scorer} student, but --scorer {other}"):
        recipes_of(flags | {"scorer": other}, assignments)


def test_settings_for_both_scorers_contradict_each_other():
    with pytest.raises(InputError, match="folds is for the linear student, but width asks for the network"):
        recipes_of({}, {"folds": 2, "width": 32})


def test_the_default_is_the_network_where_torch_is_installed(monkeypatch):
    neutral = {"epochs": 2, "language": "icelandic", "teacher.features": "paper", "teacher.cutoff": 9}
    assert recipes_of({"steps": True, "preset": "default"}, neutral).student.back_end == "network"
    for module in student_choice, network_settings:
        monkeypatch.setattr(module, "torch_is_installed", lambda: False)
    choice = recipes_of({}, neutral).choice
    assert (choice.scorer, choice.reason[:22]) == ("linear", "torch is not installed")
    with pytest.raises(InputError, match="needs torch"):
        recipes_of({"scorer": "network"}, {})


def test_shared_settings_reach_both_scorers_but_a_cutoff_only_one():
    recipes = recipes_of({"size": "large"}, {"beam": 3, "seed": 7, "cutoff": 2, "vary": 0.5, "final.epochs": 9})
    network = recipes.student.settings
    assert (network.size, network.beam, network.seed, network.cutoff) == ("large", 3, 7, 2)
    assert (network.vary, network.epochs) == (0.5, 9)
    assert recipes.baseline.settings == Settings(beam=3, seed=7)
    alone = recipes_of({}, {"cutoff": 20}).student
    assert (alone.back_end, alone.settings.cutoff) == ("linear", 20)


def test_each_role_has_its_own_prefix():
    with warnings.catch_warnings(action="error"):
        recipes = recipes_of({}, {"baseline.beam": 3, "student.beam": 2, "student.epochs": 1, "teacher.epochs": 7})
    roles = recipes.baseline, recipes.teaching.teacher, recipes.student
    assert [(each.settings.beam, each.settings.epochs) for each in roles] == [(3, Settings.epochs), (32, 7), (2, 1)]


def test_a_bare_setting_that_weakens_the_teacher_gets_a_warning():
    with pytest.warns(UserWarning, match=r"epochs also changes the teacher; .* write student\.epochs"):
        assert recipes_of({}, {"epochs": 1, "beam": 2}).teaching.teacher.settings.beam == 32


def test_a_network_takes_its_documented_defaults():
    recipes = recipes_of({"scorer": "network"}, {"epochs": 0, "auto_passes": 0})
    assert recipes == recipes_of({"scorer": "network"}, {})
    assert recipes_of({}, {"final.auto_passes": 0}).student.back_end == "linear"


@pytest.mark.parametrize(("init", "cutoff"), [("english", 2), ("english-large", 3)])
def test_a_network_keeps_the_search_of_the_model_that_it_starts_from(init, cutoff):
    settings = recipes_of({"init": init}, {}).student.settings
    assert (settings.beam, settings.cutoff) == (4, cutoff)


def test_a_settings_file_names_the_network_and_a_model_beside_it(network_model, tmp_path):
    shutil.copy(network_model, tmp_path / "start")
    (tmp_path / "run.toml").write_text('raw = "b"\nscorer = "network"\ninit = "start"\n[final]\ndropout = 0.1')
    student = choose_recipes(load_settings(str(tmp_path / "run.toml"), {}, {})).student
    assert (student.start.path, student.settings.dropout) == (tmp_path / "start", 0.1)
    (tmp_path / "run.toml").write_text("[parser]\ndropuot = 0.1")
    with pytest.raises(InputError, match=r"run\.toml: .*did you mean dropout"):
        load_settings(str(tmp_path / "run.toml"), {}, {})


def test_the_papers_study_stays_linear():
    assert choose_recipes(load_settings(str(ROOT / "benchmarks/reproduce.toml"), {}, {})).student.back_end == "linear"


@pytest.mark.parametrize(
    "flags",
    [
        ["--train", "train.trees", "--set", "student.beam=2", "--set", "teacher.encoder=bilstm"],
        ["--train", "train.trees", "--preset", "paper", "--steps", "--set", "baseline.epochs=3"],
        ["--train", "train.trees", "--init", "english-large", "--set", "seed=3"],
        ["--init", "english", "--teacher-model", "english-large", "--teacher-words", 100],
        ["--init", "english"],
    ],
)
def test_a_dry_run_prints_a_file_that_asks_for_the_same_from_any_folder(flags, tmp_path, monkeypatch):
    monkeypatch.chdir(SAMPLE)
    printed = srpipe("run", *flags, "--raw", "raw.txt", "-o", tmp_path / "run", "--dry-run").stdout
    assert not (tmp_path / "run").exists()
    assert {"beam", "epochs", "scorer"} <= tomllib.loads(printed)["student"].keys()
    monkeypatch.chdir(tmp_path)
    (tmp_path / "run.toml").write_text(printed)
    again = srpipe("run", "run.toml", "--dry-run")
    assert (again.stdout, again.stderr) == (printed, "")


@pytest.mark.parametrize("flags", [["--beam", 3], ["--init", "english-large", "--beam", 3]])
def test_the_dry_run_of_a_training_serves_a_run_too(flags, tmp_path):
    (tmp_path / "run.toml").write_text(srparse_command("train", "sample", *flags, "--dry-run").stdout)
    printed = srpipe("run", tmp_path / "run.toml", "--raw", "sample", "--dry-run").stdout
    assert tomllib.loads(printed)["student"]["beam"] == 3


@pytest.mark.usefixtures("without_the_report")
def test_a_model_is_reused_just_as_long_as_its_resolved_recipe_stays(tmp_path, monkeypatch):
    def trained(*flags):
        settings = ["--set", "folds=2", "--set", "epochs=1", "--workers", 1, *flags]
        srpipe("run", "--train", "sample:dev", "--auto-trees", "sample:test", *settings, "-o", tmp_path)
        return status_of(tmp_path)["stages"]["train baseline"]["status"] == "done"

    assert trained()
    assert not trained("--set", f"beam={Settings.beam}")
    resolved = LinearRecipe.resolved
    monkeypatch.setattr(
        LinearRecipe, "resolved", lambda *both: LinearRecipe(replace(resolved(*both).settings, rare_trees=0))
    )
    assert trained()
    monkeypatch.setattr(LinearRecipe, "version", LinearRecipe.version + 1)
    assert trained()
