"""Reads off trees the links that word sketches count."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from lexdeps import Links, Vocabulary
from srparse.trees.heads import HeadRules, Int32s, Strings
from srparse.trees.lemmas import KIND_OF_TAG, english_lemma
from srparse.trees.relations import NO_CLASS, RelationRules


class Linked(NamedTuple):
    words: pa.DictionaryArray
    heads: Int32s  # as in `Analysis`
    links: Links


def link(lines: bytes, head_rules: HeadRules) -> Linked:
    """Of trees as `brackets.write` prints them, each followed by a newline."""
    rules, found = head_rules.relation_rules, head_rules.name_relations(lines, with_links=True)
    words, tags = (Strings(*found[name]).to_arrow().dictionary_encode() for name in ("words", "tags"))
    tag_names, tag_ids = tags.dictionary.to_pylist(), tags.indices.to_numpy()

    # Python sees each distinct combination of word, tag and class only once.
    shape = (len(words.dictionary) or 1, len(tag_names) or 1, len(rules.classes))
    tokens = pa.array(np.ravel_multi_index((words.indices.to_numpy(), tag_ids, found["classes"]), shape))
    tokens = tokens.dictionary_encode()
    own_words, own_tags, own_classes = np.unravel_index(tokens.dictionary.to_numpy(), shape)
    vocabulary = _vocabulary(
        words.dictionary.take(own_words),
        [tag_names[tag] for tag in own_tags.tolist()],
        [rules.classes[word_class] for word_class in own_classes.tolist()],
        rules,
    )

    is_mark = np.array([tag in head_rules.punctuation for tag in tag_names], bool)[tag_ids]
    kept = ~is_mark[found["link_heads"]] & ~is_mark[found["link_dependents"]]
    links = Links(
        vocabulary=vocabulary,
        tokens=tokens.indices.to_numpy(),
        bounds=found["bounds"],
        heads=found["link_heads"][kept],
        dependents=found["link_dependents"][kept],
        relations=found["link_relations"][kept],
        relation_names=found["link_names"],
    )
    return Linked(words, found["heads"], links)


def _vocabulary(forms: pa.StringArray, tags: list[str], classes: list[str], rules: RelationRules) -> Vocabulary:
    """A word without a class has its tag as its part of speech."""
    lemmas = [form.lower() for form in forms.to_pylist()]
    if rules.has_english_lemmas:
        lemmas = [
            english_lemma(word, KIND_OF_TAG[tag]) if tag in KIND_OF_TAG else word
            for word, tag in zip(lemmas, tags, strict=True)
        ]
    parts_of_speech = [tag if name == NO_CLASS else name for tag, name in zip(tags, classes, strict=True)]
    return Vocabulary(forms, pa.array(lemmas, pa.string()), pa.array(parts_of_speech, pa.string()))
