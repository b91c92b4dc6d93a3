"""Flattens the inline markup of JATS and PubMed into text that still means the same.

10<sup>5</sup>                     10^5          an exponent is marked
Ca<sup>2+</sup>, CO<sub>2</sub>    Ca2+, CO2     a name stays whole
toxic.<sup><xref>12</xref></sup>   toxic [12].   a raised citation is bracketed, inside its sentence
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

_NOT_PROSE = frozenset(
    {
        *("title", "label", "caption", "object-id", "fn", "fn-group", "ref-list", "code", "preformat"),
        *("fig", "fig-group", "table", "table-wrap", "table-wrap-group", "array", "media", "graphic"),
        *("disp-formula", "disp-formula-group", "supplementary-material", "tex-math", "annotation", "annotation-xml"),
    }
)
_SPACES = re.compile(r"\s+", re.ASCII)
_LOOK_BEHIND = 40  # characters that decide how a superscript is joined

_REFERENCE_NUMBERS = re.compile(r"\d+[a-z]?(\s*[-–−,]\s*\d+[a-z]?)*")
_BETWEEN_CITATIONS = re.compile(r"\s*[-–−,;]\s*")
_CLOSING_PUNCTUATION = re.compile(r"""[.,;:?!]+["'”’)]*$""")
_ABBREVIATION = re.compile(r"\b(al|refs?|cf|vs|e\.g|i\.e|figs?|inc|ltd|co|spp?)\.$", re.IGNORECASE)
# A raised number after one of these is a citation that nobody linked.
_PROSE_BEFORE = re.compile(r"""([a-z]{4}|\w[)%]?[.,;:?!]["'”’)]*)$""")
_UNIT = re.compile(r"(inch(es)?|feet|foot|(meter|metre|micron|mile|pixel|second|mol|volt)s?)$")
_NUMBER_BEFORE = re.compile(r"((?<![\w.])([\d.]*x)?[\d.]*\d|[)\]]|\b[a-zα-ω])$")  # 10, 2x10, (a+b), e
_EXPONENT = re.compile(r"[-–−]?\s*\d+([-–./]\d+)?")
_MARK = re.compile(r"st|nd|rd|th|o|TM|\W+")  # ordinals, degrees, daggers, and genotypes such as -/-


class _Style(Enum):
    PLAIN = auto()
    RAISED = auto()
    LOWERED = auto()
    CITATION = auto()
    RAISED_CITATION = auto()
    PARAGRAPH_BREAK = auto()


class _Run(NamedTuple):
    style: _Style
    text: str


_CITATIONS = (_Style.CITATION, _Style.RAISED_CITATION)
_BREAK = _Run(_Style.PARAGRAPH_BREAK, "")
# MathML gives a formula's parts by their order.
_SCRIPTS = {
    "msup": (_Style.PLAIN, _Style.RAISED),
    "msub": (_Style.PLAIN, _Style.LOWERED),
    "msubsup": (_Style.PLAIN, _Style.LOWERED, _Style.RAISED),
    "munderover": (_Style.PLAIN, _Style.LOWERED, _Style.RAISED),
}


def paragraphs_in(part: Element) -> Iterator[str]:
    """The text of each <p> under `part`."""
    for child in part:
        if child.tag == "p":
            yield from paragraphs_of(child)
        elif child.tag not in _NOT_PROSE:
            yield from paragraphs_in(child)


def paragraphs_of(paragraph: Element) -> Iterator[str]:
    """The text of one element. A paragraph inside it, as in a list, splits it."""
    for is_break, runs in groupby(_runs_in(paragraph), lambda run: run is _BREAK):
        if not is_break and (text := _SPACES.sub(" ", _joined(runs)).strip()):
            yield text


def _runs_in(element: Element) -> Iterator[_Run]:
    if element.text:
        yield _Run(_Style.PLAIN, element.text)
    for child in element:
        yield from _runs_of(child)
        if child.tail:
            yield _Run(_Style.PLAIN, child.tail)


