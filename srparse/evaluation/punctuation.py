"""Notices gold trees whose punctuation has other tags than their language's, and so would be scored as words."""

import warnings
from collections import Counter

from srparse.resources import built_in
from srparse.trees import Language, Tree, load_language

_MARKS = frozenset(".,;:?!。，、；：？！．।۔،")
_CHINESE_MARK = "PU"  # the Chinese Treebank's tag for quotation marks and brackets too
_TAGS_LISTED = 3


class MarkTags:
    """Counts the gold tags of the marks that any treebank takes for punctuation."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._language: Language | None = None

    def add(self, gold: Tree) -> None:
        self._language = gold._language
        leaves = zip(gold._flat.words, gold.tags, strict=True)
        self._counts.update(tag for word, tag in leaves if word in _MARKS or tag == _CHINESE_MARK)

    def warn_if_foreign(self) -> None:
        # A language without punctuation means to score every word.
        if not self._language or not self._language.punctuation or not self._counts or self._fits(self._language):
            return
        tags = [tag for tag, _ in self._counts.most_common() if tag not in self._language.punctuation]
        fitting = next((name for name in built_in(".language") if self._fits(load_language(name))), None)
        advice = f"give --language {fitting}" if fitting else "list them under punctuation in a --language file"
        warnings.warn(
            f"the gold trees tag punctuation as {' '.join(tags[:_TAGS_LISTED])}, which the language "
            f"{self._language.name} does not know, so it is scored as words; {advice}",
            stacklevel=2,
        )

    def _fits(self, language: Language) -> bool:
        known = sum(count for tag, count in self._counts.items() if tag in language.punctuation)
        return 2 * known >= self._counts.total()
