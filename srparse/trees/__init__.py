"""Trees: their notations, their heads, and the languages that treebanks are read in."""

from typing import TYPE_CHECKING

import lazy_loader

from srbase import pickle_as_members_of
from srparse.trees import brackets, conllu, drawing, matches, parsed, surroundings, ud_tags, views
from srparse.trees.batch import TreeBatch
from srparse.trees.brackets import ROOT, Flat, Span, children_of, escape, read_written, unescape, write
from srparse.trees.conllu_reader import Sentence, Word, read_sentences, sentence_in, starts_as_conllu
from srparse.trees.dependency import Dependency, Description
from srparse.trees.dependency_brackets import (
    LIFT_MARK,
    arcs_in_brackets,
    is_dependency_tree,
    read_conllu,
    universal,
    without_lemmas,
)
from srparse.trees.extents import Extents
from srparse.trees.files import lines_in, look_for_conllu, read_blocks_of_trees, read_located
from srparse.trees.head_learning import rules_for
from srparse.trees.heads import (
    DEFAULT_HEADS,
    HeadRules,
    Int32s,
    default_rules,
    dependency_rules,
    load_rules,
    rules_from_text,
)
from srparse.trees.language import COLLINS_PUNCTUATION, DEFAULT_LANGUAGE, Language, default_language, load_language
from srparse.trees.lemmas import english_lemma
from srparse.trees.limits import MAX_WORDS
from srparse.trees.matches import Match, Node
from srparse.trees.relations import ROOT_RELATION, UNNAMED
from srparse.trees.tree import Phrase, Tree, from_flat, read_trees
from srparse.trees.treebank_warnings import TreebankWarnings
from srparse.trees.triples import Triple, TriplePart

# This loads Arrow, so it is imported on first use.
if TYPE_CHECKING:
    from srparse.trees.linking import link
else:
    __getattr__, _, _ = lazy_loader.attach(__name__, submod_attrs={"linking": ["link"]})

__all__ = [
    "COLLINS_PUNCTUATION",
    "DEFAULT_HEADS",
    "DEFAULT_LANGUAGE",
    "LIFT_MARK",
    "MAX_WORDS",
    "ROOT",
    "ROOT_RELATION",
    "UNNAMED",
    "Dependency",
    "Description",
    "Extents",
    "Flat",
    "HeadRules",
    "Int32s",
    "Language",
    "Match",
    "Node",
    "Phrase",
    "Sentence",
    "Span",
    "Tree",
    "TreeBatch",
    "TreebankWarnings",
    "Triple",
    "TriplePart",
    "Word",
    "arcs_in_brackets",
    "brackets",
    "children_of",
    "conllu",
    "default_language",
    "default_rules",
    "dependency_rules",
    "drawing",
    "english_lemma",
    "escape",
    "from_flat",
    "is_dependency_tree",
    "lines_in",
    "link",
    "load_language",
    "load_rules",
    "look_for_conllu",
    "matches",
    "parsed",
    "read_blocks_of_trees",
    "read_conllu",
    "read_located",
    "read_sentences",
    "read_trees",
    "read_written",
    "rules_for",
    "rules_from_text",
    "sentence_in",
    "starts_as_conllu",
    "surroundings",
    "ud_tags",
    "unescape",
    "universal",
    "views",
    "without_lemmas",
    "write",
]


# Pickled trees refer to these.
pickle_as_members_of(__name__, Language, default_rules, rules_from_text)
