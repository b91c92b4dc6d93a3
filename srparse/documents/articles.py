"""Extracts the prose of a JATS article: its abstracts and the paragraphs of its body."""

import html.entities
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from srbase import InputError, Readable

_NOT_PROSE = frozenset(
    {
        *("title", "label", "caption", "object-id", "fn", "fn-group", "ref-list", "code", "preformat"),
        *("fig", "fig-group", "table", "table-wrap", "table-wrap-group", "array", "media", "graphic"),
        *("disp-formula", "disp-formula-group", "supplementary-material", "tex-math", "annotation"),
    }
)
_ONLY_A_DOI = re.compile(r"DOI: ?\S*")
_SPACES = re.compile(r"\s+", re.ASCII)


def read_xml(file: Readable, name: str) -> Element:
    parser = ElementTree.DefusedXMLParser()
    # The JATS DTD defines these names. It is never fetched, and a file's own entities are refused.
    parser.entity.update({key[:-1]: text for key, text in html.entities.html5.items() if key.endswith(";")})
    try:
        root: Element = ElementTree.parse(file, parser).getroot()
    except InputError:
        raise
    except DefusedXmlException:
        raise InputError(f"{name}: declares its own XML entities, which are never expanded") from None
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(f"{name}: is not well-formed XML ({error})") from None
    return root


def read_articles(file: Readable, name: str) -> Iterator[tuple[str, str]]:
    """Each article's id and its text, with a blank line between paragraphs."""
    root = read_xml(file, name)
    articles = [root] if _tag(root) == "article" else root.findall(".//{*}article")
    if not articles:
        raise InputError(f"{name}: is not JATS: it has no <article>")
    for number, article in enumerate(articles, 1):
        doi = article.findtext("{*}front/{*}article-meta/{*}article-id[@pub-id-type='doi']", "").strip()
        parts = [*article.findall("{*}front/{*}article-meta/{*}abstract"), *article.findall("{*}body")]
        paragraphs = (_SPACES.sub(" ", text).strip() for part in parts for text in _paragraphs(part))
        prose = "\n\n".join(text for text in paragraphs if text and not _ONLY_A_DOI.fullmatch(text))
        yield f"doi:{doi}" if doi else name if article is root else f"{name}#{number}", prose


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _paragraphs(root: Element) -> Iterator[str]:
    """A paragraph inside another, as in a list, splits it."""
    pieces: list[str] = []
    depth = 0
    pending: list[Element | str | int] = [root]  # a number enters or leaves a paragraph
    while pending:
        item = pending.pop()
        if isinstance(item, int):
            yield "".join(pieces)
            pieces, depth = [], depth + item
        elif isinstance(item, str):
            pieces += [item] * bool(depth)
        elif _tag(item) not in _NOT_PROSE:
            inside: list[Element | str | int] = [item.text or (" " if _tag(item) == "break" else "")]
            inside += [part for child in item for part in (child, child.tail or "")]
            pending += reversed([1, *inside, -1] if _tag(item) == "p" else inside)
        elif _tag(item).startswith("disp-"):
            pending.append(" ")
