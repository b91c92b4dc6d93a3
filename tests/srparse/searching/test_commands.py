"""`srparse search` and `srparse measure`."""

import csv
import json
import os
import subprocess

import pytest

from tests.support import command_line, needs_posix, srparse_command

CELLS = "NP < (NNS < cells)"


def printed(*arguments):
    return srparse_command(*arguments).stdout.splitlines()


def test_brackets_and_a_count(corpus):
    assert printed("search", "NP < JJ", corpus) == ["(NP (DT the) (JJ old) (NNS cells))"]
    assert printed("search", "/^mic/", corpus, "--to", "brackets") == ["mice"]
    assert printed("search", CELLS, corpus, "--count") == ["4"]
    assert printed("search", CELLS, corpus, "--count", "--where", "year<2020", "--where", "journal=Cell") == ["1"]
    assert printed("search", "-NONE- < the", corpus, "--count") == ["0"]


def test_a_concordance_lines_up_its_matches(corpus):
    lines = printed("search", CELLS, corpus, "--to", "kwic")
    assert [" ".join(line.split()) for line in lines[:2]] == [
        "a [The cells] grew.",
        "b Café owners saw [the old cells].",
    ]
    assert len({line.index("[") for line in lines}) == 1


def test_json_lines_and_csv_have_the_document_offsets_and_named_nodes(corpus):
    (record,) = map(json.loads, printed("search", "VP < (VBD=verb < died)", corpus, "--to", "jsonl"))
    assert (record["document"], record["offsets"], record["sentence"]) == ("c", [10, 14], "The cells died.")
    assert (record["named"]["verb"]["brackets"], record["metadata"]["journal"]) == ("(VBD died)", "=Cell")

    (row,) = csv.DictReader(printed("search", "VP < (VBD=verb < died)", corpus, "--to", "csv"))
    expected = {"document": "c", "left": "The cells", "offset_start": "10", "named.verb": "died"}
    assert row.items() >= (expected | {"metadata.journal": "'=Cell"}).items()


def test_groups_have_counts_per_million_words(corpus):
    assert printed("search", "/^[Tt]he$/", corpus, "--by", "year", "--to", "csv") == [
        "year,count,words,per_million",
        "2018,2,10,200000.0",
        "2019,1,7,142857.14",
        "2020,1,4,250000.0",
        ",1,5,200000.0",
    ]


def test_a_frequency_list(corpus):
    assert [line.split(None, 2) for line in printed("search", CELLS, corpus, "--frequencies")] == [
        ["count", "per_million", "text"],
        ["2", "76923.08", "The cells"],
        ["1", "38461.54", "the cells"],
        ["1", "38461.54", "the old cells"],
    ]


def test_measures_of_each_document_or_group(corpus):
    rows = list(map(json.loads, printed("measure", corpus, "--to", "jsonl")))
    assert [(row["document"], row["MLS"]) for row in rows] == [("a", 4), ("b", 6), ("c", 3), ("d", 4)]
    table = [line.split() for line in printed("measure", corpus, "--by", "year", "--where", "year>2018")]
    assert [row[:4] for row in table] == [
        ["year", "words", "sentences", "MLS"],
        ["2019", "6", "1", "6.00"],
        ["2020", "3", "1", "3.00"],
    ]


@pytest.mark.parametrize("command", [["search", "NP"], ["measure"]])
@pytest.mark.parametrize("option", [["--by", "yaer"], ["--where", "yaer=1"]])
def test_an_unknown_field_gets_the_known_ones(corpus, command, option):
    assert "journal, year" in srparse_command(*command, corpus, *option, status=1).stderr


@needs_posix
def test_a_terminal_gets_a_concordance_that_fits_and_no_raw_escape_codes():
    ours, theirs = os.openpty()
    tree = f"(S (NP (NN \x1b]0;title\x07)) (VP {'(NN 細胞) ' * 40}(VB ends)))"
    settings = os.environ | {"COLUMNS": "60", "NO_COLOR": "1"}
    subprocess.run(
        command_line("srparse", "search", "VP", "-"), input=tree.encode(), stdout=theirs, env=settings, check=True
    )
    line = os.read(ours, 1000).decode().rstrip()
    os.close(ours)
    os.close(theirs)
    assert (line.isprintable(), line.endswith("ends]"), len(line) + line.count("細") + line.count("胞") <= 60) == (
        True,
    ) * 3


def test_standard_input_is_measured_without_its_traces():
    tree = b"(S (NP-SBJ (-NONE- *)) (VP (VB Go) (ADVP (RB home))))"
    done = subprocess.run(command_line("srparse", "measure", "-", "--to", "jsonl"), input=tree, capture_output=True)
    assert json.loads(done.stdout).items() >= {"document": "standard input", "words": 2, "clauses": 1}.items()


def test_a_parsed_corpus_is_trees_for_the_other_commands(corpus):
    trees = printed("search", "ROOT", corpus)
    assert printed("convert", corpus) == printed("parse", "--from", "trees", corpus) == trees
    assert json.loads(printed("eval", corpus, corpus, "--json")[0])["sentences"] == 5
