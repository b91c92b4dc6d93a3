"""Keeps a share of the documents of each kind, so that no kind swamps a corpus."""

import hashlib
from fnmatch import fnmatchcase

from srpipe.corpus import Shares

_HASH_BYTES = 4


def is_kept(document: str, shares: Shares) -> bool:
    """The id alone decides, so every run keeps the same documents, and a larger share only adds some."""
    for pattern, share in shares:
        if fnmatchcase(document, pattern):
            hashed = hashlib.blake2b(document.encode(errors="replace"), digest_size=_HASH_BYTES).digest()
            return int.from_bytes(hashed) < share * (1 << 8 * _HASH_BYTES)
    return True
