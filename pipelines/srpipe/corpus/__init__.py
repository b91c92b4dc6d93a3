"""Corpora: where their files come from, and the format of a parsed one."""

from typing import TYPE_CHECKING

import lazy_loader

from srparse.documents import TEXT_FORMATS, Piece, Reader, SetAside
from srpipe.corpus import manifests
from srpipe.corpus.conventions import Conventions
from srpipe.corpus.download import sha256_of
from srpipe.corpus.manifests import cache_folder
from srpipe.corpus.settings import CorpusSettings, Shares

# These load Beam, so they are imported on first use.
if TYPE_CHECKING:
    from srpipe.corpus import parsed
    from srpipe.corpus.parts import Part, joined_lines, metadata_text, write_part, write_with_facts
    from srpipe.corpus.sources import corpus_files, parsed_corpora
    from srpipe.corpus.vector_files import read_vectors, write_vectors
else:
    __getattr__, _, _ = lazy_loader.attach(
        __name__,
        submodules=["parsed"],
        submod_attrs={
            "parts": ["Part", "joined_lines", "metadata_text", "write_part", "write_with_facts"],
            "sources": ["corpus_files", "parsed_corpora"],
            "vector_files": ["read_vectors", "write_vectors"],
        },
    )

__all__ = [
    "TEXT_FORMATS",
    "Conventions",
    "CorpusSettings",
    "Part",
    "Piece",
    "Reader",
    "SetAside",
    "Shares",
    "cache_folder",
    "corpus_files",
    "joined_lines",
    "manifests",
    "metadata_text",
    "parsed",
    "parsed_corpora",
    "read_vectors",
    "sha256_of",
    "write_part",
    "write_vectors",
    "write_with_facts",
]
