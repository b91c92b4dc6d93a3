"""Grapheme clusters, invisible characters and odd input, against the `regex` package's Unicode data."""

import unicodedata

import pytest
import regex
from hypothesis import example, given
from hypothesis import strategies as st

from srbase import composed
from tests.srparse.text.support import cut, seen

EVERY_CHARACTER = "".join(map(chr, [*range(0xD800), *range(0xE000, 0x20000), *range(0xE0000, 0xE1000)]))
# A later `regex` may know characters that are newer than the core's tables, so only those that Python knows count.
KNOWN = "".join([each for each in EVERY_CHARACTER if unicodedata.category(each) != "Cn"])
EXTENDING = regex.findall(r"[\p{GCB=Extend}\p{GCB=SpacingMark}\p{GCB=ZWJ}]", KNOWN)
INVISIBLE = regex.findall(r"[\p{Default_Ignorable_Code_Point}\p{GCB=Control}]", KNOWN)


def cuts_inside_clusters(tokenizer, text):
    boundaries = {cluster.end() for cluster in regex.finditer(r"\X", text)}
    return [text[max(end - 2, 0) : end + 1] for end in tokenizer.segment(text).ends.tolist() if end not in boundaries]


@pytest.mark.parametrize("base", "a7,中😀")
def test_no_mark_is_cut_from_its_base(small, base):
    assert cuts_inside_clusters(small, " ".join([base + mark for mark in EXTENDING])) == []


def test_no_emoji_is_cut_from_the_one_that_it_is_joined_to(small):
    emoji = regex.findall(r"\p{Extended_Pictographic}", KNOWN)
    assert cuts_inside_clusters(small, " ".join([f"{each}\u200d{each}\ufe0f" for each in emoji])) == []


@given(
    st.lists(st.sampled_from([*"aN't1.,-@ 中क्षि👩🔬🏽🇩🇪🏴\u200d\u200e\ufe0f\u20e3\u0301\u3099\U000e0067", "\u06001"]))
)
@example(["🇩", "🇪", "🇫", "🇷", "🇮"])
def test_no_token_ends_inside_a_grapheme_cluster(small, characters):
    assert cuts_inside_clusters(small, "".join(characters)) == []


def test_no_invisible_character_becomes_a_word(tokenizer):
    assert seen(tokenizer, " ".join(["Mice", *INVISIBLE, "lived"])).replace(" ‖", "") == "Mice lived"


@pytest.mark.parametrize("mark", "\u200e\u200f\u202a\u202c\u2060\u2066\u2069\u061c\xad")
def test_invisible_characters_leave_the_words_as_they_are(parser, mark):
    text = f"{mark}Mi{mark}ce {mark}lived{mark}.{mark} They{mark} grew."
    first, second = parser.parse_text(text)
    assert [first, second] == parser.parse_text("Mice lived. They grew.")
    assert first.words == ("Mice", "lived", ".")
    assert first.offsets == ((1, 6), (8, 13), (14, 15))


def test_the_joiners_of_a_script_stay_in_its_words(small):
    assert seen(small, "می\u200cروم") == "می\u200cروم"


@given(st.lists(st.sampled_from([*" .,:-/@'\"“()[]?_1ant", "www", "://", "com", "Inc", "The", "12", "\n\n", "\x01"])))
def test_tokens_cover_all_but_the_spaces(tokenizer, parts):
    text = "".join(parts)
    assert cut(tokenizer, text).replace("‖", "").replace(" ", "") == "".join(text.replace("\x01", "").split())


@pytest.mark.parametrize("unit", ["a.", "a@", "ab-\n", "111,", ".)", "' ", "www.a(", "\u0301\u0323", "👩\u200d"])
def test_a_long_repetition_gets_through(small, unit):
    """In quadratic time, each of these would take minutes."""
    text = f"a{unit * 100_000} b"
    assert small.segment(text).ends[-1] == len(text)


@given(st.text("\u0301\u0323\u0f73\u0344\u0903—", min_size=64, max_size=90))
def test_a_long_run_of_marks_is_composed_as_unicode_says(marks):
    assert composed(f"é{marks}e") == unicodedata.normalize("NFC", f"é{marks}e")
