import pickle
from xml.etree import ElementTree

import conllu
import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import srparse
from srparse import InputError, Tree
from tests.support import SHARED, bracketed_trees, needs_shared, run

pytestmark = pytest.mark.core

CLEAN = "(TOP (S (NP (NNS Mice)) (VP (VBP lack) (NP (NN Pax6))) (. .)))"
BODY = CLEAN[5:-1]


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        f"( {BODY} )",
        f"({BODY})",
        f"(ROOT {BODY})",
        f"(S1 {BODY})",
        f"( (TOP {BODY}))",
        f"( {BODY}\n  (ID 1150.GRAMMAR,.1))",
        f"( (META (ID-CORPUS a b) (URL x)) {BODY})",
        f"( (CODE <P_1>) )\n# a comment (\n;; another\n/* and\n(NP this) */\n<S ID=1>\n{BODY}\n</S>",
        "(\n S\n  (NP-SBJ-1\n(NNS\n Mice)\n )\t(VP=2 (VBP lack) (NP (NP (-NONE- *T*-1))) (NP|X (NN Pax6)))\n(. .))",
    ],
)
@pytest.mark.filterwarnings("ignore:dropped 1 node")
def test_treebank_dialects_read_as_one_tree(text):
    assert str(Tree(text)) == CLEAN


def test_a_trace_goes_with_its_parent_and_escapes_stay():
    tree = Tree("(S (NP-SBJ-1 (-NONE- *)) (VP=2 (VB Mix) (-LRB- -LRB-)))")
    assert (str(tree), tree.words) == ("(TOP (S (VP (VB Mix) (-LRB- -LRB-))))", ("Mix", "("))


def test_a_root_may_have_several_children():
    assert str(Tree("( (NP (NN Fig)) (NP (CD 1)) (. .) )")) == "(TOP (NP (NN Fig)) (NP (CD 1)) (. .))"


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (f"(S (VP\n{BODY}", "not closed"),
        (f"(S (VP\n{CLEAN}", "not closed when another starts on line 3"),
        (f"( (S (NN a)\n( {BODY} )", "not closed"),
        ("(NP (NN ))", r"\(NN\) has no word"),
        ("(NP (NN a)))", "one closing bracket too many"),
        ("(NP (NN a) b)", "'b' has no tag"),
        ("Mice lack Pax6.", "outside any tree"),
        ("(A " * 100_001, "nested deeper than the limit"),
        ("(A " + "(B c)" * 100_001, "limit of 100,000 words"),
    ],
    ids=range(9),
)
def test_a_bad_tree_is_located(tmp_path, bad, cause):
    (tmp_path / "bank.mrg").write_text(f"{CLEAN}\n{bad}\n")
    with pytest.raises(InputError, match=rf"bank\.mrg, line 2: .*{cause}"):
        list(srparse.read_trees(tmp_path / "bank.mrg"))


@given(st.lists(st.sampled_from(["(", "(", ")", ")", " ", "\n", "NP", "a", "-NONE-", "TOP", "ID", "#", "-", "/*"])))
def test_the_reader_accepts_or_refuses_anything(pieces):
    try:
        tree = Tree("(S (A b) " + "".join(pieces) + ")")
    except InputError:
        return
    assert Tree(str(tree)).words == tree.words
    assert [dependency.head for dependency in tree.dependencies()].count(-1) == 1


@given(bracketed_trees)
def test_trees_agree_with_nltk(text):
    tree = Tree(text)
    assert str(tree) == text
    assert tree.to_nltk() == nltk.Tree.fromstring(text)
    assert pickle.loads(pickle.dumps(tree)).phrases() == tree.phrases()


@pytest.mark.parametrize(
    "text", ["(NP " * 3000 + "(NN a)" + ")" * 3000, "(NP" + " (NN a)" * 3000 + ")"], ids=["deep", "wide"]
)
def test_huge_trees_need_no_recursion(text):
    tree = pickle.loads(pickle.dumps(Tree(text)))
    assert str(tree) == f"(TOP {text})"
    assert srparse.evaluate([tree], [tree]).f1 == 100
    assert len(tree.to_dict()["phrases"]) == text.count("NP")
    assert tree._repr_svg_() is None


