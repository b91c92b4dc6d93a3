"""Language files: how leaves, tags and heads are read, and what is scored."""

import json
import zipfile

import nltk
import pytest

import srparse
from tests.support import SHARED, needs_shared, run, srpipe

ICEPAHC = """
( (IP-MAT (NP-SBJ *con*) (VBDI sá-sjá) (NP-OB1 (N-A hest$-hestur) (D-A $inn-hinn)) (, ---)
          (NP-TMP (ONE+Q-A eitthvert-einhver) (N21-A-1 Vestur-Ísland-vestur-ísland)) (CP (C 0)) (. .-.))
  (ID 1.1))
( (CODE <p>) (ID 1.2))
( (IP-MAT (NP-SBJ *pro*)) (ID 1.3))
"""
SINICA = """\
#1:1.[1] S(theme:NP(q:Nab:花|Head:Nab:貓)|Head:VC2[+ASP]:看|goal:NP(q:Nab:野|Head:Nab:鳥))#。(PERIODCATEGORY)
#2:00002..[7] VP(Head:VC2:看|goal:NP(Head:Nab:書))#\u3000，(COMMACATEGORY)
#3:3.[8] NP(Head:Nab:鳥)#
"""


def read(tmp_path, text, language, **options):
    (tmp_path / "trees").write_text(text, "utf-8")
    return list(srparse.read_trees(tmp_path / "trees", language=language, **options))


def test_icelandic_leaves_lose_their_lemmas_and_clitics_rejoin(tmp_path):
    (tree,) = read(tmp_path, ICEPAHC, "icelandic")
    assert str(tree) == "(TOP (IP (VBDI sá) (NP (N-A hestinn)) (, -) (NP (Q-A eitthvert) (N-A Vestur-Ísland)) (. .)))"
    assert tree._flat.lemmas == ("sjá", "hestur", "-", "einhver", "vestur-ísland", ".")
    assert read(tmp_path, str(tree), "icelandic") == [tree]


def test_sinica_notation_keeps_its_punctuation_and_marked_heads(tmp_path):
    trees = read(tmp_path, SINICA, "sinica")
    assert list(map(str, trees)) == [
        "(TOP (S (NP (Nab 花) (Nab 貓)) (VC2 看) (NP (Nab 野) (Nab 鳥))) (PERIODCATEGORY 。))",
        "(TOP (VP (VC2 看) (NP (Nab 書))) (COMMACATEGORY ，))",
        "(TOP (NP (Nab 鳥)))",
    ]
    assert [dependency.head for dependency in trees[0].dependencies()] == [1, 2, -1, 4, 2, 2]
    with pytest.raises(srparse.InputError, match="line 4: is not a tree in Sinica's notation"):
        read(tmp_path, SINICA + "#4:4.[9] NP(Head:Nab", "sinica")


def test_a_users_file_reads_marked_heads_and_finds_its_table_beside_it(tmp_path):
    text = "(S (NP-SB (NN-HD a) (NN b)) (VV c) (VV-HD d))"
    own = tmp_path / "own.language"
    own.write_text("head_mark = '-HD$'\ntag_noise = '-.*'\n[parser]\nheads = 'marked'\n")
    assert [dependency.head for dependency in read(tmp_path, text, own)[0].dependencies()] == [3, 0, 3, -1]
    (tmp_path / "own.heads").write_text("S l NP\nNP r")
    own.write_text("[parser]\nheads = 'own.heads'\n")
    assert [dependency.head for dependency in read(tmp_path, text, own)[0].dependencies()] == [1, -1, 1, 1]
    with pytest.raises(srparse.InputError, match="no label matches the head_mark"):
        read(tmp_path, text, own, heads="marked")


def test_an_induced_head_is_the_child_that_can_stand_alone(tmp_path):
    text = "(S (NP (D the) (N cat)) (VP (V saw) (NP (N mice))) (. .)) (S (NP (N dogs)) (VP (V ran)))"
    tree = read(tmp_path, text, "english", heads="induced")[0]
    assert [tree.words[phrase.head] for phrase in tree.phrases()] == ["saw", "cat", "saw", "mice"]


