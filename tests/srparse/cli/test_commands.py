import bz2
import gzip
import json
import lzma
import os
import signal
import subprocess
import tomllib
import unicodedata
from contextlib import contextmanager

import conllu
import pytest

from srparse import Tree, _core
from tests.support import ROOT, SAMPLE, command_line, needs_posix, run, srparse_command

MICE = "(TOP (S (NP (NNS Mice)) (VP (VBP lack) (NP (NN Pax6))) (. .)))\n"
TEXT = "The café lacks β-actin .\n\nMice lack Pax6 .\n"


@pytest.fixture
def parse(model):
    return lambda *flags, **options: run("srparse", "parse", "-m", model, *flags, **options)


def test_train_parse_and_eval(tmp_path, tables):
    train = ["train", SAMPLE / "train.trees", "--dev", "sample", "-o", "m", "--lexdeps", tables._folder]
    trained = run("srparse", *train, "--epochs", 6, "--set", "margin=2", cwd=tmp_path)
    assert (trained.stdout, trained.stderr.count("dev F1")) == ("", 6)
    (tmp_path / "out").write_text(
        run("srparse", "parse", "-m", "m", "--from", "trees", "sample:test", cwd=tmp_path).stdout
    )
    scores = json.loads(run("srparse", "eval", "sample:test", "out", "--json", cwd=tmp_path).stdout)
    assert scores.keys() >= {"f1", "precision", "recall", "exact", "tag_accuracy"}
    assert (scores["sentences"], scores["f1"] > 70) == (10, True)


@pytest.mark.parametrize(
    ("source", "line"),
    [
        ("lines", "Mice lack Pax6."),
        ("tokens", " Mice\tlack  Pax6 . "),
        ("tagged", "Mice/NNS lack/VBP Pax6/NN ./."),
        ("jsonl", '{"words": ["Mice", "lack", "Pax6", "."], "require": [["VP", 1, 3]]}'),
    ],
)
def test_line_n_answers_line_n(parse, source, line):
    assert parse("--from", source, stdin=f"\n{line}\n \n{line}").stdout == f"\n{MICE}\n{MICE}"
    assert parse("--from", source).stdout == ""
    records = parse("--from", source, "--to", "jsonl", stdin=f"\n{line}\n").stdout.splitlines()
    assert [json.loads(record)["tree"] for record in records] == ["", MICE.strip()]


def test_a_line_is_one_sentence_whatever_it_holds(parse):
    (record,) = map(
        json.loads, parse("--from", "lines", "--to", "jsonl", stdin="It grew. It\u2028died.\n").stdout.splitlines()
    )
    assert (record["words"], record["text"]) == (["It", "grew", ".", "It", "died", "."], "It grew. It\u2028died.")


def test_odd_tokens_survive_parsing_and_converting(parse, tmp_path):
    tokens = "poly(A ) tail :)\nadd 5\xa0000 5\u2009000 5\u2028000 cells\n"
    (tmp_path / "out").write_text(parse("--from", "tokens", stdin=tokens).stdout, "utf-8")
    assert run("srparse", "convert", tmp_path / "out", "--to", "tokens").stdout == tokens


def test_offsets_hold_across_blocks_and_threads(parse):
    text = "".join(f"Naïve β cells grew for {n} days. We\nsaw it.\n\n" for n in range(2000))
    outputs = [parse("--to", "jsonl", "--beam", 2, "--threads", threads, stdin=text).stdout for threads in (1, 2)]
    assert outputs[0] == outputs[1]
    records = [json.loads(line) for line in outputs[0].splitlines()]
    assert len(records) == 4000
    assert all([text[start:end] for start, end in record["offsets"]] == record["words"] for record in records)


def test_triples_are_lines_of_json(parse):
    found = json.loads(parse("--to", "triples", stdin="Cells died. Mice lack Pax6.").stdout)
    assert (found["sentence"], found["subject"]["text"], found["verb"]) == (2, "Mice", "lack")
    assert (found["object"]["offsets"], found["negated"]) == ([22, 26], False)


def test_conllu_is_read_by_the_conllu_package(parse):
    first, _ = conllu.parse(parse("--to", "conllu", stdin="Mice lack\nPax6. It grew.").stdout)
    assert first.metadata["text"] == "Mice lack Pax6."
    assert [(t["form"], t["xpos"], t["head"]) for t in first][:3] == [
        ("Mice", "NNS", 2),
        ("lack", "VBP", 0),
        ("Pax6", "NN", 2),
    ]
    assert first[2]["misc"] == {"SpaceAfter": "No", "TokenRange": "10:14"}


def test_kbest_lists_end_in_a_blank_line(parse):
    sentence = "We saw cells with dye .\n"
    *trees, blank = parse("--from", "tokens", "-k", 5, stdin=sentence).stdout.splitlines()
    assert (len(set(trees)), blank) == (5, "")
    assert trees[0] == parse("--from", "tokens", stdin=sentence).stdout.strip()
    record = json.loads(parse("--from", "tokens", "-k", 5, "--to", "jsonl", stdin=sentence).stdout)
    assert [each["tree"] for each in record["kbest"]] == trees


