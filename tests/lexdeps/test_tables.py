import pickle
import sqlite3
from collections import Counter
from contextlib import closing

import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lexdeps
from lexdeps import Bin
from tests.support import run

# "the old mice lack Pax6 entirely here"
SENTENCE = (["the", "old", "mice", "lack", "Pax6", "entirely", "here"], [2, 2, 3, -1, 3, 3, 3])


def counts_in(folder, kind):
    rows = pq.read_table(folder / kind).drop_columns("key").to_pylist()
    return {tuple(row.values())[:-1]: row["count"] for row in rows}


def pairs_with_counts(counts):
    return [([f"w{number}", "x"], [-1, 0]) for number, count in enumerate(counts) for _ in range(count)]


def test_records_are_those_of_the_paper(tmp_path):
    lexdeps.build([SENTENCE], tmp_path, min_count=1)
    assert set(counts_in(tmp_path, "bigrams")) == {
        *[("the", "mice", "R"), ("old", "mice", "R"), ("mice", "lack", "R")],
        *[("lack", "Pax6", "L"), ("lack", "entirely", "L"), ("lack", "here", "L")],
    }
    assert set(counts_in(tmp_path, "trigrams")) == {
        *[("the", "old", "mice", "R"), ("old", None, "mice", "R"), ("mice", None, "lack", "R")],
        *[("lack", None, "Pax6", "L"), ("lack", "Pax6", "entirely", "L"), ("lack", "entirely", "here", "L")],
    }


@st.composite
def dependency_trees(draw):
    size = draw(st.integers(1, 7))
    order = draw(st.permutations(range(size)))
    heads = [-1] * size
    for attached, word in enumerate(order[1:], 1):
        heads[word] = order[draw(st.integers(0, attached - 1))]
    return draw(st.lists(st.sampled_from(["a", "b", "β", "NONE"]), min_size=size, max_size=size)), heads


@given(st.lists(dependency_trees(), max_size=8))
def test_counts_follow_the_definitions(tmp_path_factory, sentences):
    bigrams, trigrams = Counter(), Counter()
    for words, heads in sentences:
        for at, head in enumerate(words):
            left = [words[i] for i in reversed(range(at)) if heads[i] == at]
            right = [words[i] for i in range(at + 1, len(words)) if heads[i] == at]
            bigrams.update([(word, head, "R") for word in left] + [(head, word, "L") for word in right])
            trigrams.update((word, inner, head, "R") for inner, word in zip([None, *left], left, strict=False))
            trigrams.update((head, inner, word, "L") for inner, word in zip([None, *right], right, strict=False))
    folder = tmp_path_factory.mktemp("tables")
    tables = lexdeps.build(sentences, folder, min_count=1)
    assert (counts_in(folder, "bigrams"), counts_in(folder, "trigrams")) == (bigrams, trigrams)
    assert [tables.trigram_count(*record) for record in trigrams] == list(trigrams.values())
    assert all(tables.bigrams(bigrams))


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        (range(20, 0, -1), "HHMM" + "L" * 16),
        ([9, 5, 5] + [1] * 17, "HMM" + "L" * 17),  # the fives straddle 10%
        ([9, 5, 5, 5, 5] + [1] * 15, "H" + "L" * 19),  # and here 20%
        ([3] * 20, "L" * 20),
        ([7], "L"),
    ],
)
def test_bins_are_the_top_tenth_and_the_next_with_ties_going_down(tmp_path, counts, expected):
    tables = lexdeps.build(pairs_with_counts(counts), tmp_path, min_count=1)
    assert "".join(tables.bigram(f"w{n}", "x", "L").name[0] for n in range(len(expected))) == expected


def test_only_records_that_reach_the_minimum_count_are_ranked(tmp_path):
    tables = lexdeps.build(pairs_with_counts([*range(11, 1, -1), *[1] * 90]), tmp_path, min_count=2)
    assert [tables.bigram(f"w{n}", "x", "L") for n in (0, 1, 2, 9, 10)] == [Bin.HF, Bin.MF, Bin.LF, Bin.LF, None]
    assert [tables.bigram_count(f"w{n}", "x", "L") for n in (0, 9, 10)] == [11, 2, 0]