def test_the_language_decides_what_is_punctuation(tmp_path):
    (tmp_path / "gold").write_text("( (IP (NP-SBJ (NR-PN a) (PU ,)) (VV b)))")
    (tmp_path / "test").write_text("(TOP (IP (NP (NR a)) (PU ,) (VV b)))")
    scores = [
        json.loads(run("srparse", "eval", tmp_path / "gold", tmp_path / "test", "--json", *flags).stdout)
        for flags in ([], ["--language", "ctb"])
    ]
    assert [(each["f1"], round(each["tag_accuracy"])) for each in scores] == [(50, 67), (100, 100)]


def test_headed_f1_also_needs_the_head_word():
    gold, test = (srparse.Tree(f"(S (NP (NN a) ({tag} b)) (VP (VB c)))") for tag in ("NN", "JJ"))
    assert srparse.evaluate([gold], [test]).f1 == 100
    assert srparse.evaluate([gold], [test], headed=True).f1 == pytest.approx(200 / 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("punctuation = 'PU'", "punctuation must be a list of text"),
        ("leaves = []", "unknown key 'leaves'"),
        ("leaf = ['(']", "is no regular expression"),
        ("leaf = ['.*']", "needs a group"),
        ("version = 3", "upgrade srparse"),
        ("notation = \n", "line 1"),
        ("[parser]\nbean = 3", "did you mean beam"),
    ],
)
def test_a_bad_language_file_is_named(tmp_path, treebank, text, message):
    (tmp_path / "bad.language").write_text(text)
    with pytest.raises(srparse.InputError, match=f"bad.language: .*{message}"):
        srparse.train(treebank, tmp_path / "model", language=tmp_path / "bad.language")


@pytest.mark.core
def test_agreement_and_lemmas_generalise_to_what_the_parser_has_not_seen(tmp_path):
    """Two words are a phrase if their cases agree; otherwise the first one's lemma picks the label."""

    def sentence(first, a, b):
        label = "NP" if a == b else {"x": "XP", "y": "YP"}[first]
        return f"( ({label} (A-{a} {first}{a}-{first}) (N-{b} n{b}-n)))"

    (tmp_path / "agreeing.features").write_text("s1.lemma s1.morph2=s0.morph2\n")
    text = "\n".join(sentence(first, a, b) for first in "xy" for a in "NA" for b in "NA")
    trees = read(tmp_path, text * 5 + "( (X (A-D x2-x))) ( (X (N-D y2-y)))", "icelandic")
    parser = srparse.train(trees, tmp_path / "model", features=tmp_path / "agreeing.features", epochs=20, prune=0)
    for word, tags, label in ("x2", ["A-D", "N-D"], "NP"), ("x2", ["A-N", "N-A"], "XP"), ("y2", ["A-N", "N-A"], "YP"):
        assert label in [phrase.label for phrase in parser.parse([word, "n"], tags=tags).phrases() if phrase.end == 2]


def test_the_loop_runs_on_unsegmented_chinese(tmp_path):
    (tmp_path / "trees").write_text(SINICA * 5, "utf-8")
    (tmp_path / "raw.txt").write_text("野貓看花鳥。野貓看書。", "utf-8")
    flags = [word for split in ("train", "dev", "test") for word in (f"--{split}", tmp_path / "trees")]
    srpipe(
        "run", *flags, "--raw", tmp_path / "raw.txt", "--language", "sinica", "--set", "folds=2", "-o", tmp_path / "run"
    )
    parser = srparse.load(tmp_path / "run/model")
    assert [parse.words for parse in parser.parse_text("看書，花貓看野鳥。")] == [
        tuple("看書，"),
        tuple("花貓看野鳥。"),
    ]
    assert "NP r Nab" in (tmp_path / "run/models/heads").read_text("utf-8")
    parsed = run("srparse", "parse", "-m", tmp_path / "run/model", "--from", "trees", tmp_path / "trees").stdout
    assert parsed == (tmp_path / "run/parses/final.test.trees").read_text("utf-8")


@needs_shared
def test_the_sinica_sample_has_the_words_that_nltk_reads(monkeypatch):
    monkeypatch.setenv("SRPARSE_MIRROR", str(SHARED))
    lines = zipfile.ZipFile(SHARED / "sinica/sinica_treebank.zip").read("sinica_treebank/parsed").decode().splitlines()
    for tree, line in zip(srparse.read_trees("sinica:test", language="sinica"), lines[9000:], strict=True):
        expected = nltk.tree.sinica_parse(line.split(" ", 1)[1].rpartition("#")[0]).leaves()
        assert list(tree.words[: len(expected)]) == expected
        assert len(tree) - len(expected) in (0, 1)
