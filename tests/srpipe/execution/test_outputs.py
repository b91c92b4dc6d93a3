"""No command destroys a file that it did not write."""

import json
import os
import sqlite3
from contextlib import closing

import pytest

import lexdeps
from srbase import InputError, Progress
from srpipe.execution import RunnerSettings, open_run
from tests.support import rows_of, srpipe

RESULTS = ["model", "parses/*.trees"]


def put(path, text="mine"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def run_writing(folder, text):
    with open_run("run", str(folder), {}, RunnerSettings("local", 1), Progress(), RESULTS) as run:
        run.outputs.remove("parses/*.trees")
        run.outputs.write("model", text)
        run.outputs.write(f"parses/{text}.trees", text)


@pytest.mark.parametrize(
    "name", ["sketches/a", "sketches", "bins", "bigrams", "bigrams/a.txt", "trigrams/part-00000.parquet", "notes"]
)
def test_tables_are_not_written_over_a_users_file(name, tmp_path):
    own = put(tmp_path / name)
    assert "holds something other than tables" in srpipe("mine", "sample", "-o", tmp_path, status=1).stderr
    with pytest.raises(InputError, match=name.partition("/")[0]):
        lexdeps.build([], tmp_path)
    assert contents(tmp_path) == {own: b"mine"}


def test_what_a_user_put_among_tables_outlives_them(tmp_path):
    lexdeps.build([], tmp_path)
    hidden, own = put(tmp_path / "bigrams/.notes"), put(tmp_path / "bigrams/notes")
    with pytest.raises(InputError, match=r"such as bigrams[/\\]notes"):
        lexdeps.build([], tmp_path)
    own.replace(tmp_path / "sketches")
    with pytest.warns(UserWarning, match="sketches was damaged, changed"):
        lexdeps.build([], tmp_path)
    assert hidden.read_text() == (tmp_path / "_replaced/sketches.1").read_text() == "mine"


@pytest.mark.parametrize("name", ["model", "model/a", "parses", "parses/a.trees", "ledger.sqlite", "_set-aside.jsonl"])
def test_a_run_refuses_to_start_where_a_users_file_is_in_the_way(name, tmp_path):
    own = put(tmp_path / name)
    with pytest.raises(InputError, match="srpipe did not write this"):
        run_writing(tmp_path, "new")
    assert contents(tmp_path) == {own: b"mine"}


def test_a_users_database_is_not_taken_for_a_ledger(tmp_path):
    with closing(sqlite3.connect(tmp_path / "ledger.sqlite")) as database:
        database.execute("create table runs (date, miles)")
    with pytest.raises(InputError, match=r"ledger\.sqlite: srpipe did not write this"):
        run_writing(tmp_path, "new")


def test_own_results_are_replaced_and_changed_ones_are_kept(tmp_path):
    run_writing(tmp_path, "first")
    run_writing(tmp_path, "second")
    assert (os.listdir(tmp_path / "parses"), (tmp_path / "_replaced").exists()) == (["second.trees"], False)
    put(tmp_path / "model")
    with pytest.warns(UserWarning, match="model was damaged, changed"):
        run_writing(tmp_path, "third")
    assert [(tmp_path / name).read_text() for name in ("model", "_replaced/model.1")] == ["third", "mine"]
    put(tmp_path / "parses/own.trees")
    with pytest.raises(InputError, match=r"own\.trees: srpipe did not write this"):
        run_writing(tmp_path, "fourth")


def test_a_folder_without_a_record_as_releases_left_it_is_reused(tmp_path):
    run_writing(tmp_path, "first")
    (tmp_path / "_written.json").unlink()
    os.utime(put(tmp_path / "parses/first.trees"), (0, 0))
    with pytest.warns(UserWarning, match=r"first\.trees was damaged, changed"):
        run_writing(tmp_path, "second")
    assert (os.listdir(tmp_path / "_replaced"), (tmp_path / "model").read_text()) == (["first.trees.1"], "second")


def test_a_corpus_replaces_only_its_own_index_and_parts(model, tmp_path):
    arguments = ["parse", put(tmp_path / "t.txt", "Mice grew."), "-m", model, "-o", tmp_path / "out"]
    index = put(tmp_path / "out/_corpus.json", json.dumps({"my": "notes"}))
    assert "is not the index of a parsed corpus" in srpipe(*arguments, status=1).stderr
    index.unlink()
    put(tmp_path / "out/part-000007-0123456789ab.parquet")
    srpipe(*arguments)
    assert [path.read_text() for path in tmp_path.glob("out/_replaced/*")] == ["mine"]
    assert [row["text"] for row in rows_of(tmp_path / "out")] == ["Mice grew."]
