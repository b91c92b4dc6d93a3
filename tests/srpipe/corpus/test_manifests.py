"""Downloads, against a server on loopback."""

import hashlib
import io
import os
import threading
import time
import zipfile
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

import srparse
from srbase import Progress
from srpipe.corpus import download, manifests
from tests.support import SHARED, needs_shared, srpipe

TREES = b"(NP (NN downloaded))\n" * 1000


class Upstream(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.ranges.append(self.headers.get("Range"))
        server.paths.append(self.path)
        if server.refusals:
            status, retry_after = server.refusals.pop(0)
            self.send_response(status)
            if retry_after:
                self.send_header("Retry-After", retry_after)
            self.end_headers()
            return
        start = int(server.ranges[-1][6:-1]) if server.ranges[-1] and server.honours_ranges else 0
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(server.body) - start))
        self.end_headers()
        self.wfile.write(server.body[start : server.cuts.pop(0) if server.cuts else None])

    def log_message(self, *_):
        pass


def fake_clock(monkeypatch):
    """Downloads' waits take no time, and are noted in the list that this returns."""
    waits = []
    monkeypatch.setattr(download._Downloader, "_sleep", lambda _, seconds: waits.append(seconds))
    monkeypatch.setattr(download, "time", SimpleNamespace(monotonic=lambda: 1 + sum(waits) * 1.001))
    return waits


