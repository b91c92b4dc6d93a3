"""Tells a file's format from its name and its first bytes, so that markup is never taken for words."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

from srbase import COMPRESSED

# The formats that are read have the names of their readers. All others have names for messages.
TREES = "bracketed trees"
_SINICA = "Sinica's notation"

_READ_BY_SUFFIX = {
    **dict.fromkeys((".jsonl", ".ndjson", ".json"), "jsonl"),
    **dict.fromkeys((".csv", ".tsv", ".tab"), "csv"),
    **dict.fromkeys((".parquet", ".pq"), "parquet"),
    **dict.fromkeys((".xml", ".nxml"), "xml"),
}
_OTHERS_BY_SUFFIX = {
    **dict.fromkeys((".html", ".htm", ".xhtml"), "HTML"),
    **dict.fromkeys((".conllu", ".conll", ".conllx"), "CoNLL-U"),
    ".tex": "LaTeX",
    ".bib": "BibTeX",
}
_ATTACHMENTS = frozenset(
    {
        *(".jpg", ".jpeg", ".png", ".gif", ".tif", ".tiff", ".bmp", ".eps", ".svg"),
        *(".mov", ".mp4", ".mpg", ".avi", ".wmv", ".mp3", ".wav"),
        *(".pdf", ".doc", ".docx", ".xls", ".xlsx", ".ppt", ".pptx"),
    }
)

_BINARY = {
    rb"PK(\x03\x04|\x05\x06)": "zip",
    rb"(?s:.{257})ustar(\x00| {2}\x00)": "tar",
    rb"PAR1[\x00-\x1f]": "parquet",
    rb"%PDF-\d": "PDF",
    rb"\xd0\xcf\x11\xe0": "a Word or Excel file",
    rb"7z\xbc\xaf": "a 7z archive",
    rb"Rar!\x1a\x07": "a RAR archive",
    rb"\x04\x22\x4d\x18": "compressed with LZ4",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
}
_COMMENT_LINES = r"(?:(?:#|%|;|\*x\*)[^\n]*\n\s*)*"
_OPENING = r"(?:\(\s*+[^\s()]*+\s*+)"
_TEXTUAL = {
    r'\{\s*"[^"\n]*"\s*:|\[\s*\{\s*"|\[\s*"[^"\n]*"\s*(\]\s*$|,\s*")': "jsonl",
    rf"{_COMMENT_LINES}\d+(-\d+)?(\t[^\t\n]+){{9}}(\n|$)|# (sent_id|newdoc id|global\.columns) = ": "CoNLL-U",
    rf"{_COMMENT_LINES}({_OPENING}{{3}}|{_OPENING}+\([^\sa-z()]+\s+[^\s()]+\)\s*[()])": TREES,
    r"(#\S*\s+)?[A-Z][^\s(]*\(\S*(Head|head|DUMMY\d?):\S+\)": _SINICA,
    r"(%%[^\n]*\n\s*)*#(FORMAT \d|BOS \d|BOT [A-Z])": "NEGRA's export format",
    r"\{\\rtf\d": "RTF",
    rf"{_COMMENT_LINES}\\(documentclass|documentstyle|begin\{{document|(sub)?section\*?\{{|chapter\{{)": "LaTeX",
    rf"{_COMMENT_LINES}@[A-Za-z]+\{{[^\s,]+,\s*\w+\s*=": "BibTeX",
    r"PMID- *\d+\n": "PubMed's MEDLINE text format",
    r"TY  - [A-Z]+ *\n": "RIS",
    r"WARC/\d\.\d\n": "WARC",
}

_PROLOGUE = r"(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)\s*)*+"
_FIRST_TAG = re.compile(rf"{_PROLOGUE}<(?:[\w.-]+:)?([A-Za-z][\w.-]*)(?:\s[^<>]*)?/?>", re.DOTALL | re.IGNORECASE)
_TREE_AMONG_TAGS = re.compile(rf"(<[^<>]*>([^<\n]*</\w+>)?\s*+)++{_OPENING}{{3}}")  # as in the Chinese Treebank
_ROOTS = {
    **dict.fromkeys(("html", "head", "body", "div", "p", "span", "h1", "h2", "h3", "ul", "meta", "main"), "HTML"),
    "collection": "BioC XML",
    **dict.fromkeys(("tei", "tei.2", "teicorpus"), "TEI XML"),
    "corpus": "XML, perhaps TIGER XML",
    "alpino_ds": "Alpino XML",
    "mediawiki": "MediaWiki XML",
}
_READ_ROOTS = ("article", "pmc-articleset", "pubmedarticleset", "pubmedarticle")


def suffix_of(name: str) -> str:
    """In lower case, and without that of compression."""
    path = PurePosixPath(name.lower())
    return PurePosixPath(path.stem).suffix if path.suffix in COMPRESSED else path.suffix


def is_attachment(name: str) -> bool:
    """True for what comes with an article and is never read, such as its figures and its PDF."""
    return suffix_of(name) in _ATTACHMENTS


def binary_format(start: bytes) -> str | None:
    return next((kind for pattern, kind in _BINARY.items() if re.match(pattern, start)), None)


def format_by_name(name: str) -> str | None:
    known: Mapping[str, str] = _READ_BY_SUFFIX | _OTHERS_BY_SUFFIX
    return known.get(suffix_of(name))


def textual_format(start: str) -> str | None:
    """What text that starts so seems to be, if not prose."""
    start = start.lstrip()
    if _TREE_AMONG_TAGS.match(start):
        return TREES
    first_tag = _FIRST_TAG.match(start)
    root = first_tag[1] if first_tag else ""
    if root.lower() in _ROOTS and (root.lower() == "html" or start.count("<") > 1):
        return markup_named(root)
    # Prose may start with something in angle brackets, but does not go on to close a tag.
    if start.lower().startswith(("<?xml", "<!doctype")) or root.lower() in _READ_ROOTS or (root and "</" in start):
        return "xml"
    return next((kind for pattern, kind in _TEXTUAL.items() if re.match(pattern, start)), None)


def describe_text(start: str) -> str:
    """For a message about a file that was to hold trees."""
    kind = textual_format(start)
    if kind == _SINICA:
        return f"in {kind}, which needs --language sinica"
    if kind == TREES:
        return "trees that are commented out, or in a notation that is not read"
    if kind == "xml" or (not kind and start.lstrip().startswith("<")):
        first_tag = _FIRST_TAG.match(start.lstrip())
        return markup_named(first_tag[1]) if first_tag else "XML"
    if kind:
        return "JSON" if kind == "jsonl" else kind
    return "only comments" if re.fullmatch(_COMMENT_LINES, start.lstrip()) else "plain text"


def markup_named(root: str) -> str:
    return _ROOTS.get(root.lower(), f"XML with the root <{root}>")
