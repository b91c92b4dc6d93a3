"""Quotation marks reach the parser in one form, and the caller's words come back unchanged."""

import pytest
import spacy
from click.testing import CliRunner

import srparse
from srparse.cli import main
from srparse.text import Tokenizer, train_tokenizer
from tests.srparse.text.support import seen

MARKS = [('"', '"'), ("“", "”"), ("``", "''")]
QUOTED = """(S (NP (DT The) (`` ``) (JJ {}) ('' '') (NNS mice))
    (VP (VBD grew) (PRN (-LRB- -LSB-) (CD 1) (-RRB- -RSB-))) (. .))"""
TAGS = ("DT", "``", "JJ", "''", "NNS", "VBD", "-LRB-", "CD", "-RRB-", ".")


@pytest.fixture(scope="module")
def quoting(treebank, tmp_path_factory):
    path = tmp_path_factory.mktemp("quoting") / "model"
    trees = [srparse.Tree(QUOTED.format(word)) for word in ("big", "old", "new", "small", "fast")]
    srparse.train([*trees, *treebank[:20], *trees], path, epochs=4, folds=2)
    return path


def shape(tree):
    return tree.tags, [(phrase.label, phrase.start, phrase.end) for phrase in tree.phrases()]


@pytest.mark.parametrize(("opening", "closing"), MARKS)
def test_tokens_get_the_tree_of_raw_text_and_keep_their_words(quoting, opening, closing):
    parser = srparse.load(quoting)
    words = ("The", opening, "big", closing, "mice", "grew", "[", "1", "]", ".")
    (raw,) = parser.parse_text(f"The {opening}big{closing} mice grew [1].")
    assert (raw.tags, raw.words) == (TAGS, words)
    assert tuple(parser.tag(words)) == TAGS

    printed = CliRunner().invoke(main, ["parse", "-m", str(quoting), "--from", "tokens"], "\n" + " ".join(words) + "\n")
    nlp = spacy.blank("en")
    nlp.add_pipe("srparse", config={"model": str(quoting)})
    (sentence,) = nlp(spacy.tokens.Doc(nlp.vocab, list(words))).sents
    best, *others = parser.parse_kbest(words, 3)
    _, batched = parser.parse_many([["Mice"], words])
    for tree in best, batched, srparse.Tree(printed.stdout.split("\n")[1]), sentence._.tree:
        assert shape(tree) == shape(raw)
    for tree in best, batched, *others, srparse.Tree(printed.stdout), sentence._.tree:
        assert tree.words == srparse.Tree(str(tree)).words == words


def test_the_bundled_model_parses_every_form_alike():
    parser = srparse.load()
    trees = [parser.parse(["The", a, "big", b, "mice", "(", "Lee", "’s", ")", "grew", "."]) for a, b in MARKS]
    trees += [parser.parse_text(f"The {a}big{b} mice (Lee's) grew.")[0] for a, b in MARKS]
    assert len({(str(shape(tree)), tree.score) for tree in trees}) == 1


@pytest.mark.parametrize(("opening", "closing"), [*MARKS, ("„", "“")])
def test_the_form_is_the_treebanks_commonest(opening, closing):
    sentences = [["A", a, "b", b, "."] for a, b in [*MARKS, *[(opening, closing)] * 3]]
    tokenizer = train_tokenizer(sentences, 1)
    for a, b in [*MARKS, ("„", "“")]:
        assert seen(tokenizer, f"A {a}b{b}.") == f"A {opening} b {closing} ."
        assert tokenizer.respell(f"A {a} b {b} .\n".encode()).decode() == f"A {opening} b {closing} .\n"


@pytest.fixture(scope="module")
def penn():
    return train_tokenizer([["``", "It", "'s", "`", "odd", "'", ".", "''"]], 1)


@pytest.mark.parametrize(
    "line",
    [
        "We lost , '' he said .",
        "He said , `` We lost .",
        "We lost . ''",
        "`` We lost , '' he said , `` badly . ''",
        "The boys ' ` big ' dog",
        "the 5 ' and 3 ' ends",
    ],
)
def test_a_straight_marks_side_follows_from_its_place(penn, line):
    straight = line.replace("``", '"').replace("''", '"').replace("`", "'")
    assert penn.respell(f"{straight}\n".encode()).decode() == f"{line}\n"


def test_apostrophes_are_the_treebanks(penn):
    assert seen(penn, "O’Neill’s ‘dog’ didn’t") == "O'Neill 's ` dog ' did n't"


def test_a_version_1_model_reads_curly_marks_as_it_reads_straight_ones(small):
    meta, arrays = small.weights.stored("tokenizer")
    old = Tokenizer.restored({"tokenizer": meta, "spellings": {'"': ["``", "''"], "’s": ["'s", "'s"]}}, arrays)
    assert seen(old, "A “b” ‘c’") == seen(old, "A \"b\" 'c'") == "A `` b '' ' c '"
