"""Archives read as their folders do, and no file that is cut off passes for whole."""

import bz2
import gzip
import json
import lzma
import random
from pathlib import Path

import pyarrow as pa
import pytest

import srparse
from srbase.streams import zstd
from srparse.documents import CUT_OFF, SetAside
from tests.srparse.documents.support import as_tar, as_zip, read
from tests.support import made_up_sentence, rows_of, srparse_command, srpipe

FOLDER = {
    "README.md": b"Not data.",
    "a/._one.txt": b"\0\5\26\7",
    "a/one.txt": "The cells grew.\r\n".encode("utf-16"),
    "b/figure.jpg": b"\xff\xd8\xff\xe0\0",
    "b/two.nxml": b"<article><body><p>Mice lack Pax6.</p></body></article>",
    "c.jsonl.gz": gzip.compress(b'{"id": "three", "text": "They died."}\n'),
}
PACKERS = {
    "tar": as_tar,
    "tar.gz": lambda files: as_tar({f"./{name}": data for name, data in files.items()}, "w:gz"),
    "zip": lambda files: as_zip({name.replace("/", "\\"): files[name] for name in reversed(files)}),
}


@pytest.mark.parametrize("suffix", PACKERS)
def test_an_archive_reads_as_its_folder_does(tmp_path, suffix):
    for name, data in FOLDER.items():
        (tmp_path / "folder" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "folder" / name).write_bytes(data)
    (tmp_path / f"packed.{suffix}").write_bytes(PACKERS[suffix](FOLDER))
    for source in tmp_path / "folder", tmp_path / f"packed.{suffix}":
        with pytest.warns(UserWarning, match=r"passed over 1 picture.*b[/\\]figure\.jpg"):
            documents = list(srparse.read_documents(source))
        assert [(Path(name), text) for name, text in documents] == [
            (source / "a/one.txt", "The cells grew.\n"),
            (source / "b/two.nxml", "Mice lack Pax6."),
            (Path("three"), "They died."),
        ]


@pytest.mark.parametrize("folder", ["PMC123", "Cell_2019_Jan_3"])
def test_a_package_from_pubmed_central_gives_its_article_alone(tmp_path, folder):
    names = ["a-data.txt", "main.nxml", "table.csv"] if folder == "PMC123" else ["a.s001.txt", "main.nxml", "mmc1.csv"]
    files = {f"{folder}/{name}": FOLDER["b/two.nxml"] if "nxml" in name else b"gene,count\n" for name in names}
    for name, data in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    (tmp_path / "a.tar.gz").write_bytes(as_tar(files, "w:gz"))
    (tmp_path / "a.zip").write_bytes(as_zip(files))
    for source in folder, "a.tar.gz", "a.zip":
        with pytest.warns(UserWarning, match="passed over 2 "):
            assert [text for _, text in srparse.read_documents(tmp_path / source)] == ["Mice lack Pax6."]


def test_without_an_article_nothing_is_a_supplement():
    files = {"PMC1/a.txt": b"One.\n", "supplies.txt": b"Two.\n", "z.txt": b"Three.\n"}
    assert [text for _, text in read("a.tar", as_tar(files))] == ["One.\n", "Two.\n", "Three.\n"]


def test_archives_nest_but_not_without_end():
    packed = as_tar({"inner.zip": as_zip({"a.txt": "Words.\n"})})
    assert read("x.tar", packed) == [("x.tar/inner.zip/a.txt", "Words.\n")]
    assert "nested deeper" in read("x.zip", as_zip({"y.zip": as_zip({"z.tar": packed})}))[0].detail


def test_a_bad_member_spoils_no_other():
    bad, good = read("x.tar", as_tar({"a.txt.gz": gzip.compress(b"Words.")[:-9], "b.txt": b"Words.\n"}))
    assert (bad.reason, bad.detail.split(":")[0], good.text) == (CUT_OFF, "x.tar/a.txt.gz", "Words.\n")
    assert "has no data files" in read("x.zip", as_zip({"a.pdf": "%PDF-1.4"}))[0].detail


def corpus(documents):
    rng = random.Random(0)
    return "".join(json.dumps({"text": made_up_sentence(rng)}) + "\n" for _ in range(documents)).encode()


TWO_FILES = {"a.jsonl": corpus(10), "b.jsonl": corpus(10)}
WHOLE = {
    "a.jsonl.gz": gzip.compress(corpus(20)),
    "a.jsonl.xz": lzma.compress(corpus(20)),
    "a.jsonl.bz2": bz2.compress(corpus(20)),
    "a.jsonl.zst": pa.compress(corpus(20), "zstd", asbytes=True),
    "a.tar.gz": as_tar(TWO_FILES, "w:gz"),
    # Up to the end of the block of zeros that closes it.
    "a.tar": as_tar(TWO_FILES)[: 7 * 512],
    "a.zip": as_zip(TWO_FILES),
}