def test_a_folder_is_read_in_order_without_its_readme(tmp_path):
    (tmp_path / "sub").mkdir()
    for name, text in {"sub/b.mrg": "(X (A b))", "a.mrg": "(X (A a))", "README": "Hi", ".DS_Store": "\0"}.items():
        (tmp_path / name).write_text(text)
    assert [tree.words for tree in srparse.read_trees(tmp_path)] == [("a",), ("b",)]
    assert [tree.words for tree in srparse.read_trees(f"{tmp_path}/**/b.mrg")] == [("b",)]


def test_heads_follow_yamada_and_matsumoto():
    tree = Tree(
        "(S (NP (DT The) (NN gene) (NNS products)) (VP (MD may) (VP (VB act) (PP (IN in) (NP (NP (NNS eyes)) (CC and)"
        " (NP (NNS ears)))) (PRN (-LRB- -LRB-) (NP (NN Fig) (CD 1)) (-RRB- -RRB-)))) (. .))"
    )
    assert [dependency.head for dependency in tree.dependencies()] == [2, 2, 3, -1, 3, 4, 8, 8, 5, 10, 4, 10, 10, 3]
    assert tree.phrases("PP") == [("PP", 5, 9, 5, "in eyes and ears", None)]


def test_a_users_head_table_is_used_and_checked(tmp_path):
    (tmp_path / "t.mrg").write_text(CLEAN)
    (tmp_path / "my.heads").write_text("S\tl NP;l\nDEFAULT r\n")
    (tree,) = srparse.read_trees(tmp_path / "t.mrg", heads=tmp_path / "my.heads")
    assert [dependency.head for dependency in pickle.loads(pickle.dumps(tree)).dependencies()] == [-1, 2, 0, 0]
    (tmp_path / "my.heads").write_text("S l NP\nVP left VB\n")
    with pytest.raises(InputError, match=r"my\.heads, line 2"):
        srparse.read_trees(tmp_path / "t.mrg", heads=tmp_path / "my.heads")


def test_an_unknown_label_takes_the_default_head_with_one_warning(tmp_path):
    (tmp_path / "t.mrg").write_text("(ZZ (NN a) (NN b))\n" * 3)
    done = run("srparse", "convert", tmp_path / "t.mrg", "--to", "conllu")
    assert [[token["head"] for token in sentence] for sentence in conllu.parse(done.stdout)] == [[0, 1]] * 3
    assert done.stderr.count("Warning") == 1
    assert "ZZ (3)" in done.stderr


def test_pictures_keep_words_as_text():
    tree = Tree("(NP (NN <script>&amp;) (NN β))")
    assert {"<script>&amp;", "β", "NP"} <= set(ElementTree.fromstring(tree._repr_svg_()).itertext())
    assert tree.pretty().split()[-2:] == ["<script>&amp;", "β"]


@needs_shared
def test_craft_has_the_protocols_sentences(monkeypatch):
    monkeypatch.setenv("SRPARSE_MIRROR", str(SHARED))
    lengths = [len(tree) for tree in srparse.read_trees("craft:dev")]
    assert (len(lengths), sum(lengths), max(lengths)) == (2780, 67652, 257)


def test_nltk_reads_its_own_print_of_a_tree_back_with_the_parentheses():
    tree = Tree("(NP (NN poly-LRB-A) (-RRB- -RRB-) (SYM :-RRB-))")
    assert nltk.Tree.fromstring(str(tree.to_nltk())).leaves() == ["poly-LRB-A", "-RRB-", ":-RRB-"]
    assert Tree(str(tree.to_nltk())).words == ("poly(A", ")", ":)")
    assert "poly(A" in tree.pretty()
