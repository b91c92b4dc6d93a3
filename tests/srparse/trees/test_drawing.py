from itertools import combinations
from xml.etree import ElementTree

from hypothesis import given

from srparse import Dependency, Tree
from srparse.trees.drawing import draw_arcs, draw_tree, nodes_of
from tests.support import bracketed_trees, srparse_command

SVG = "{http://www.w3.org/2000/svg}"


def texts_in(element):
    return [text.text for text in element.iter(f"{SVG}text")]


def test_many_sentences_make_one_picture_with_each_under_the_last(tmp_path):
    trees = ["(NP (NN a\uffff\x1b) (-LRB- -LRB-))", "(S (N\uffff (NN <b>)) (VP (VBZ grows) (ADVP (RB slowly))))"]
    (tmp_path / "t.mrg").write_text("\n".join(trees), "utf-8")
    sheet = ElementTree.fromstring(srparse_command("convert", tmp_path / "t.mrg", "--to", "svg").stdout_bytes)
    first, second = sheet.findall(f"{SVG}g")
    assert texts_in(first) == ["TOP", "NP", "NN", "a\ufffd\ufffd", "-LRB-", "("]
    assert texts_in(second)[:5] == ["TOP", "S", "N\ufffd", "NN", "<b>"]
    alone = [ElementTree.fromstring(Tree(tree).to_svg()) for tree in trees]
    assert second.get("transform") == f"translate(0 {alone[0].get('height')})"
    assert int(sheet.get("height")) == sum(int(each.get("height")) for each in alone)
    assert sheet.get("width") == alone[1].get("width")


def test_parse_draws_any_number_of_trees_as_one_picture():
    def drawn(text, *flags):
        printed = srparse_command("parse", "--from", "lines", "--to", "svg", *flags, stdin=text).stdout_bytes
        return len(ElementTree.fromstring(printed).findall(f"{SVG}g"))

    assert drawn("Cells grow.\n\nThey die.\n") == 2
    assert drawn("We saw the man with the telescope.\n", "-k", 3) == 3
    assert drawn("") == 0


def test_the_trees_before_a_fault_are_still_a_picture(tmp_path):
    (tmp_path / "t.mrg").write_text("(NP (NN a))\n(NP" + " (NN b)" * 1001 + ")\n")
    done = srparse_command("convert", tmp_path / "t.mrg", "--to", "svg", status=1)
    assert "too large to draw" in done.stderr
    assert texts_in(ElementTree.fromstring(done.stdout_bytes)) == ["TOP", "NP", "NN", "a"]


def test_crossing_arcs_run_at_different_heights_with_their_labels_between_their_words():
    heads = {"a": 2, "b": 3, "c": -1, "d": 2}
    dependencies = [Dependency(word, "X", head, f"to-{word}") for word, head in heads.items()]
    labels = {each.text: each for each in draw_arcs(nodes_of("(S (X a) (X b) (X c) (X d))"), dependencies).labels}
    assert labels["to-c"].y < labels["to-b"].y < labels["to-a"].y == labels["to-d"].y < labels["a"].y
    for left, arc, right in ("a", "to-a", "c"), ("b", "to-b", "d"), ("c", "to-d", "d"):
        assert labels[left].x < labels[arc].x < labels[right].x


@given(bracketed_trees)
def test_no_two_labels_of_a_drawing_overlap(text):
    tree = Tree(text)
    nodes = nodes_of(str(tree))
    for drawing in draw_tree(nodes), draw_arcs(nodes, tree.dependencies()):
        assert all(0 < each.x < drawing.width and 0 < each.y < drawing.height for each in drawing.labels)
        for a, b in combinations(drawing.labels, 2):
            assert abs(a.y - b.y) >= 20 or abs(a.x - b.x) >= (a.width + b.width) / 2
