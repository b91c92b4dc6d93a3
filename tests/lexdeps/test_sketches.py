import json
import math
import shutil
import sqlite3
import tarfile
from contextlib import closing

import numpy as np
import pytest
from click.testing import CliRunner

import lexdeps
from lexdeps import InputError
from lexdeps.cli import main
from lexdeps.records import runs_of
from srpipe.stages import counting, mine
from tests.support import ROOT, files_of, srpipe

ODD = "[red]\x1b[2J'<b>"


def clause(subject, verb, thing, tag="VBZ"):
    return f"(S (NP (DT The) (NN {subject})) (VP ({tag} {verb}) (NP (NN {thing}))) (. .))\n"


LABORATORY = (
    clause("drug", "inhibits", "growth") * 3
    + clause("drug", "inhibited", "Pax6", "VBD") * 2
    + clause("heat", "inhibits", "it") * 4
    + clause("heat", "inhibits", "sleep")
    + clause("cat", "sees", "it") * 20
    + clause("study", "studies", ODD) * 2
    + clause("Ω", "sees", "study") * 2
)
STREET = clause("law", "inhibits", "trade") * 6 + clause("law", "inhibits", "growth") * 2


def mined(folder, trees, *flags):
    (folder / "in.trees").write_text(trees, "utf-8")
    srpipe("mine", folder / "in.trees", "-o", folder / "tables", "--workers", 1, *flags)
    return folder / "tables"


@pytest.fixture(scope="module")
def laboratory(tmp_path_factory):
    return mined(tmp_path_factory.mktemp("laboratory"), LABORATORY)


@pytest.fixture(scope="module")
def street(tmp_path_factory):
    return mined(tmp_path_factory.mktemp("street"), STREET, "--min-count", 100, "--sketch-min-count", 1)


