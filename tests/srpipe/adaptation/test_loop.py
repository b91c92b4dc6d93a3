"""`srpipe run`: the whole loop through Beam."""

import hashlib
import json
import shutil
import sqlite3
from contextlib import closing

import pytest

import lexdeps
import srparse
from tests.support import SAMPLE, rows_of, run, srpipe, status_of

TREEBANK = ["--train", "sample", "--dev", "sample", "--test", "sample", "--scorer", "linear", "--set", "folds=2"]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("loop")
    leaks = "The worms were kept at low temperature.\n\nWild-type worms avoid heat (Table 2).\n"
    (folder / "leaks.txt").write_text(leaks)
    arguments = ["run", *TREEBANK, "--raw", "sample", "--raw", folder / "leaks.txt", "--steps", "-o", folder / "run"]
    return folder / "run", arguments, srpipe(*arguments)


def test_the_run_leaves_a_model_tables_and_true_scores(finished):
    folder, _, result = finished
    systems = json.loads((folder / "metrics.json").read_text())["systems"]
    assert " ".join(systems) == "baseline teacher self_trained_tagger uptrained_tagger bigrams trigrams final"
    for name, model in ("final", "model"), ("baseline", "models/baseline"):
        parsed = run("srparse", "parse", "-m", folder / model, "--from", "trees", "sample:test").stdout
        assert parsed == (folder / f"parses/{name}.test.trees").read_text()
        assert systems[name] == json.loads(
            run("srparse", "eval", "sample", folder / f"parses/{name}.test.trees", "--json").stdout
        )
    assert systems["final"]["f1"] > 75
    assert f"{systems['final']['f1']:.2f}" in result.stdout
    assert f"parse -m {folder / 'model'}" in result.stdout.replace('"', "")
    assert lexdeps.load(folder / "tables").bigram("the", "receptor", "R")
    assert (
        srparse.load(folder / "model")._model.decoder.slots.tolist() == lexdeps.load(folder / "tables")._slots.tolist()
    )


def test_no_treebank_sentence_and_no_repeat_enters_the_unlabeled_data(finished):
    folder, _, _ = finished
    texts = [row["text"] for row in rows_of(folder / "parsed")]
    dropped = {"in test": 1, "in dev": 1, "in train": 1, "duplicate": 1}
    assert status_of(folder)["counts"]["sentences"] == {"parsed": len(texts), **dropped}
    assert len(set(texts)) == len(texts)
    assert not [text for text in texts if "low temperature" in text or "Table 2" in text]


def test_the_ledger_has_inputs_settings_stages_and_metrics(finished):
    folder, _, _ = finished
    with closing(sqlite3.connect(folder / "ledger.sqlite")) as db:
        inputs = dict(db.execute("select path, sha256 from inputs where run = 1"))
        (settings,) = db.execute("select settings from runs where id = 1").fetchone()
        (f1,) = db.execute(
            "select value from metrics where system = 'final' and split = 'test' and name = 'f1'"
        ).fetchone()
        stages = [name for (name,) in db.execute("select name from stages where run = 1")]
    for split, name in ("train", "train.trees"), ("raw", "raw.txt"):
        path = srpipe("fetch", f"sample:{split}").stdout.strip()
        assert inputs[path] == hashlib.sha256((SAMPLE / name).read_bytes()).hexdigest()
    assert json.loads(settings)["parser"]["folds"] == 2
    assert f1 == json.loads((folder / "metrics.json").read_text())["systems"]["final"]["f1"]
    assert {"read", "split", "dedupe", "parse", "count", "merge", "bin", "train final"} <= set(stages)


def test_a_changed_setting_redoes_only_what_follows_from_it(finished, tmp_path):
    folder, arguments, _ = finished
    shutil.copytree(folder, tmp_path / "run")
    srpipe(*arguments[:-1], tmp_path / "run", "--min-count", 3)
    redone = [name for name, stage in status_of(tmp_path / "run")["stages"].items() if stage["status"] == "done"]
    assert {name.split()[0] for name in redone} == {"merge", "bin", "train", "score"}
    assert [name for name in redone if "train" in name] == ["train final", "train bigrams", "train trigrams"]


def test_another_parsers_trees_and_gold_tables_from_a_settings_file(tmp_path):
    auto = "( (S (NP (NNS Newts)) (VP (VBP regrow) (NP (JJ {}) (NNS limbs))) (. .)) )\n"
    foreign_tag, leak = "(NP (AUX is) (NN odd))\n", (SAMPLE / "test.trees").read_text()
    (tmp_path / "auto.mrg").write_text("".join(map(auto.format, ["lost", "new", "whole"])) + foreign_tag + leak)
    (tmp_path / "run.toml").write_text(
        'train = "sample"\ndev = "sample"\ntest = "sample"\nauto_trees = ["auto.mrg"]\ntables_from = "both"\n'
        "[parser]\nepochs = 2\nfolds = 2\n"
    )
    srpipe("run", tmp_path / "run.toml", "-o", tmp_path / "run")
    tables = lexdeps.load(tmp_path / "run/tables")
    assert (tables.bigram_count("Newts", "regrow", "R"), tables.bigram_count("the", "gene", "R")) == (3, 3)
    assert srparse.load(tmp_path / "run/model").tag(["Newts", "regrow", "lost", "limbs", "."])[1:3] == ["VBP", "JJ"]
    status = status_of(tmp_path / "run")
    assert status["counts"]["sentences"] == {"parsed": 4, "in test": 10}
    assert "bin without fold 5" in status["stages"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "give either --raw"),
        (["--raw", "absent.txt"], "absent.txt: no such file"),
        (["--raw", "sample", "--set", "teacher.bean=3"], "did you mean beam"),
        (["--raw", "sample", "--set", "teacher.features=absent"], "absent: no such file"),
        (["--raw", "sample", "--set", "threads=1"], "threads is not a parser's setting; use --workers"),
        (["--raw", "sample", "--set", "min_count=1"], "use --min-count"),
        (["--raw", "sample", "--set", "preset=papr"], "preset must be one of default, paper"),
        (["--raw", "sample:valid"], "must be one of train, dev, test, raw"),
    ],
)
def test_mistakes_are_caught_before_any_work(tmp_path, flags, message):
    assert message in srpipe("run", *TREEBANK, *flags, "-o", tmp_path / "run", status=1).stderr
    assert not (tmp_path / "run").exists()


def test_a_neural_teacher_is_trained_and_parses_the_text(tmp_path):
    teacher = ["system=neural", "encoder=bilstm", "width=16", "epochs=2"]
    flags = [word for setting in teacher for word in ("--set", f"teacher.{setting}")]
    srpipe("run", *TREEBANK, "--raw", "sample", *flags, "--set", "epochs=2", "-o", tmp_path)
    rows, neural = rows_of(tmp_path / "parsed"), srparse.load(tmp_path / "models/teacher")
    assert neural._model.training["settings"]["encoder"] == "bilstm"
    assert [row["tree"] for row in rows] == [str(parse) for parse in neural.parse_many(row["words"] for row in rows)]
