import csv
import html
import io
import math
import mimetypes
import re
import socket
import threading

import pytest

from srpipe.explore import Site, counting, search_views
from srpipe.explore.queries import Query
from srpipe.explore.server import create_app
from tests.srpipe.explore.conftest import MARKUP
from tests.support import srpipe
from tests.ud_treebank import with_crossing_arcs


def page(client, path, status=200, **query):
    response = client.get(path, query_string=query or None)
    assert response.status_code == status, response.text
    return response.text


def text_of(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def saved(client, **query):
    return list(csv.DictReader(io.StringIO(page(client, "/hits.csv", **query).removeprefix("\ufeff"))))


def matches_on(markup):
    return [html.unescape(each) for each in re.findall(r'aria-expanded="\w+">(.*?)</a>', markup)]


def link_named(markup, name):
    return html.unescape(re.search(rf'href="([^"]*)">{re.escape(name)}</a>', markup)[1])


@pytest.mark.parametrize(
    ("kind", "query", "expected"),
    [
        ("word", "INHIBITS", ["inhibits", "inhibits"]),
        ("word", "inhibit* trade", ["inhibited trade", "inhibit trade"]),
        ("word", "il-6 levels", ["IL-6 levels"]),
        ("word", "np", []),
        ("word", "DON'T", ["don’t"]),
        ("word", "cannot, at 37°C", ["cannot, at 37°C"]),
        ("word", "(1) and", ["(1) and"]),
        ("lemma", "mouse", ["Mice"]),
        ("lemma", "inhibit", ["inhibits", "inhibits", "inhibited", "inhibit"]),
        ("lemma", "IL-6 level", ["IL-6 levels"]),
        ("pattern", "NP $- (VBZ < inhibits)", ["growth", "growth"]),
        ("link", "dobj(inhibit, trade/NOUN)", ["inhibited", "inhibit"]),
        ("link", "nsubj(inhibit, trade)", []),
        ("link", "nn(level, IL-6)", ["levels"]),
    ],
)
def test_each_kind_of_query_finds_its_hits(client, kind, query, expected):
    assert matches_on(page(client, "/search", kind=kind, q=query)) == expected


def test_every_example_can_be_searched(client):
    examples = re.findall(r'<td><a href="([^"]*)">', page(client, "/search"))
    assert len(examples) > 5
    for example in examples:
        assert " hit" in page(client, html.unescape(example))


def test_hits_are_paged_sorted_sampled_and_saved_alike(client, monkeypatch):
    monkeypatch.setattr(counting, "_MOST_KEPT_HITS", 3)
    numbers = {"kind": "pattern", "q": "CD $+ (NNS < cells)"}
    assert matches_on(page(client, "/search", **numbers, page=3)) == list(map(str, range(200, 220)))
    sample = [row["match"] for row in saved(client, **numbers, sample=10)]
    assert matches_on(page(client, "/search", **numbers, sample=10)) == sample == sorted(set(sample))
    assert len(sample) == 10
    assert sample != list(map(str, range(100, 110)))

    verbs = {"kind": "lemma", "q": "inhibit"}
    assert [row["left"] for row in saved(client, **verbs, sort="left")] == ["The drug", "Heat", "The law", "Wars"]
    assert matches_on(page(client, "/search", **verbs, sort="match"))[:2] == ["inhibit", "inhibited"]
    first = saved(client, **verbs, sort="right")[0]
    assert list(first)[:5] == ["document", "sentence_start", "left", "match", "right"]
    assert list(first.values())[:5] == ["old", "11", "The drug", "inhibits", "growth."]
    assert first["year"] == "2010"
    monkeypatch.setattr(search_views, "MOST_LISTED", 100)
    assert "At most 100 hits can be sorted" in page(client, "/search", **numbers, sort="left")
    assert "at most 100 hits can be saved" in page(client, "/hits.csv", 400, **numbers)


def test_frequencies_lead_to_their_hits(client):
    shown = page(client, "/search", kind="lemma", q="inhibit", show="frequencies")
    assert "inhibits 2 50.0% inhibited 1 25.0% inhibit 1 25.0%" in text_of(shown)
    address = html.unescape(re.search(r'href="([^"]*)"><bdi>inhibits<', shown)[1])
    assert matches_on(page(client, address)) == ["inhibits", "inhibits"]
    assert [row["left"] for row in saved(client, kind="lemma", q="inhibit", match="inhibit")] == ["Wars"]


def test_filters_and_the_chart_count_in_their_own_documents(client):
    added = client.get("/search", query_string={"q": "inhibit*", "field": "year", "is": "<", "value": "2012"})
    assert "2 hits in 16 words, 125,000.0 per million" in text_of(page(client, added.location))
    page(client, "/hits.csv", q="inhibit*", by="year")  # waits for the whole count
    assert "2010 125,000.0 2 16 2015 0.0 0 600 2020" in text_of(page(client, "/search", q="inhibit*", by="year"))
    assert client.get("/values?field=year").json == ["2010", "2015", "2020"]
    assert "the fields are document, folder, title, year" in page(client, "/search", 400, q="a", where="yaer=1")


def test_a_hit_opens_among_its_own_documents_sentences_with_the_match_marked(client):
    opened = page(client, "/search", kind="pattern", q="VP < (VBZ < inhibits)", hit=1)
    context = re.search(r'<p class="context">.*?</p>', opened, re.DOTALL)[0]
    assert text_of(context) == "The drug inhibits growth. Then it stopped. Heat inhibits growth ."
    assert re.findall(r'<g class="\w+ marked".*?<text>(.*?)<', opened, re.DOTALL) == ["VP", "inhibits", "growth"]
    assert "dobj: Direct object" in page(client, "/search", q="inhibits", hit=0, **{"as": "arcs"})


def test_text_and_metadata_stay_text(client):
    for query in {"q": "odd", "hit": 0, "by": "title"}, {"q": MARKUP, "where": f"title= {MARKUP}"}:
        shown = page(client, "/search", **query)
        assert "<img" not in shown
        assert html.escape(MARKUP) in shown
    assert "<img" not in page(client, "/try", text=MARKUP) + page(client, "/sketch", word=MARKUP)
    (row,) = saved(client, q="odd")
    assert (row["document"], row["left"][:8], row["title"]) == ("'=cmd()", "'@SUM(1)", MARKUP)


def test_a_bad_pattern_is_marked_at_its_place(client):
    assert "NP &lt; VP <mark>)</mark>" in page(client, "/search", 400, kind="pattern", q="NP < VP )")


@pytest.mark.parametrize(
    ("path", "query", "message"),
    [
        ("/search", {"q": "a" * 2001}, "the limit is 2,000 characters"),
        ("/search", {"q": "a", "page": "-1"}, "page must be a whole number"),
        ("/search", {"q": "a", "sort": "up"}, "sort must be one of"),
        ("/search", {"q": "a", "where": [f"year={n}" for n in range(21)]}, "at most 20 times"),
        ("/search", {"q": "inhibit growth", "kind": "link"}, "write a link as"),
        ("/try", {"text": "Hi.", "model": "../other.model"}, "model must be one of english"),
        ("/pattern", {"tree": "(S (NN a)", "node": 0}, "line 1"),
        ("/pattern", {"tree": "(S (NN a))", "node": 3}, "choose nodes"),
        ("/contrast", {"word": "cell", "a_field": "year", "a_value": "1900"}, "No document has year=1900"),
    ],
)
def test_bad_requests_say_what_is_wrong(client, path, query, message):
    assert message in page(client, path, 400, **query)


def test_a_sketchs_partner_and_a_term_lead_to_their_sentences(client):
    sentences = page(client, link_named(page(client, "/sketch", word="inhibited"), "trade"))
    assert matches_on(sentences) == ["inhibited", "inhibit"]
    assert "<mark>trade</mark>" in sentences
    assert len(matches_on(page(client, link_named(page(client, "/terms"), "inhibit")))) == 4


def test_a_contrast_sets_a_subcorpus_against_the_rest(client):
    sides = {"a_field": "year", "a_is": "<", "a_value": "2012"}
    shown = page(client, "/contrast", word="inhibit", **sides)
    assert "A year<2012: 2 times in 16 words" in text_of(shown)
    score = 2 * 2 * math.log(2)
    assert f"growth 2 0 {score:.1f} more in B A B G² trade 0 2 {score:.1f}" in text_of(shown)
    assert matches_on(page(client, link_named(shown, "growth"))) == ["inhibits", "inhibits"]
    assert "Near spellings: inhibit" in text_of(page(client, "/contrast", word="inhibits", **sides))


def test_a_new_query_stops_the_old_one_which_can_go_on_later(site):
    reached, released = threading.Event(), threading.Event()

    class Slow(Query):
        def find(self, selection):
            reached.set()
            released.wait()
            return super().find(selection)

    old, new = (
        counting.Question(site.corpus, query, site.corpus.subcorpus([]), None) for query in (Slow("CD"), Query("S"))
    )
    first = site.counts.begin(old)
    reached.wait()
    assert site.counts.begin(new).progress(math.inf, 60).is_done
    released.set()
    assert site.counts.look_at(old).progress(math.inf, 60).is_stopped
    assert site.counts.begin(old) is first
    assert (
        first.progress(math.inf, 60).total
        == site.counts.begin(old._replace(query=Query("CD"))).progress(math.inf, 60).total
    )


def test_a_first_page_that_is_short_of_time_has_some_lines_and_asks_for_the_rest(client, site, monkeypatch):
    released = threading.Event()

    class Slow(Query):
        def find(self, selection):
            if selection.block is site.corpus.blocks[-1]:
                released.wait(60)
            return super().find(selection)

    monkeypatch.setattr(search_views, "read_query", lambda kind, text: Slow(text))
    monkeypatch.setattr(search_views, "_READING", 0)
    site.counts.begin(counting.Question(site.corpus, Slow("VP"), site.corpus.subcorpus([]), None)).progress(2, 60)
    monkeypatch.setattr(search_views, "_PATIENCE", 0)
    first = page(client, "/search", q="VP")
    released.set()
    assert matches_on(first)[:2] == ["rained", "inhibits growth"]
    assert re.findall(r'id="(\w+)"[^>]* data-live', first) == ["summary", "lines"]
    page(client, "/hits.csv", q="VP")  # waits for the whole count
    last = client.get("/search?q=VP", headers={"X-Poll": "summary,lines"}).text
    assert (len(matches_on(last)), "data-live" in last) == (50, False)


def test_a_treebank_is_searched_as_written(tmp_path):
    (tmp_path / "a.mrg").write_text("( (S (NP-SBJ-1 (-NONE- *))\n (VP (VB Mind) (NP (DT the) (NN gap)))) )\n")
    client = create_app(Site([str(tmp_path / "a.mrg")])).test_client()
    assert [row["match"] for row in saved(client, kind="pattern", q="/-SBJ/")] == ["*"]
    assert [row["match"] for row in saved(client, kind="link", q="dobj(mind, gap)")] == ["Mind"]
    assert "SBJ: subject" in page(client, "/search", kind="link", q="dobj(mind, gap)", hit=0)
    assert "det: Determiner" in page(client, "/search", kind="link", q="dobj(mind, gap)", hit=0, **{"as": "arcs"})
    assert "srpipe mine PARSED" in page(client, "/terms")


def test_a_conllu_treebank_is_shown_as_arcs_with_all_that_is_known_of_its_words(tmp_path):
    (tmp_path / "de.conllu").write_text(with_crossing_arcs("Hund", "such"), "utf-8")
    client = create_app(Site([str(tmp_path / "de.conllu")])).test_client()
    assert "Subjects after their verb" in page(client, "/search")
    assert [row["match"] for row in saved(client, kind="link", q="obj(suchen, Hund)")] == ["gesucht"]

    opened = page(client, "/search", kind="lemma", q="hund", hit=0)
    assert '<svg class="arcs"' in opened
    assert "NN: Noun, singular or mass: “cell”; Number=Plur; lemma “Hund”" in opened
    assert "Its arc crosses others" in page(client, "/search", q="hunde", hit=0, **{"as": "tree"})
    tree = html.unescape(re.search(r'data-tree="([^"]*)"', opened)[1])
    nodes = {text: node for node, text in re.findall(r'data-node="(\d+)".*?<text>(.*?)<', opened, re.DOTALL)}
    written = page(client, "/pattern", tree=tree, node=[nodes["obj"], nodes["NOUN"]])
    assert written == "obj < NOUN"
    assert [row["match"] for row in saved(client, kind="pattern", q=written)] == ["Hunde"]


def test_without_a_corpus_there_is_only_the_parser():
    client = create_app(Site()).test_client()
    assert client.get("/").location == "/try"
    assert page(client, "/try", text="Cells grow. They die.").count("<figure") == 2
    page(client, "/search", 404)


@pytest.mark.parametrize(
    ("listening", "header", "status"),
    [
        ("127.0.0.1", "127.0.0.1:8765", 200),
        ("127.0.0.1", "LOCALHOST:9000", 200),
        ("127.0.0.1", "[::1]:8765", 200),
        ("127.0.0.1", "localhost.example.org:8765", 403),
        ("lab.example.org", "lab.example.org:8765", 200),
        (None, "192.0.2.7:8765", 200),
        (None, "example.org:8765", 403),
    ],
)
def test_the_host_header_is_checked(listening, header, status):
    client = create_app(Site(), listening).test_client()  # it opens no socket
    for path in "/try", "/static/page.css":
        assert client.get(path, headers={"Host": header}).status_code == status


def test_it_only_reads_and_serves_no_other_file_or_site(client):
    assert client.post("/search").status_code == 405
    assert client.get("/static/../server.py").status_code == 404
    assert client.get("/search", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}).status_code == 403
    assert "default-src 'none'" in client.get("/search").headers["Content-Security-Policy"]


@pytest.mark.parametrize(("suffix", "expected"), [(".js", "text/javascript"), (".css", "text/css")])
def test_the_page_s_files_keep_their_types_whatever_the_system_calls_them(suffix, expected):
    mimetypes.add_type("text/plain", suffix)  # as some editors leave the registry of Windows
    assert create_app(Site()).test_client().get(f"/static/page{suffix}").mimetype == expected


def test_the_command_reports_a_bad_path_or_a_taken_port(tmp_path):
    assert "missing" in srpipe("explore", tmp_path / "missing", status=1).output
    assert "is not a tables folder" in srpipe("explore", "--tables", tmp_path, status=1).output
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "see --port" in srpipe("explore", "--port", taken.getsockname()[1], status=1).output