@pytest.mark.parametrize("name", WHOLE)
def test_a_file_that_is_cut_off_anywhere_says_so_once(name):
    data = WHOLE[name]
    assert [type(each) for each in read(name, data)] == [srparse.Document] * 20
    for size in {*range(12), *range(0, len(data), 64), len(data) - 1}:
        (lost,) = [each for each in read(name, data[:size]) if isinstance(each, SetAside)]
        assert lost.reason == CUT_OFF
        assert lost.detail.startswith(f"{name}: ")
        assert "the rest of the file is lost" in lost.detail


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress, bz2.compress, zstd.compress])
def test_every_stream_of_a_file_is_read_or_reported(compress):
    one, two = compress(b"One.\n\n"), compress(b"Two.\n")
    for padding in 0, 4, 100_000:
        assert read("a", one + bytes(padding) + two + bytes(padding)) == [("a", "One.\n\nTwo.\n")]
    first, lost = read("a", one + b"?" + two[1:])
    assert (first.text, lost.reason) == ("One.\n\n", CUT_OFF)


def test_a_compressed_file_can_seek(tmp_path):
    (tmp_path / "a.zip.xz").write_bytes(lzma.compress(as_zip({"b.txt": "Two.\n", "a.txt": "One.\n"})))
    assert [text for _, text in srparse.read_documents(tmp_path / "a.zip.xz")] == ["One.\n", "Two.\n"]


def test_zstd_may_have_the_longest_window():
    packer = zstd.ZstdCompressor(options={zstd.CompressionParameter.window_log: 31})
    packed = packer.compress(b"Words.\n") + packer.flush()
    assert packed[5] >> 3 == 31 - 10  # the frame's window descriptor
    assert read("a.zst", packed) == [("a.zst", "Words.\n")]


def test_a_cut_off_file_fails_max_bad_0_and_is_otherwise_named(tmp_path, model):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a.jsonl").write_bytes(b"{oops\n")
    packed = gzip.compress(corpus(200))
    (tmp_path / "in" / "b.jsonl.gz").write_bytes(packed[: len(packed) // 2])
    flags = ["-m", model, "-o", tmp_path / "out", "--workers", 1]
    failed = srpipe("parse", tmp_path / "in" / "b.jsonl.gz", *flags, "--max-bad", 0, status=1)
    assert "more than --max-bad 0 allows" in failed.stderr
    summary = srpipe("parse", tmp_path / "in", *flags).stderr
    assert "b.jsonl.gz: the compressed data is truncated or damaged, and the rest of the file is lost" in summary
    assert 50 < len(rows_of(tmp_path / "out")) < 150


def test_the_summary_says_how_much_a_bad_record_stands_for(tmp_path, model):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a.jsonl").write_bytes(corpus(20))
    (tmp_path / "in" / "b.xml.gz").write_bytes(gzip.compress(b"<article></body>" + b"word " * 60_000))
    summary = srpipe("parse", tmp_path / "in", "-m", model, "-o", tmp_path / "out", "--workers", 1).stderr
    assert "1 bad record(s), with about 300.0 kB of input" in summary


def test_both_commands_read_an_archive_alike(tmp_path, model):
    (packed := tmp_path / "packed.tgz").write_bytes(as_tar(FOLDER, "w:gz"))
    srpipe("parse", packed, "-m", model, "-o", tmp_path / "out", "--workers", 1, "--max-bad", 0)
    keys = ("document", "text", "start", "tree")
    printed = srparse_command("parse", "-m", model, packed, "--to", "jsonl").stdout.splitlines()
    assert [json.loads(line)["text"] for line in printed] == ["The cells grew.", "Mice lack Pax6.", "They died."]
    assert [[json.loads(line)[key] for key in keys] for line in printed] == [
        [row[key] for key in keys] for row in rows_of(tmp_path / "out")
    ]


def test_srparse_parse_names_the_flag_to_give(tmp_path, model):
    def parse(content, *flags, status=0):
        (tmp_path / "a.jsonl").write_text(content)
        return srparse_command("parse", "-m", model, "--to", "tokens", tmp_path / "a.jsonl", *flags, status=status)

    assert "--from jsonl" in parse('{"words": ["Go"]}', status=1).stderr
    assert "--format jsonl" in parse('{"text": "Go"}', "--from", "jsonl", status=1).stderr
    assert parse('{"body": "Go"}', "--text-field", "body").stdout == "Go\n"
    stopped = parse('{"text": "Go"}\n{"body": "Go"}', status=1)
    assert (stopped.stdout, "line 2: has no text in 'text'; see --text-field" in stopped.stderr) == ("Go\n", True)