SAVED_AS = {
    "BOM": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16 without a mark": TEXT.encode("utf-16-be"),
    "UTF-32": TEXT.encode("utf-32"),
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "CR": TEXT.replace("\n", "\r").encode(),
    "decomposed": unicodedata.normalize("NFD", TEXT).encode(),
    "gzip": gzip.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode("utf-16")),
    "bzip2": bz2.compress(TEXT.encode()),
}


@pytest.mark.parametrize("name", SAVED_AS)
def test_a_file_as_people_save_it_parses_as_a_clean_one(parse, parser, tmp_path, name):
    (tmp_path / "in").write_bytes(SAVED_AS[name])
    expected = "".join(f"{parser.parse(line.split())}\n" for line in TEXT.splitlines())
    c_locale = {"LANG": "C", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert parse("--from", "tokens", tmp_path / "in", env=c_locale).stdout == expected


def test_an_undecodable_byte_is_located_and_the_flag_settles_it(parse):
    data = "Mice lack Pax6 .\nThe кофейня .\n".encode("cp1251")
    failed = parse("--from", "tokens", stdin=data, status=1)
    assert failed.stdout == MICE
    assert "standard input, line 2, column 5: byte 0xEA" in failed.stderr
    assert "--encoding" in failed.stderr
    assert (
        Tree(parse("--from", "tokens", "--encoding", "cp1251", stdin=data).stdout.split("\n")[1]).words[1] == "кофейня"
    )


@pytest.mark.parametrize(
    ("source", "data", "message"),
    [
        ("tagged", b"Mice/NNS lack/VBP Pax6/NN ./.\nMice lack\n", "line 2: 'Mice' is not word/TAG"),
        ("tokens", b"Mice lack Pax6 .\n" + b"a " * 100_001, "line 2: the sentence has 100,001 words"),
        ("lines", b"Mice lack Pax6 .\n" + b"a " * 100_001, "line 2: the sentence has 100,001 words"),
        ("tokens", b"Mice lack Pax6 .\n" + b"a" * (2**25 + 1), "line 2: the line is longer than the limit"),
        ("text", b"Mice lack Pax6.\n\na\0b\n", "line 3, column 2: a NUL byte"),
        ("trees", MICE.encode() + b"(NP (NN ))", "line 2: (NN) has no word"),
    ],
    ids=range(6),
)
def test_bad_input_is_located_and_earlier_results_are_kept(parse, source, data, message):
    failed = parse("--from", source, "--threads", 2, stdin=data, status=1)
    assert message in failed.stderr
    assert failed.stdout == MICE


def test_missing_and_truncated_files_are_named(parse, tmp_path):
    assert "absent.txt: no such file" in parse(tmp_path / "absent.txt", status=1).stderr
    assert "absent: No such file" in run("srparse", "parse", "-m", tmp_path / "absent", status=1).stderr
    (tmp_path / "cut.gz").write_bytes(SAVED_AS["gzip"][:-9])
    assert "cut.gz: the compressed data is truncated" in parse(tmp_path / "cut.gz", status=1).stderr


@contextmanager
def answering_coprocess(model, **options):
    """`srparse parse` between pipes, once it has answered two lines, each at once."""
    line = command_line("srparse", "parse", "-m", model, "--from", "tokens", "--threads", 2)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(line, **pipes, bufsize=0, **options) as child:
        for _ in range(2):
            child.stdin.write(b"Mice lack Pax6 .\n")
            assert child.stdout.readline().decode() == MICE
        yield child


def test_a_coprocess_ends_quietly_when_no_one_reads_it(model):
    with answering_coprocess(model) as child:
        child.stdout.close()
        child.stdin.write(b"Mice lack Pax6 .\n")
        assert (child.wait(30), child.stderr.read()) == (-signal.SIGPIPE if os.name == "posix" else 141, b"")


@needs_posix
def test_a_coprocess_ends_quietly_at_ctrl_c(model):
    with answering_coprocess(model, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        child.send_signal(signal.SIGINT)
        assert (child.wait(30), child.stderr.read()) == (-signal.SIGINT, b"")


@pytest.mark.parametrize("program", ["srparse", "srpipe"])
def test_the_version_names_the_kernels(program):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert (
        run(program, "--version").stdout
        == f"{program}, version {version}, with the {_core.vector_paths()[0]} kernels\n"
    )


@pytest.mark.parametrize("spaced", [" a b\nc\n", "a  b\nc\n", "a b \nc\n", "a b\n c\n", "a\tb\nc\n", "a\fb\nc\n"])
def test_any_one_oddity_of_spacing_gives_the_same_trees(model, spaced):
    odd, plain = (
        srparse_command("parse", "-m", model, "--from", "tokens", stdin=text) for text in (spaced, "a b\nc\n")
    )
    assert odd.stdout == plain.stdout
