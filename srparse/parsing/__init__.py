"""What all back ends share: search settings, the model file, batches and results."""

from typing import TYPE_CHECKING

import lazy_loader

from srparse.parsing import batches
from srparse.parsing.batches import batched, core_lines, decode_given, parse_segments, parse_sentences, prepare
from srparse.parsing.given_tags import unknown_tags, warn_of_tags
from srparse.parsing.gold import parse_gold
from srparse.parsing.model import MODEL_FORMAT, Model, Storable
from srparse.parsing.requirements import check_required
from srparse.parsing.result import Parse, locate, make_parse
from srparse.parsing.search import AnyDecoder, Decoded, Search
from srparse.parsing.vectors import VECTOR_UNIT, GivesVectors, SentenceVectors, Vectors

# These load NLTK, so they are imported on first use.
if TYPE_CHECKING:
    from srparse.parsing.nltk_parser import NltkParser
else:
    __getattr__, _, _ = lazy_loader.attach(__name__, submod_attrs={"nltk_parser": ["NltkParser"]})

__all__ = [
    "MODEL_FORMAT",
    "VECTOR_UNIT",
    "AnyDecoder",
    "Decoded",
    "GivesVectors",
    "Model",
    "NltkParser",
    "Parse",
    "Search",
    "SentenceVectors",
    "Storable",
    "Vectors",
    "batched",
    "batches",
    "check_required",
    "core_lines",
    "decode_given",
    "locate",
    "make_parse",
    "parse_gold",
    "parse_segments",
    "parse_sentences",
    "prepare",
    "unknown_tags",
    "warn_of_tags",
]
