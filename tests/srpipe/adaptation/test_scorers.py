"""Which student a run trains, and which settings reach which parser."""

import pytest

from srbase import InputError
from srparse.network import settings as network_settings
from srparse.settings import Settings
from srpipe.adaptation import load_settings, scorers
from tests.support import ROOT

GIVEN = {"train": ("a",), "dev": ("a",), "test": ("a",), "raw": ("b",)}
ONLY_LINEAR = [
    ({"preset": "paper"}, {}, "--preset paper"),
    ({"tagger": "uptrained"}, {}, "--tagger"),
    ({"tables_from": "both"}, {}, "--tables-from both"),
    ({"study": True}, {}, "--study"),
    ({}, {"folds": 2}, "folds"),
    ({}, {"final.features": "rich"}, "features"),
    ({}, {"final.auto_passes": 0}, "auto_passes=0"),
]
ONLY_NETWORK = [
    ({"size": "large"}, {}, "--size"),
    ({"init": "model"}, {}, "--init"),
    ({"network_tables": True}, {}, "--network-tables"),
    ({}, {"dropout": 0.1}, "dropout"),
    ({}, {"final.vary": 0.1}, "vary"),
]


def settings_of(flags, assignments):
    return load_settings(None, GIVEN | flags, assignments)


@pytest.mark.parametrize(
    ("flags", "assignments", "cause", "scorer", "other"),
    [(*each, "linear", "network") for each in ONLY_LINEAR] + [(*each, "network", "linear") for each in ONLY_NETWORK],
)
def test_what_only_one_scorer_has_selects_it(flags, assignments, cause, scorer, other):
    choice = settings_of(flags, assignments).student()
    assert choice.scorer == scorer
    assert choice.reason.startswith(cause)
    with pytest.raises(InputError, match=f"{cause} is for the {scorer} student, but --scorer {other}"):
        settings_of(flags | {"scorer": other}, assignments)


def test_settings_for_both_scorers_contradict_each_other():
    with pytest.raises(InputError, match="folds is for the linear student, but width asks for the network"):
        settings_of({}, {"folds": 2, "width": 32})


def test_the_default_is_the_network_where_torch_is_installed(monkeypatch):
    neutral = {"epochs": 2, "language": "icelandic", "teacher.features": "paper", "teacher.cutoff": 9}
    assert settings_of({"steps": True, "preset": "default"}, neutral).student().scorer == "network"
    for module in scorers, network_settings:
        monkeypatch.setattr(module, "torch_is_installed", lambda: False)
    choice = settings_of({}, neutral).student()
    assert (choice.scorer, choice.reason[:22]) == ("linear", "torch is not installed")
    with pytest.raises(InputError, match="needs torch"):
        settings_of({"scorer": "network"}, {})


def test_shared_settings_reach_both_scorers_but_a_cutoff_only_one():
    settings = settings_of({"size": "large"}, {"beam": 3, "seed": 7, "cutoff": 2, "vary": 0.5, "final.epochs": 9})
    network = settings.final_network_settings()
    assert (network.size, network.beam, network.seed, network.cutoff) == ("large", 3, 7, 2)
    assert (network.vary, network.epochs) == (0.5, 9)
    assert settings.parser_settings() == settings.final_settings() == Settings(beam=3, seed=7)
    alone = settings_of({}, {"cutoff": 20})
    assert (alone.student().scorer, alone.final_settings().cutoff) == ("linear", 20)


def test_a_settings_file_names_the_network_and_a_model_beside_it(tmp_path):
    (tmp_path / "start").touch()
    (tmp_path / "run.toml").write_text('raw = "b"\nscorer = "network"\ninit = "start"\n[final]\ndropout = 0.1')
    settings = load_settings(str(tmp_path / "run.toml"), {}, {})
    assert (settings.init, settings.final_network_settings().dropout) == (str(tmp_path / "start"), 0.1)
    (tmp_path / "run.toml").write_text("[parser]\ndropuot = 0.1")
    with pytest.raises(InputError, match=r"run\.toml: .*did you mean dropout"):
        load_settings(str(tmp_path / "run.toml"), {}, {})


def test_the_papers_study_stays_linear():
    assert load_settings(str(ROOT / "benchmarks/reproduce.toml"), {}, {}).student().scorer == "linear"