def _runs_of(element: Element) -> Iterator[_Run]:
    tag = element.tag
    if tag in ("break", "mspace") or (tag in _NOT_PROSE and tag.startswith("disp-")):
        yield _Run(_Style.PLAIN, " ")
    elif tag in _NOT_PROSE:
        return
    elif tag == "p":
        yield from (_BREAK, *_runs_in(element), _BREAK)
    elif _is_raised_citation(element):
        yield _Run(_Style.RAISED_CITATION, "".join(element.itertext()))
    elif tag == "xref" and element.get("ref-type") == "bibr":
        yield _Run(_Style.CITATION, _text_in(element))
    elif tag in ("sup", "sub"):
        yield _Run(_Style.RAISED if tag == "sup" else _Style.LOWERED, _text_in(element))
    elif tag in _SCRIPTS:
        yield from (_Run(style, _operand(part)) for style, part in zip(_SCRIPTS[tag], element, strict=False))
    elif tag == "mfrac":
        yield _Run(_Style.PLAIN, "/".join(map(_operand, element)))
    elif tag == "msqrt":
        yield _Run(_Style.PLAIN, f"√({_text_in(element).strip()})")
    elif tag == "mtd":
        yield _Run(_Style.PLAIN, f" {_text_in(element)} ")
    else:
        yield from _runs_in(element)


def _is_raised_citation(element: Element) -> bool:
    """Publishers put either of <sup> and <xref> inside the other."""
    if element.tag == "sup":
        return element.find(".//xref") is not None
    raised = "".join(text for each in element.iter("sup") for text in each.itertext()) if element.tag == "xref" else ""
    return bool(raised) and raised.strip() == "".join(element.itertext()).strip()


def _text_in(element: Element) -> str:
    return _joined(_runs_in(element))


def _operand(element: Element) -> str:
    text = "".join(_joined(_runs_of(element)).split())
    return f"({text})" if re.search(r"\w[-+−×·/]\w", text) else text


def _joined(runs: Iterable[_Run]) -> str:
    done: list[str] = []
    end = ""  # of the text so far; the next run may yet change it
    for style, text in _merged(runs):
        if style is _Style.PLAIN or not text.strip():
            end += text
        elif style in _CITATIONS:
            end = _with_citation(end, text, is_raised=style is _Style.RAISED_CITATION)
        elif style is _Style.RAISED:
            end = _with_superscript(end, text)
        else:
            end += f"_{text}" if end[-1:].isdigit() and text[0].isdigit() else text
        done.append(end[:-_LOOK_BEHIND])
        end = end[-_LOOK_BEHIND:]
    return "".join(done) + end


def _merged(runs: Iterable[_Run]) -> list[_Run]:
    """Join neighbours of one style, and citations with only a comma or dash between them."""
    merged: list[_Run] = []
    for style, group in groupby(runs, lambda run: run.style):
        run = _Run(style, ("," if style in _CITATIONS else "").join(each.text for each in group))
        if style in _CITATIONS and len(merged) > 1:
            first, between = merged[-2:]
            if first.style is style and _BETWEEN_CITATIONS.fullmatch(between.text):
                run = _Run(style, first.text + between.text + run.text)
                del merged[-2:]
        merged.append(run)
    return merged


def _with_citation(before: str, citation: str, *, is_raised: bool) -> str:
    is_fused = bool(before) and (before[-1].isalnum() or before[-1] in ".,;:?!%)”’")
    if before.rstrip().endswith(("[", "(")) or not (is_raised or is_fused):
        return before + citation
    numbers, space = citation.strip(), " " if citation[-1].isspace() else ""
    if not is_raised and not _REFERENCE_NUMBERS.fullmatch(numbers.strip("[]()")):
        return f"{before} {citation}"
    bracketed = numbers if numbers.startswith(("[", "(")) else f"[{numbers}]"
    before = before.rstrip()
    punctuation = None if _ABBREVIATION.search(before) else _CLOSING_PUNCTUATION.search(before)
    cut = punctuation.start() if punctuation else len(before)
    return f"{before[:cut]} {bracketed}{before[cut:]}{space}"


def _with_superscript(before: str, raised: str) -> str:
    bare = raised.strip()
    has_base = bool(before) and not before[-1].isspace() and before[-1] not in "([{/-–"
    if not has_base or _MARK.fullmatch(bare):
        return before + raised
    if _REFERENCE_NUMBERS.fullmatch(bare.strip("[]")) and not _UNIT.search(before):
        is_list = "," in bare or bare.startswith("[")
        if is_list or _PROSE_BEFORE.search(before):
            return _with_citation(before, raised, is_raised=True)
    would_fuse = before[-1].isdigit() and bare[0].isdigit()
    if would_fuse or _EXPONENT.fullmatch(bare) or _NUMBER_BEFORE.search(before):
        return f"{before}^{raised.lstrip()}"
    return before + raised
