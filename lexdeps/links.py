"""Counts what word sketches are made of.

A *word* is a lemma with a part of speech. A *link* joins two words by a named relation. There are three kinds of count:

    links   dobj(inhibit, growth)
    roles   "inhibit" as the head of any dobj; "growth" as the dependent of any dobj
    forms   "Inhibits" as a spelling of "inhibit"

Each is a table, sorted by `key`, that `merge_counts` can add to others of its kind.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from lexdeps.keys import Keys, form_key, link_key, role_key, word_hashes, word_key
from lexdeps.records import Positions, runs_of


class Vocabulary(NamedTuple):
    """The distinct tokens of some sentences. Lemmas are in lower case."""

    forms: pa.StringArray
    lemmas: pa.StringArray
    parts_of_speech: pa.StringArray

    def word_keys(self) -> Keys:
        return word_key(word_hashes(self.lemmas), word_hashes(self.parts_of_speech))


class Links(NamedTuple):
    """The links of some sentences, whose tokens are numbered through all of them."""

    vocabulary: Vocabulary
    tokens: Positions  # each one's row in the vocabulary
    bounds: Positions  # of each sentence, in tokens
    heads: Positions  # of each link, a token
    dependents: Positions
    relations: Positions  # of each link, a place in `relation_names`
    relation_names: Sequence[str]

    def keys(self) -> Keys:
        """Of each link."""
        words = self.vocabulary.word_keys()[self.tokens]
        relations = word_hashes(pa.array(self.relation_names, pa.string()))[self.relations]
        return link_key(words[self.heads], relations, words[self.dependents])


def unnamed_links(words: pa.StringArray, heads: Positions, bounds: Positions) -> Links:
    """For dependencies that have only their words: each is a `dep`, and each word an `X`."""
    encoded = words.dictionary_encode()
    lemmas = pa.array([form.lower() for form in encoded.dictionary.to_pylist()], pa.string())
    dependents = np.flatnonzero(heads >= 0)
    return Links(
        vocabulary=Vocabulary(encoded.dictionary, lemmas, pa.repeat("X", len(lemmas))),
        tokens=encoded.indices.to_numpy(),
        bounds=bounds,
        heads=(heads + np.repeat(bounds[:-1], np.diff(bounds)))[dependents],
        dependents=dependents,
        relations=np.zeros(len(dependents), np.int32),
        relation_names=["dep"],
    )


def count_links(links: Links) -> dict[str, pa.Table]:
    words, names = links.vocabulary.word_keys(), pa.array(links.relation_names, pa.string())
    relation_hashes = word_hashes(names)
    heads, dependents = words[links.tokens[links.heads]], words[links.tokens[links.dependents]]
    relations = relation_hashes[links.relations]
    keys = link_key(heads, relations, dependents)
    order, starts = runs_of(keys)
    rows = order[starts]
    counts = np.diff(starts, append=len(keys))
    columns = {"key": keys[rows], "head": heads[rows], "relation": relations[rows], "dependent": dependents[rows]}
    return {
        "links": pa.table({**columns, "count": counts}),
        "roles": _count_roles(columns, counts, names, links.relations[rows]),
        "forms": _count_forms(links, words),
    }


def _count_roles(links: dict[str, Keys], counts: Positions, names: pa.StringArray, relations: Positions) -> pa.Table:
    """Each distinct link counts twice: for its head, and for its dependent."""
    words = np.concatenate([links["head"], links["dependent"]])
    is_head = np.arange(len(words)) < len(counts)
    keys = role_key(words, np.tile(links["relation"], 2), is_head.astype(np.uint64))
    rows, totals = _added_up(keys, np.tile(counts, 2))
    relation = names.take(np.tile(relations, 2)[rows])
    return pa.table(
        {"key": keys[rows], "word": words[rows], "relation": relation, "is_head": is_head[rows], "count": totals}
    )


def _count_forms(links: Links, words: Keys) -> pa.Table:
    forms, lemmas, parts_of_speech = links.vocabulary
    keys = form_key(words, word_hashes(forms))
    rows, totals = _added_up(keys, np.bincount(links.tokens, minlength=len(words)))
    texts = {"form": forms.take(rows), "lemma": lemmas.take(rows), "pos": parts_of_speech.take(rows)}
    return pa.table({"key": keys[rows], "word": words[rows], **texts, "count": totals})


def _added_up(keys: Keys, counts: Positions) -> tuple[Positions, Positions]:
    """One row for each distinct key, in the keys' order, and the sum of that key's counts."""
    order, starts = runs_of(keys)
    return order[starts], np.add.reduceat(counts[order], starts).astype(np.int64)