def test_many_records_are_all_found_and_no_others(tmp_path):
    tables = lexdeps.build(pairs_with_counts([1] * 30_000), tmp_path, min_count=1)
    names = [f"w{n}" for n in range(30_000)]
    assert set(tables.bigrams((name, "x", "L") for name in names)) == {Bin.LF}
    assert set(tables.trigrams((name, None, "x", "L") for name in names)) == {Bin.LF}
    assert set(tables.bigrams((name, "x", "R") for name in names)) == {None}
    assert set(tables.bigrams(("x", name, "L") for name in names)) == {None}


def test_commonest_heads_and_dependents_add_both_sides(tmp_path):
    sentences = [SENTENCE, (["lack", "mice"], [-1, 0]), (["mice", "run"], [1, -1])]
    tables = lexdeps.build(sentences, tmp_path, min_count=1)
    assert tables.heads("mice") == [("lack", 2), ("run", 1)]
    assert tables.dependents("lack", limit=2) == [("mice", 2), ("Pax6", 1)]
    assert run("lexdeps", "heads", tmp_path, "mice").stdout == "lack\t2\nrun\t1\n"
    assert run("lexdeps", "lookup", tmp_path, "lack", "NONE", "Pax6").stdout == "L\tLF\t1\nR\t-\t0\n"


def test_tables_pickle_as_their_path(tables):
    assert len(pickle.dumps(tables)) < 300
    assert len(pickle.loads(pickle.dumps(tables))) == len(tables) > 0


def test_the_sqlite_export_keeps_words_as_text(tmp_path):
    odd = "'); drop table bigrams; --"
    lexdeps.build([(["007", odd, "1e3"], [2, 2, -1])], tmp_path / "tables", min_count=1)
    run("lexdeps", "export", tmp_path / "tables", "-o", tmp_path / "t.db")
    with closing(sqlite3.connect(tmp_path / "t.db")) as db:
        assert set(db.execute("select * from bigrams")) == {("1e3", "007", "R", 1, "LF"), ("1e3", odd, "R", 1, "LF")}
        assert set(db.execute("select dependent, sibling from trigrams")) == {("007", odd), (odd, None)}
    assert "exists already" in run("lexdeps", "export", tmp_path / "tables", "-o", tmp_path / "t.db", status=1).stderr


def test_empty_tables_are_valid(tmp_path):
    tables = lexdeps.build([], tmp_path)
    assert (len(tables), tables.bigram("a", "b", "L"), tables.heads("a")) == (0, None, [])
    assert tables.bigram_count("a", "b", "L") == 0


def test_bad_input_is_named(tmp_path, tables):
    with pytest.raises(lexdeps.InputError, match="sentence 2"):
        lexdeps.build([SENTENCE, (["a"], [3])], tmp_path / "new")
    with pytest.raises(lexdeps.InputError, match="direction"):
        tables.bigram("a", "b", "left")
    with pytest.raises(lexdeps.InputError, match="no such folder"):
        lexdeps.load(tmp_path / "new")


def test_a_folder_of_other_files_is_never_replaced(tmp_path):
    (tmp_path / "thesis.tex").write_text("years of work")
    with pytest.raises(lexdeps.InputError, match="something other than tables"):
        lexdeps.build([SENTENCE], tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]


@pytest.mark.parametrize("name", ["bins", "bigrams/part-00000.parquet"])
def test_a_truncated_file_is_an_error(tmp_path, name):
    lexdeps.build([SENTENCE], tmp_path, min_count=1)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-9])
    error = run("lexdeps", "lookup", tmp_path, "lack", "Pax6", status=1).stderr
    assert f"{tmp_path / name}: th" in error
    assert "damaged" in error