def printed(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def log_dice(together, in_relation, of_partner):
    return round(14 + math.log2(2 * together / (in_relation + of_partner)), 2)


def test_partners_are_ranked_by_log_dice_with_totals_that_include_rare_links(laboratory):
    sketch = lexdeps.load(laboratory).sketch("inhibit")
    assert (sketch.word, sketch.pos, sketch.count) == ("inhibit", "VERB", 10)
    assert sketch.forms == {"inhibits": 8, "inhibited": 2}
    assert sketch.as_head["dobj"].count == 10  # "sleep" is too rare to list
    assert [(each.word, each.count, each.score) for each in sketch.as_head["dobj"].partners] == [
        ("growth", 3, log_dice(3, 10, 3)),
        ("Pax6", 2, log_dice(2, 10, 2)),
        ("it", 4, log_dice(4, 10, 24)),
    ]
    (verb,) = lexdeps.load(laboratory).sketch("growth").as_dependent["dobj"].partners
    assert (verb.word, verb.pos, verb.score) == ("inhibit", "VERB", log_dice(3, 3, 20))


def test_a_word_is_found_by_any_form_or_case_and_by_its_part_of_speech(laboratory):
    tables = lexdeps.load(laboratory)
    assert tables.sketch("INHIBITED") == tables.sketch("inhibit", "verb")
    assert (tables.sketch("pax6").word, tables.sketch("ω").word) == ("Pax6", "Ω")
    noun, verb = tables.sketch("study"), tables.sketch("study", "VERB")
    assert (noun.pos, noun.count, [(each.pos, each.count) for each in noun.others]) == ("NOUN", 4, [("VERB", 2)])
    assert verb.as_head == tables.sketch("studies").as_head != {}
    assert list(tables.sketch("inhibit", relations=["nsubj"], limit=1).as_head) == ["nsubj"]
    assert "The tables have inhibit VERB (10)" in printed("sketch", laboratory, "inhibit", "--pos", "NOUN")
    assert "they have DET, NOUN, VERB" in printed("sketch", laboratory, "inhibit", "--pos", "VBZ", status=1)
    with pytest.raises(InputError, match="limit must be at least 1"):
        tables.sketch("inhibit", limit=0)


def test_a_relation_picks_the_part_of_speech_that_has_it(laboratory):
    tables = lexdeps.load(laboratory)
    assert tables.sketch("study", relations=["dobj"]).pos == "VERB"  # the commoner noun is only an object
    assert tables.sketch("study", relations=["det"]).pos == "NOUN"
    assert tables.sketch("study", "NOUN", relations=["dobj"]).pos == "NOUN"


def test_no_command_prints_an_escape_code_of_a_word(tmp_path):
    word = "a\x1b[2J\x9b2J\x07"
    lexdeps.build([([word, word], [1, -1])] * 2, tmp_path)
    for command, *arguments in [["heads", word], ["dependents", word], ["sketch", word], ["terms"]]:
        assert "a\\x1b[2J\\x9b2J\\x07" in printed(command, tmp_path, *arguments)
    as_json = printed("contrast", tmp_path, "bundled", word, "--json")
    assert as_json.strip().isprintable()
    assert json.loads(as_json)["word"] == word


def test_an_unknown_word_gets_near_spellings(laboratory, street):
    assert lexdeps.load(laboratory).sketch("grwoth").suggestions == ["growth"]
    assert "Near spellings: inhibit" in printed("sketch", laboratory, "inhibt")
    assert "Near spellings: trade" in printed("contrast", laboratory, street, "trad")
    for word in "", "\0", "zzzzzz", "\udc80":
        assert "No word there is spelt like it" in printed("sketch", laboratory, word)


def test_the_command_prints_a_table_or_json_and_words_stay_text(laboratory):
    rows = [line.split() for line in printed("sketch", laboratory, "inhibit", "-r", "dobj", "-n", 2).splitlines()]
    assert rows[-3:] == [["dobj", "10", "logDice"], ["growth", "3", "12.9"], ["Pax6", "2", "12.4"]]
    assert "[red]\\x1b[2J'<b>" in printed("sketch", laboratory, "studies", "--pos", "VERB")
    as_json = json.loads(printed("sketch", laboratory, ODD, "--json"))
    assert as_json == lexdeps.load(laboratory).sketch(ODD).to_dict()
    assert (as_json["word"], as_json["as_dependent"]["dobj"]["partners"][0]["word"]) == (ODD, "study")


def test_a_contrast_ranks_by_log_likelihood_and_doubts_what_may_be_only_rare(laboratory, street):
    found = lexdeps.load(laboratory).contrast(lexdeps.load(street), "inhibits")
    assert (found.word, found.count_a, found.count_b, found.tokens_a, found.tokens_b) == ("inhibit", 10, 8, 170, 40)
    objects = found.as_head["dobj"]
    assert [(each.word, each.count_a, each.count_b) for each in objects.more_in_a] == [
        ("it", 4, 0),
        ("Pax6", 2, 0),
        ("growth", 3, 2),
    ]
    assert objects.more_in_a[0].score == round(2 * 4 * math.log(18 / 10), 2)
    # The laboratory's tables would have dropped one "trade".
    expected = 2 * (1 * math.log(1 / (7 * 10 / 18)) + 6 * math.log(6 / (7 * 8 / 18)))
    assert [(each.word, each.score) for each in objects.more_in_b] == [("trade", round(expected, 2))]
    assert json.loads(printed("contrast", laboratory, street, "inhibits", "--json")) == found.to_dict()
    one_sided = printed("contrast", laboratory, street, "trade")
    assert "absent, or too rare" in one_sided
    assert ["inhibit", "-", "6"] in [line.split()[:3] for line in one_sided.splitlines()]


def test_examples_have_the_relation_and_not_just_the_words(model, laboratory, tmp_path):
    texts = {
        "reversed": "The receptor controls the gene.",
        "a": "The gene controls the receptor.",
        "same": "The gene controls the receptor.",
        "b": "The genes control the size.",
    }
    (tmp_path / "in.jsonl").write_text("".join(json.dumps({"id": k, "text": v}) + "\n" for k, v in texts.items()))
    srpipe("parse", tmp_path / "in.jsonl", "-m", model, "-o", tmp_path / "parsed", "--workers", 1)
    srpipe("mine", tmp_path / "parsed", "-o", tmp_path / "tables", "--workers", 1)
    sketch = lexdeps.load(tmp_path / "tables").sketch("control", "VERB", corpus=tmp_path / "parsed", examples=5)
    (gene,) = sketch.as_head["nsubj"].partners
    assert [(each.document, each.text) for each in gene.examples] == [("a", texts["a"]), ("b", texts["b"])]
    shown = printed("sketch", tmp_path / "tables", "gene", "--corpus", tmp_path / "parsed", "--examples", 1)
    assert f"{texts['a']} [a]" in shown
    assert "[b]" not in shown
    assert "growth" in printed("sketch", laboratory, "inhibit", "--corpus", tmp_path / "parsed")
    assert "is not a parsed corpus" in printed("sketch", laboratory, "inhibit", "--corpus", tmp_path, status=1)
    assert "needs --corpus" in printed("sketch", laboratory, "inhibit", "--examples", 1, status=2)


def test_sqlite_has_the_links_with_both_scores_and_an_index_for_each_end(laboratory, tmp_path):
    lexdeps.load(laboratory).to_sqlite(tmp_path / "t.db")
    with closing(sqlite3.connect(tmp_path / "t.db")) as db:
        assert db.execute("select * from links where dependent = 'growth'").fetchall() == [
            ("inhibit", "VERB", "dobj", "growth", "NOUN", 3, log_dice(3, 10, 3), log_dice(3, 3, 20))
        ]
        assert db.execute("select * from words where word = ?", [ODD]).fetchall() == [(ODD, "NOUN", 2)]
        for end in "head", "dependent":
            plan = db.execute(f"explain query plan select * from links where {end} = 'a'").fetchone()
            assert "USING INDEX" in plan[-1]


def test_the_sketches_do_not_depend_on_batches_or_partitions(laboratory, tmp_path, monkeypatch):
    monkeypatch.setattr(counting, "_WORDS_A_PARTITION", 12)
    monkeypatch.setattr(mine, "_WORDS_A_BATCH", 50)
    backwards = "".join(reversed(LABORATORY.splitlines(keepends=True)))
    assert files_of(mined(tmp_path, backwards, "--shard-words", 50))["sketches"] == files_of(laboratory)["sketches"]


def test_keys_that_differ_only_in_their_lowest_bits_are_sorted():
    keys = np.array([5, 2, 1 << 63, 5, 1], np.uint64)
    order, starts = runs_of(keys)
    assert (keys[order].tolist(), starts.tolist()) == ([1, 2, 5, 5, 1 << 63], [0, 1, 2, 4])


def test_tables_built_from_bare_heads_have_one_relation(tmp_path):
    tables = lexdeps.build([(["Mice", "run"], [1, -1]), (["mice", "run", "a\0b"], [1, -1, 1])], tmp_path, min_count=1)
    found = [(each.word, each.count) for each in tables.sketch("run").as_head["dep"].partners]
    assert found == [("Mice", 2), ("a\ufffdb", 1)]
    assert lexdeps.build([], tmp_path).sketch("run") == lexdeps.Sketch("run")


def test_the_first_releases_tables_say_to_mine_again_and_still_export(tmp_path):
    with tarfile.open(ROOT / "tests" / "stored" / "version-1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    assert "mine the trees again" in printed("sketch", tmp_path / "run" / "tables", "cell", status=1)
    printed("export", tmp_path / "run" / "tables", "-o", tmp_path / "t.db")
    with closing(sqlite3.connect(tmp_path / "t.db")) as db:
        assert set(db.execute("select name from sqlite_master where type = 'table'")) == {("bigrams",), ("trigrams",)}


def test_a_damaged_or_missing_file_stops_only_sketches(laboratory, tmp_path):
    copy = shutil.copytree(laboratory, tmp_path / "copy", ignore=shutil.ignore_patterns("_*"))
    (copy / "sketches").write_bytes((copy / "sketches").read_bytes()[:-9])
    assert "damaged" in printed("sketch", copy, "inhibit", status=1)
    (copy / "sketches").unlink()
    assert "is missing" in printed("sketch", copy, "inhibit", status=1)
    assert lexdeps.load(copy).bigram_count("inhibits", "growth", "L") == 3


def test_bundled_names_the_bundled_tables_unless_a_folder_has_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert printed("heads", "bundled", "the", "-n", 1).split()[0] == lexdeps.load().heads("the")[0][0]
    lexdeps.build([], "bundled")
    assert len(lexdeps.load("bundled")) == 0
