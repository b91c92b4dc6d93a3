"""English lemmas, from a word and its Penn tag.

simplemma has the dictionary, but takes no tag. So we ask it only about words whose tag says that they are inflected,
and ask again where its answer suits another part of speech: "binding" is its own lemma as a noun, but not as a verb.
"""

import re
from functools import cache, lru_cache

from srparse.resources import content_lines, read_data

# The inflected tags.
KIND_OF_TAG = {
    "NNS": "noun",
    **dict.fromkeys(["VBD", "VBG", "VBN", "VBP", "VBZ"], "verb"),
    **dict.fromkeys(["JJR", "JJS"], "adjective"),
}

# The dictionary prefers some obsolete spellings, such as "fixe" and "playe".
_OBSOLETE_E = re.compile(r"(?:(?<=[a-z]{2}[xw])|(?<=ss|nk|ft|ay))e$")
_REGULAR_PLURAL = re.compile(r"(.+[^siu])s")
_REGULAR_VERB = re.compile(r"(.{3,})(?:ed|ing)")
# A coined verb whose stem ends so has lost an e, as in "dechorionated".
_WANTS_E = ("at", "iz", "yz", "is", "us", "yp", "uc")


@lru_cache(1 << 17)
def english_lemma(word: str, kind: str) -> str:
    """`word` is in lower case, and `kind` comes from KIND_OF_TAG."""
    # Only the last part of "co-expressed" is inflected.
    start, hyphen, last = word.rpartition("-")
    if not (lemma := _exceptions().get((kind, last))):
        lemma = _looked_up(last)
        if lemma == last and kind == "noun":
            lemma = _guess_singular(last)
        elif lemma == last and kind == "verb":
            lemma = _guess_infinitive(last)
    return start + hyphen + lemma


def _guess_singular(plural: str) -> str:
    """A known word that is its own lemma stays, as "species" does."""
    regular = _REGULAR_PLURAL.fullmatch(plural)
    return regular[1] if regular and not _is_known(plural) else plural


def _guess_infinitive(form: str) -> str:
    if not (regular := _REGULAR_VERB.fullmatch(form)):
        return _guess_singular(form)
    stem = regular[1]
    for sister in stem + "ed", stem + "ing", stem + "s":
        if (lemma := _looked_up(sister)) != sister:
            return lemma
    if _is_known(form):
        return form
    return stem + "e" if stem.endswith(_WANTS_E) else stem


def _looked_up(word: str) -> str:
    import simplemma

    # It would spell out "km" and "1990s".
    if len(word) < 2 or not word.isalpha() or not set(word) & set("aeiouy"):
        return word
    lemma = simplemma.lemmatize(word, "en").lower()
    return lemma if lemma == word else _OBSOLETE_E.sub("", lemma)


def _is_known(word: str) -> bool:
    import simplemma

    return simplemma.is_known(word, "en")


@cache
def _exceptions() -> dict[tuple[str, str], str]:
    lines = (line.split() for _, line in content_lines(read_data("english", ".lemmas")))
    return {(kind, form): lemma for kind, lemma, *forms in lines for form in forms}
