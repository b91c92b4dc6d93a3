"""The loop from a bundled model, without a treebank."""

import json
from pathlib import Path

import pytest

import srparse
from srparse.resources import find_model
from srpipe.adaptation import choose_recipes, load_settings, recipes
from tests.support import needs_roberta, rows_of, srpipe, status_of, write_corpus

pytestmark = pytest.mark.usefixtures("without_the_report")


@pytest.fixture
def run(tmp_path):
    write_corpus(tmp_path / "raw.jsonl", documents=8)
    given = ["--init", "english", "--raw", tmp_path / "raw.jsonl", "--workers", 1, "-o", tmp_path / "run"]
    return lambda *flags, status=0: srpipe("run", *given, *flags, status=status)


@pytest.fixture
def _wrong_encoder(tmp_path, monkeypatch):
    (tmp_path / "roberta-base").mkdir()
    (tmp_path / "roberta-base/model.safetensors").write_bytes(b"not RoBERTa")
    monkeypatch.setenv("SRPARSE_MIRROR", str(tmp_path))


def is_bundled(path, name):
    return path.read_bytes() == Path(find_model(name)).read_bytes()


def teaching_for(**flags):
    return choose_recipes(load_settings(None, {"init": "english", "raw": ("b",)} | flags, {})).teaching


def test_the_strong_teacher_is_the_default_and_is_fine_tuned_on_a_treebank():
    as_it_is, tuned = teaching_for(), teaching_for(train=("a",))
    assert (as_it_is.teacher.name, as_it_is.most_words) == ("english-trf", 1_000_000)
    assert (tuned.teacher.start.name, tuned.most_words) == ("english-trf", 1_000_000)


@needs_roberta
def test_the_run_says_who_teaches_and_for_how_long(run, tmp_path):
    said = " ".join(run("--teacher-words", 300).stderr.split())
    assert "The teacher is english-trf" in said
    assert "words, those that are least sure. That takes a minute or less." in said
    assert is_bundled(tmp_path / "run/models/teacher", "english-trf")
    agreement = json.loads((tmp_path / "run/metrics.json").read_text())["agreement"]
    assert agreement["final"] >= agreement["baseline"]


def test_the_teacher_gets_the_sentences_that_the_fast_model_is_least_sure_of(run, model, tmp_path):
    run("--teacher-model", model, "--teacher-words", 200, "--shard-words", 150)
    rows = rows_of(tmp_path / "run/parsed")
    fast, taught = (list(srparse.load(each).parse_many(row["words"] for row in rows)) for each in ("english", model))
    words = 0
    for index in sorted(range(len(rows)), key=lambda index: fast[index].score / len(fast[index])):
        words += len(fast[index])
        expected = (taught if words <= 200 else fast)[index]
        assert (rows[index]["tree"], rows[index]["score"]) == (str(expected), pytest.approx(expected.score))
    assert words > 400


@pytest.mark.usefixtures("_wrong_encoder")
def test_without_the_encoder_the_run_parses_and_mines_and_keeps_the_model(run, tmp_path):
    result = run()
    assert "The run goes on without english-trf" in " ".join(result.stderr.split())
    assert "so the model is kept as it was" in result.stdout
    assert is_bundled(tmp_path / "run/model", "english")
    assert (len(rows_of(tmp_path / "run/parsed")), (tmp_path / "run/tables/bins").exists()) == (40, True)
    assert "train final" not in status_of(tmp_path / "run")["stages"]


@pytest.mark.usefixtures("_wrong_encoder")
def test_a_teacher_that_was_asked_for_must_be_had(run):
    assert "checksum is not that of the encoder" in run("--teacher-model", "english-trf", status=1).stderr


def test_without_the_extra_the_reason_says_what_to_install(monkeypatch):
    monkeypatch.setattr(recipes, "extra_is_installed", lambda: False)
    teaching = teaching_for()
    assert (teaching.teacher.name, teaching.is_stronger) == ("english", False)
    assert 'pip install ".[teacher]"' in teaching.reason