@pytest.fixture
def upstream(tmp_path, monkeypatch):
    monkeypatch.setenv("SRPARSE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Upstream) as server:
        server.body, server.ranges, server.cuts, server.honours_ranges = TREES, [], [], True
        server.refusals, server.paths, server.waits = [], [], fake_clock(monkeypatch)
        server.manifest, server.cached = tmp_path / "bank.toml", tmp_path / "cache/data/bank/a/b.mrg"
        server.manifest.write_text(
            f'version = 1\nlicence = "CC0"\ncredit = "Us"\nupstream = "http://127.0.0.1:{server.server_port}/"\n'
            'files = "bank.tsv"\n[splits]\ntrain = "trees"\n'
        )
        (tmp_path / "bank.tsv").write_text(
            f"split\tpath\tsha256\ntrain\ta/b.mrg\t{hashlib.sha256(TREES).hexdigest()}\n"
        )
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_a_file_is_downloaded_once_and_again_if_its_copy_is_damaged(upstream):
    assert srpipe("fetch", upstream.manifest).stdout == f"{upstream.cached}\n"
    assert len(list(srparse.read_trees(f"{upstream.manifest}:train"))) == 1000
    assert len(upstream.ranges) == 1
    upstream.cached.write_bytes(b"bit rot")
    srpipe("fetch", upstream.manifest)
    assert upstream.cached.read_bytes() == TREES


@pytest.mark.parametrize("honours_ranges", [True, False])
def test_a_broken_download_goes_on_from_where_it_stopped(upstream, honours_ranges):
    upstream.cuts, upstream.honours_ranges = [100, 200, 300, 400, 500, 600], honours_ranges
    assert "cannot be downloaded" in srpipe("fetch", upstream.manifest, status=1).stderr
    assert not upstream.cached.exists()
    srpipe("fetch", upstream.manifest)
    assert upstream.ranges == [None, *(f"bytes={n}00-" for n in range(1, 7))]
    assert upstream.cached.read_bytes() == TREES


def test_waits_double_until_the_download_is_given_up(upstream):
    upstream.refusals = [(status, None) for status in (500, 502, 503, 504, 429, 503, 503)]
    assert "cannot be downloaded (503 Service Unavailable)" in srpipe("fetch", upstream.manifest, status=1).stderr
    assert ([int(wait) for wait in upstream.waits], len(upstream.ranges)) == ([1, 2, 4, 8, 16], 6)


def test_retry_after_is_honoured_as_seconds_or_as_a_date(upstream):
    upstream.refusals = [(429, "40"), (503, formatdate(time.time() + 500, usegmt=True)), (429, "soon")]
    assert "The server is busy (429 Too Many Requests); waiting 40 s" in srpipe("fetch", upstream.manifest).stderr
    seconds, date, unreadable = upstream.waits
    assert (seconds, 400 < date <= 500, int(unreadable)) == (40, True, 4)
    assert upstream.cached.read_bytes() == TREES


@pytest.mark.parametrize(
    ("status", "retry_after", "cause"),
    [(404, "1", "404 Not Found"), (403, None, "403 Forbidden"), (429, "7200", "try again in 120 minutes")],
)
def test_a_refusal_that_will_not_pass_soon_is_not_tried_again(upstream, status, retry_after, cause):
    upstream.refusals = [(status, retry_after)]
    assert cause in srpipe("fetch", upstream.manifest, status=1).stderr
    assert (len(upstream.ranges), upstream.waits) == (1, [])


def test_a_busy_server_holds_back_the_other_downloads_too(upstream, tmp_path, monkeypatch):
    url, sha256 = f"http://127.0.0.1:{upstream.server_port}/a b", hashlib.sha256(TREES).hexdigest()
    downloader, note_wait = download._Downloader(Progress()), download._Downloader._sleep

    def fetch_another_meanwhile(self, _seconds):
        monkeypatch.setattr(download._Downloader, "_sleep", note_wait)
        self.fetch(download.Download((url,), tmp_path / "second", sha256))

    monkeypatch.setattr(download._Downloader, "_sleep", fetch_another_meanwhile)
    upstream.refusals = [(429, "40")]
    downloader.fetch(download.Download((url,), tmp_path / "first", sha256))
    assert (upstream.waits, (tmp_path / "second").read_bytes()) == ([40], TREES)


def test_splits_may_be_lines_of_a_member_of_an_archive(upstream, tmp_path):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("../all.mrg", "(NP (NN a))\n(NP (NN b))\n(NP (NN c))\n")
    upstream.body = packed.getvalue()
    row = f"train\tbank.zip\t{{}}\t2-3\t{hashlib.sha256(upstream.body).hexdigest()}\n"
    (tmp_path / "bank.tsv").write_text("split\tpath\tmember\tlines\tsha256\n" + row.format("../all.mrg"))
    assert [tree.words for tree in srparse.read_trees(f"{upstream.manifest}:train")] == [("b",), ("c",)]
    assert [path.parent.parent.name for path in tmp_path.rglob("all.mrg")] == ["unpacked"]
    (tmp_path / "bank.tsv").write_text("split\tpath\tmember\tlines\tsha256\n" + row.format("absent"))
    assert "has no member absent" in srpipe("fetch", upstream.manifest, status=1).stderr


@pytest.mark.parametrize(
    ("name", "files", "splits"),
    [
        ("ptb", [f"wsj/{n:02}/wsj_{n:02}07.mrg" for n in range(25)], [range(2, 22), [24], [23]]),
        (
            "ctb",
            [f"bracketed/chtb_{n:03}.fid" for n in range(1152)],
            [[*range(1, 271), *range(440, 1152)], range(301, 326), range(271, 301)],
        ),
    ],
)
def test_a_licence_holders_copy_is_split_as_in_the_paper(name, files, splits, tmp_path, monkeypatch):
    monkeypatch.setenv("SRPARSE_MIRROR", str(tmp_path))
    assert "Put your own copy there" in srpipe("fetch", name, status=1).stderr
    for number, file in list(enumerate(files))[1:]:
        (tmp_path / name / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name / file).write_text(f"<S ID=1>\n( (NP (CD {number})) )\n</S>\n")
    for split, numbers in zip(("train", "dev", "test"), splits, strict=True):
        assert [int(tree.words[0]) for tree in srparse.read_trees(f"{name}:{split}")] == list(numbers)


def test_a_file_that_upstream_lacks_comes_from_the_next_source(upstream):
    root = f"http://127.0.0.1:{upstream.server_port}"
    fallbacks = f'fallbacks = ["{root}/copy", "{root}/by-hash/{{sha256}}/raw/"]\n'
    upstream.manifest.write_text(fallbacks + upstream.manifest.read_text())
    upstream.refusals = [(404, None)] * 5
    assert srpipe("fetch", upstream.manifest, status=1).stderr.count("cannot be downloaded (404") == 3
    srpipe("fetch", upstream.manifest)
    assert upstream.paths[3:] == ["/a/b.mrg", "/copy/a/b.mrg", f"/by-hash/{hashlib.sha256(TREES).hexdigest()}/raw/"]
    assert upstream.cached.read_bytes() == TREES


def test_other_bytes_than_the_pinned_ones_are_refused(upstream):
    upstream.body = b"(NP (NN changed))\n"
    assert "checksum" in srpipe("fetch", upstream.manifest, status=1).stderr
    assert (upstream.cached.exists(), len(upstream.ranges)) == (False, 1)


def test_a_mirror_comes_before_upstream_and_is_verified(upstream, tmp_path, monkeypatch):
    monkeypatch.setenv("SRPARSE_MIRROR", str(tmp_path / "mirror"))
    copy = tmp_path / "mirror/bank/a/b.mrg"
    copy.parent.mkdir(parents=True)
    copy.write_bytes(TREES)
    assert srpipe("fetch", upstream.manifest).stdout == f"{copy}\n"
    copy.write_bytes(TREES[1:])
    assert "checksum" in srpipe("fetch", upstream.manifest, status=1).stderr
    assert upstream.ranges == []


@pytest.mark.parametrize("path", ["../../x", "/x", *([r"..\x", "C:x"] if os.name == "nt" else [])])
def test_a_manifest_cannot_write_outside_its_folder(upstream, tmp_path, path):
    (tmp_path / "bank.tsv").write_text(f"split\tpath\tsha256\ntrain\t{path}\t00\n")
    assert "leaves the data set's folder" in srpipe("fetch", upstream.manifest, status=1).stderr


@pytest.mark.parametrize("name", sorted({*manifests.built_in()} - {"ptb", "ctb"}))
def test_built_in_manifests_pin_every_file(name):
    manifest, _ = manifests.find(name, None)
    assert {entry.split for entry in manifest.files} == manifest.splits.keys()
    assert {len(entry.sha256) for entry in manifest.files + manifest.extract} == {64}


@needs_shared
def test_the_mirrors_extract_stands_in_for_elifes_xml(monkeypatch):
    monkeypatch.setenv("SRPARSE_MIRROR", str(SHARED))
    listed = srpipe("fetch", "elife", "--max-words", 1_500_000).stdout.split()
    assert listed == [str(SHARED / "elife" / f"elife-00{n}.jsonl.xz") for n in (0, 1)]


def test_a_repaired_copy_is_made_again_if_it_or_the_repairs_have_changed(upstream, tmp_path):
    def words_with(repair):
        (tmp_path / "own.language").write_text(f'repairs = [{{ find = "downloaded", put = "{repair}" }}]\n')
        return {tree.words for tree in srparse.read_trees(f"{upstream.manifest}:train")}

    upstream.manifest.write_text('repairs = "own.language"\n' + upstream.manifest.read_text())
    assert words_with("mended") == {("mended",)}
    (copy,) = tmp_path.glob("cache/data/bank/repaired/*/b.mrg")
    copy.write_text("(NP (NN rotten))")
    assert (words_with("mended"), words_with("other")) == ({("mended",)}, {("other",)})
