import unicodedata

import conllu
import pytest
from click.testing import CliRunner

from srparse import InputError, Tree
from srparse.cli import main


def checked(text):
    """The sentences, once they have passed the format's own rules."""
    assert unicodedata.is_normalized("NFC", text)
    assert text.splitlines() == text.split("\n")[:-1]
    assert text.endswith("\n\n")
    for line in filter(None, text.splitlines()):
        assert line == line.strip()
        if not line.startswith("#"):
            fields = line.split("\t")
            assert len(fields) == 10
            assert all(field and field == " ".join(field.split()) for field in fields)
            assert " " not in "".join(fields[3:9])
    sentences = conllu.parse(text)
    assert len({sentence.metadata["sent_id"] for sentence in sentences}) == len(sentences)
    for sentence in sentences:
        spaces = ["" if (token["misc"] or {}).get("SpaceAfter") == "No" else " " for token in sentence]
        rebuilt = "".join(token["form"] + space for token, space in zip(sentence, spaces, strict=True))
        assert sentence.metadata["text"] + " " == rebuilt
        assert [token["deprel"] for token in sentence if token["head"] == 0] == ["root"]
    return sentences


def printed(*arguments, stdin=""):
    result = CliRunner().invoke(main, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return checked(result.stdout)


def test_a_block_has_relations_and_universal_tags():
    tree = Tree(
        "(S (NP (DT That)) (VP (VBZ has) (RB n't) (VP (VBN gone) (PP (TO to) (NP (NNP Rome)))"
        " (SBAR (IN since) (S (NP (PRP we)) (VP (VBP have) (NP (DT that) (NN map))))))))"
    )
    (sentence,) = checked(tree.to_conllu("a-1"))
    assert sentence.metadata["sent_id"] == "a-1"
    assert " ".join(token["upos"] for token in sentence) == "PRON AUX PART VERB ADP PROPN SCONJ PRON VERB DET NOUN"
    assert " ".join(token["deprel"] for token in sentence) == "nsubj root neg vc prep pobj advcl nsubj sub det dobj"
    with pytest.raises(InputError, match="without white space"):
        tree.to_conllu("a 1")


@pytest.mark.parametrize(
    "text",
    [
        "Mice  lack\tPax6.\r\nMice  lack\tPax6.",
        "The tran-\nscription of genes (in vivo) grew.",
        "Cafe\u0301s sell 5\u00a0ml\u2028of “cold” wa\u00adter\u200b, don't they?",
        "# a_b | c = _ \x1c d",
    ],
)
def test_the_text_agrees_with_the_forms(parser, text):
    assert checked("".join(parse.to_conllu() for parse in parser.parse_text(text)))


def test_given_words_may_hold_white_space(parser):
    (sentence,) = checked(parser.parse([" New \t York\n", "e\u0301", "\u00a0", "("]).to_conllu())
    assert [token["form"] for token in sentence] == ["New York", "é", "_", "("]


def test_the_commands_number_sentences_through_all_their_input(model, tmp_path):
    (tmp_path / "a.txt").write_text("Mice grew .\n\n" + "Cells died .\n" * 700)
    files = [tmp_path / "a.txt"] * 2
    sentences = printed("parse", "-m", model, "--from", "tokens", "--to", "conllu", "--threads", 2, *files)
    assert [int(each.metadata["sent_id"]) for each in sentences] == [n for n in range(1, 1405) if n not in (2, 704)]
    ranked = printed("parse", "-m", model, "--to", "conllu", "-k", 2, stdin="Mice lack Pax6. The cells grew.")
    assert [each.metadata["sent_id"] for each in ranked] == ["1-1", "1-2", "2-1", "2-2"]
    assert printed("convert", "sample:dev", "--to", "conllu")[2].metadata["sent_id"] == "3"
