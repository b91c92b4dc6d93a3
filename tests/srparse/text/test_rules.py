"""Where tokens and sentences end. In a case, | is a cut that has no space in the text, and ‖ ends a sentence."""

import pytest

from benchmarks.raw_text import read_ewt, score_tokenizer
from tests.srparse.text.support import cut, seen
from tests.support import SHARED, needs_shared


def check(tokenizer, case):
    text = case.replace("|", "").replace(" ‖", "")
    assert cut(tokenizer, text) == case.replace("|", " ")


@pytest.mark.parametrize(
    "case",
    [
        "Mr. Hale left at 5 p.m. on Friday|.",
        "It acts on some genes|, e.g. Pax6|.",
        "We used approx. 5 mm of Bacillus sp. K12 from Acme Inc. (|Leeds|)|.",
        "Prof. Lee and Dr. Brown met in St. Louis on Jan. 5|.",
        "Smith et al. showed it (|Fig. 2|; see No. 5|)|.",
        "We thank J. R. Smith and John F. Kennedy|.",
        "E. coli grew for 5 min. in the U.S. Army|'s lab|.",
        "She has a Ph.D. in it|, i.e. The Art|.",
        "They left the U.S. ‖ We stayed|.",
        "It came from Acme Inc.|. ‖ We paid|.",
        "It binds protein kinase C|. ‖ Inhibitors blocked it|.",
        "They lack vitamin D|. ‖ Supplements help|.",
        "So do I|. ‖ The rest do not|.",
    ],
)
def test_abbreviations_and_initials(tokenizer, case):
    check(tokenizer, case)


@pytest.mark.parametrize("marks", ['""', "“”", "''", "‘’"])
@pytest.mark.parametrize(
    "case",
    [
        "{}|We lost|.|{} ‖ They left|.",
        "It was called {}|stemness|.|{} ‖ Later work agreed|.",
        "It was called {}|stemness|{}|. ‖ Later work agreed|.",
        "They left|. ‖ {}|We lost|,|{} he said|.",
        "{}|Why|?|{} she asked|.",
        "She asked {}|Why|?|{} ‖ He left|.",
    ],
)
def test_a_sentence_ends_after_its_quotation_mark(tokenizer, case, marks):
    check(tokenizer, case.format(*marks))


@pytest.mark.parametrize("citation", ["12", "3|,|4", "1|–|3", "[|5|]", "¹²"])
def test_a_citation_after_the_stop_ends_the_sentence(tokenizer, citation):
    check(tokenizer, f"The drug is toxic|.|{citation} ‖ Mice died|.")


@pytest.mark.parametrize("number", ["2.1.", "3.", "2.1.3.", "IV.", "A.", "b."])
def test_a_numbered_heading_is_one_sentence(tokenizer, number):
    assert cut(tokenizer, f"It grew.\n\n{number} Cell culture").count("‖") == 1


@pytest.mark.parametrize(
    "unit",
    [
        *["ann.lee@example.org", "o'neil+x@mail.example.co.uk", "www.example.org/a", "example.com", "notes_2.txt"],
        *["https://example.org/wiki/Mole_(animal)?x=1&y=2", "10.1000/xyz.123", "@ann_lee", "#parsing"],
        *["10:30", "9:05:33", "12/31/2024", "2024-12-31", "31.12.2024", "2024-12-31T10:30", "555-123-4567"],
        *["1990s", "'80s", "21st", "1,200.50", "1.200,50", "3.14", ".05", "1e-5", "E12.5", "192.0.2.1", "Ca2+", "CO2"],
        *["O'Neill", "--", "---", "***", "👩‍🔬", "👍🏽", "🇩🇪"],
    ],
)
def test_what_is_never_cut(tokenizer, unit):
    check(tokenizer, f"We saw {unit} there (|{unit}|)|, and {unit}|. ‖ It was late|.")


@pytest.mark.parametrize(
    "case",
    [
        "We waited|... and waited|.",
        "It was|--|we think|--|late|.",
        "Really|?! ‖ It was|.",
        "It was good :)",
        "It was _|very|_|, very big|.",
        "It was **|very|**|, *|very|* big|.",
        "It grew [|98|,|101|,|102|]|.",
        "Well done|👍|👍|🇩🇪|🇫🇷",
        "We|'ve seen that it does|n't|.",
    ],
)
def test_marks_are_cut_from_words(tokenizer, case):
    check(tokenizer, case)


@pytest.mark.parametrize("line_break", ["\n", "\r\n", " \n  "])
@pytest.mark.parametrize(
    ("broken", "whole"),
    [
        ("tran-scription", "transcription"),
        ("Tran-scription", "Transcription"),
        ("tran\xadscription", "transcription"),
        ("wild-type", "wild-type"),
        ("anti-mouse", "anti-mouse"),
        ("IL-6", "IL-6"),
        ("DNA-binding", "DNA-binding"),
        ("pre-and post-natal", "pre- and post-natal"),
    ],
)
def test_a_word_broken_at_the_end_of_a_line_is_as_on_one_line(tokenizer, broken, whole, line_break):
    hyphen = "\xad" if "\xad" in broken else "-"
    text = broken.replace(hyphen, hyphen + line_break, 1)
    assert seen(tokenizer, f"The {text} factor") == seen(tokenizer, f"The {whole} factor")


def test_a_mended_word_covers_both_pieces(parser):
    (parse,) = parser.parse_text("The tran-\nscription factor")
    assert parse.words == ("The", "transcription", "factor")
    assert parse.offsets == ((0, 3), (4, 19), (20, 26))


def test_a_blank_line_mends_nothing(tokenizer):
    assert cut(tokenizer, "tran-\n\nscription").endswith("- ‖ scription")


@pytest.mark.parametrize(
    "case",
    [
        "We chose dye B|. ‖ Samples were kept|.",
        "George W. Bush spoke|.",
        "It ended|. ‖ p53 was lost|. ‖ mRNA levels fell|.",
        "they have not called|. ‖ please write|.",
        "It works|. ‖ Then it stops|.",
        "The conc. of salt rose|.",
    ],
)
def test_what_takes_knowledge_of_words(bundled, case):
    check(bundled, case)


@pytest.mark.parametrize(
    "word", ["in/crease", "be/cause", "the/rapy", "for/mation", "dose-/response", "rabbit-/proof", "state-of-/the-art"]
)
def test_known_words_tell_a_broken_word_from_a_compound(bundled, word):
    broken = word.replace("-/", "/").replace("/", "-\n")
    assert seen(bundled, f"a {broken} here") == seen(bundled, f"a {word.replace('/', '')} here")


@needs_shared
def test_web_english(bundled):
    scores = score_tokenizer(bundled, [read_ewt(SHARED / "ewt" / "en_ewt-ud-dev.conllu")])
    assert scores.words >= 98.7
    assert scores.sentences >= 85
