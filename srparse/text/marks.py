"""Treebanks and tokenisers write quotation marks and brackets in many ways. A network sees only one of them."""

_PLAIN_WORDS = {"``": '"', "''": '"', "`": "'", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_PLAIN_CHARACTERS = str.maketrans("“”‘’", "\"\"''")


def plain_form(word: str) -> str:
    return _PLAIN_WORDS.get(word) or word.translate(_PLAIN_CHARACTERS)
