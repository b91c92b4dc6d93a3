"""A language file mends a treebank as it is read."""

import pytest

import srparse
from tests.support import SHARED, needs_shared, srpipe

BROKEN = """\
( (S (CODE <A>)
\u00a0\u00a0(NP-SBJ (PRP It))
  (VP (BES RSQUOs) (NP-PRD (" ") (NN and$$or) (" ") (CODE -LRB-) (NN-HLN sic) (CODE -RRB-)))
  (SU /)))
"""
MENDED = "(TOP (S (NP (PRP It)) (VP (VBZ 's) (NP (`` \") (NN and/or) ('' \") (-LRB- -LRB-) (NN sic) (-RRB- -RRB-)))))"


def read(folder, text, language):
    (folder / "a.mrg").write_text(text, "utf-8")
    return list(srparse.read_trees(folder / "a.mrg", language=language))


def test_mascs_markup_and_stand_ins_are_mended(tmp_path):
    assert [str(tree) for tree in read(tmp_path, BROKEN, "masc")] == [MENDED]


def test_a_quotation_that_runs_over_two_trees_is_closed_in_the_second(tmp_path):
    text = '(S (NN He) (" ") (NN Go))\n(S (NN Now) (" ") (NN she))\n'
    assert [tree.tags[1] for tree in read(tmp_path, text, "masc")] == ["``", "''"]


@pytest.mark.parametrize(
    ("repairs", "cause"),
    [
        ("[{ find = '(' , put = '' }]", "missing \\)"),
        ("[{ find = 'a', put = '\\1' }]", "cannot put"),
        ("[{ find = 'a' }]", "find and put"),
        ("['a']", "a list of tables"),
    ],
)
def test_a_repair_that_cannot_work_is_refused(tmp_path, repairs, cause):
    (tmp_path / "own.language").write_text(f"version = 2\nrepairs = {repairs}\n")
    with pytest.raises(srparse.InputError, match=f"own.language.*{cause}"):
        read(tmp_path, "(NP (NN a))", str(tmp_path / "own.language"))


def test_a_manifest_applies_the_repairs_that_it_names(tmp_path):
    (tmp_path / "a.mrg").write_text("(NP (NOUN cells))\n")
    (tmp_path / "own.language").write_text("version = 2\nrepairs = [{ find = 'NOUN', put = 'NNS' }]\n")
    (tmp_path / "bank.tsv").write_text("split\tpath\tsha256\ntrain\ta.mrg\t\n")
    (tmp_path / "bank.toml").write_text(
        'version = 2\nlicence = "CC0"\ncredit = "Us"\nfolder = "."\nfiles = "bank.tsv"\nrepairs = "own.language"\n'
        '[splits]\ntrain = "trees"\n'
    )
    assert [tree.tags for tree in srparse.read_trees(f"{tmp_path}/bank.toml:train")] == [("NNS",)]


def test_without_the_mirror_the_general_text_says_how_to_give_ones_own():
    error = srpipe("fetch", "english", status=1).stderr
    assert "SRPARSE_MIRROR" in error
    assert "--raw" in error


@needs_shared
def test_masc_has_the_size_that_its_protocol_states(monkeypatch):
    monkeypatch.setenv("SRPARSE_MIRROR", str(SHARED))
    trees = [tree for tree in srparse.read_trees("masc:dev") if tree.words]
    assert len(trees) == pytest.approx(4160, abs=10)
    assert sum(len(tree.words) for tree in trees) == pytest.approx(65_500, abs=50)
    assert not {'"', "SU", "CODE"} & {tag for tree in trees for tag in tree.tags}
