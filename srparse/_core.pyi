from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

_Int32s = NDArray[np.int32]
_UInt32s = NDArray[np.uint32]
_Floats = NDArray[np.float32]
_HeadSteps = Sequence[tuple[bool, Sequence[str]]]

TOKEN_FIELDS: list[str]
STATE_FIELDS: list[str]
MAX_BEAM: int
MAX_CHOICES: int
MORPH_FIELDS: int
MAX_RELATIONS: int

def vector_paths() -> list[str]: ...
def use_vector_path(name: str, /) -> None: ...
def has_bfloat16() -> bool: ...
def bracket_marginals(scores: _Floats, words: int, /) -> tuple[float, _Floats]: ...
def subtree_marginals(scores: _Floats, words: int, /) -> tuple[float, _Floats]: ...
def best_subtrees(gains: _Floats, words: int, /) -> list[tuple[int, int]]: ...
def best_brackets(gains: _Floats, words: int, /) -> list[tuple[int, int]]: ...

class Plan:
    def __init__(self, cache_keys: Any, groups: Sequence[tuple[int, Any]], /) -> None: ...

class Weights:
    def __init__(self, buckets: _UInt32s, pool: _UInt32s, homes: int, actions: int, /) -> None: ...

class Bins:
    def __init__(self, slots: _UInt32s, /) -> None: ...

class Perceptron:
    def __init__(
        self, actions: int, weight_limit: int, min_updates: int, first_step: int, patience: float, /
    ) -> None: ...
    def state(self) -> dict[str, NDArray[Any]]: ...
    def restore(self, **state: NDArray[Any]) -> None: ...
    def average(self, prune: float, /) -> tuple[_UInt32s, _UInt32s, int, float, int]: ...

class TaggerPlans:
    def __init__(self, context: Plan, history: Plan, tags: int, /) -> None: ...
    def learn_tags(self, perceptron: Perceptron, lines: bytes, tags: _Int32s, margin: int, /) -> None: ...

class Tagger:
    def __init__(self, plans: TaggerPlans, weights: Weights, /) -> None: ...
    def tag(self, lines: bytes, choices: int, cutoff: float, /) -> tuple[_Int32s, _Floats]: ...

def lexicon_entry(word: str, uses: str, /) -> int: ...

class Segmenter:
    def __init__(
        self, lexicon: NDArray[np.int64], spellings: Mapping[str, tuple[str, str]], fused: Sequence[tuple[str, str]], /
    ) -> None: ...
    def learn(self, plans: TaggerPlans, perceptron: Perceptron, marked: bytes, margin: int, /) -> None: ...
    def segment(self, tagger: Tagger, text: bytes, /) -> tuple[bytes, _Int32s, _Int32s, _Int32s]: ...
    def respell(self, lines: bytes, /) -> bytes: ...

class TreeArrays:
    words: _Int32s
    tags: _Int32s
    word_parents: _Int32s
    labels: _Int32s
    starts: _Int32s
    ends: _Int32s
    parents: _Int32s
    word_bounds: _Int32s
    phrase_bounds: _Int32s
    def __init__(self, lines: bytes, /) -> None: ...
    def __len__(self) -> int: ...
    def vocabulary(self) -> list[str]: ...
    def names(self) -> list[str]: ...
    def with_tags(self, tags: Sequence[str], choices: _Int32s, /) -> TreeArrays: ...
    def with_words(self, lines: bytes, counts: _Int32s, /) -> TreeArrays: ...
    def lines(self) -> bytes: ...
    def line(self, tree: int, /) -> str: ...

def read_treebank(
    text: bytes, wrappers: list[str], dropped_tags: list[str], special: list[str], max_words: int, max_depth: int, /
) -> tuple[TreeArrays, list[int], int, bool]: ...

class Heads:
    of_words: _Int32s
    of_phrases: _Int32s

class TreeObjects:
    def __init__(self, trees: TreeArrays, /) -> None: ...
    def words(self, tree: int, /) -> tuple[str, ...]: ...
    def tags(self, tree: int, /) -> tuple[str, ...]: ...
    def word_slice(self, tree: int, /) -> slice: ...
    def spans(self, tree: int, /) -> tuple[tuple[str, int, int], ...]: ...
    def phrases(self, tree: int, heads: Heads, labels: Sequence[str], /) -> list[tuple[str, int, int, int]]: ...
    def phrase_heads(self, tree: int, heads: Heads, /) -> list[int]: ...

def slice_words(text: str, offsets: Sequence[int], /) -> tuple[str, ...]: ...

class HeadTable:
    @overload
    def __init__(self) -> None: ...
    @overload
    def __init__(
        self, rules: Sequence[tuple[str, _HeadSteps]], default: _HeadSteps, punctuation: Sequence[str], /
    ) -> None: ...
    def find(self, trees: TreeArrays, /) -> Heads: ...

class Whose(Enum):
    child = 0
    inner = 1
    head = 2
    parent = 3
    outer = 4
    previous = 5
    next = 6
    earlier = 7
    later = 8
    between = 9

class Attribute(Enum):
    label = 0
    tag = 1
    word = 2
    first = 3
    relation = 4
    has = 5
    side = 6

class Treatment(Enum):
    plain = 0
    skip = 1
    through = 2
    share = 3
    preposition = 4
    object = 5
    part = 6
    subject = 7
    predicate = 8

class Condition:
    def __init__(self, whose: Whose, attribute: Attribute, negated: bool, values: Sequence[int], /) -> None: ...

class Rule:
    def __init__(self, result: int, conditions: Sequence[Condition], /) -> None: ...

class Grammar:
    def __init__(
        self,
        symbols: Sequence[str],
        treatments: Sequence[Treatment],
        fronted: int,
        raising_rules: Sequence[Rule],
        relation_rules: Sequence[Rule],
        class_rules: Sequence[Rule],
        /,
    ) -> None: ...
    def name(self, trees: TreeArrays, heads: Heads, /) -> tuple[_Int32s, NDArray[np.uint8], NDArray[np.uint8]]: ...

class Role(Enum):
    none = 0
    subject = 1
    passive_subject = 2
    expletive = 3
    object = 4
    indirect_object = 5
    oblique = 6
    agent = 7
    possessor = 8
    auxiliary = 9
    passive_auxiliary = 10
    opened_clause = 11
    relative_clause = 12
    noun_clause = 13
    open_complement = 14
    closed_complement = 15
    small_clause = 16
    adjunct_clause = 17
    joiner = 18
    marker = 19

class Kind(Enum):
    verb = 0
    finite = 1
    past_participle = 2
    present_participle = 3
    passive_form = 4
    nominal = 5
    wh_word = 6
    relative_pronoun = 7
    negation = 8
    alternative = 9
    contrast = 10
    agent_marker = 11
    owner_marker = 12
    manner_marker = 13
    circumstance = 14
    subject_control = 15
    no_control = 16
    control_noun = 17
    failure = 18
    naming = 19

class NamedTrees:
    def __init__(
        self,
        trees: TreeArrays,
        heads: _Int32s,
        relations: _Int32s,
        kinds: _UInt32s,
        meanings: Sequence[tuple[Treatment, Role]],
        /,
    ) -> None: ...
    def links(
        self, relations: Sequence[str], subject: int, passive_subject: int, object: int, joint: str, /
    ) -> tuple[_Int32s, _Int32s, _Int32s, list[str]]: ...
    def verbs(self) -> list[list[tuple[int, list[int], list[int], list[int], bool, bool]]]: ...

class Strategy(Enum):
    early = 0
    restart = 1
    max_violation = 2

class SearchSettings:
    def __init__(self, beam: int, cutoff: float, tag_cost: float, /) -> None: ...

class System:
    def __init__(
        self,
        actions: _Int32s,
        kinds: _Int32s,
        legal: NDArray[np.uint8],
        labels: int,
        steps_per_word: int,
        scores_idling: bool,
        kinds_from_below: bool,
        builds_arcs: bool,
        /,
    ) -> None: ...

class Analyser:
    def __init__(self, morphology: _Int32s, words: _UInt32s, lemmas: _UInt32s, /) -> None: ...

class Parser:
    def __init__(
        self,
        tagger: Tagger,
        analyser: Analyser | None,
        system: System,
        plan: Plan,
        weights: Weights,
        bins: Bins | None,
        chains: Sequence[Sequence[str]],
        tags: Sequence[str],
        /,
    ) -> None: ...
    def parse(
        self,
        lines: bytes,
        search: SearchSettings,
        /,
        *,
        trees: int,
        tags: _Int32s | None,
        required: Sequence[tuple[int, int, Sequence[int]]],
        merge: bool,
        choices: int = 1,
        tag_cutoff: float = 0.0,
        signature: Plan | None = None,
    ) -> tuple[TreeArrays, NDArray[np.int64], _Int32s]: ...

class Trainer:
    def __init__(
        self,
        system: System,
        plan: Plan,
        analyser: Analyser | None,
        perceptron: Perceptron,
        search: SearchSettings,
        strategy: Strategy,
        margin: int,
        batch_size: int,
        choices: int,
        /,
    ) -> None: ...
    def add(
        self, line: bytes, tags: _Int32s, gaps: _Floats, moves: Sequence[tuple[int, int]], bins: Bins | None, /
    ) -> None: ...
    def keep(self, count: int, /) -> None: ...
    def learn(self, order: _Int32s, threads: int, /) -> int: ...

TRAITS: int
TRAIT_BITS: int
ROLES: int
HEAD_ROLES: int
SHARED_STATE_ROWS: int

def trait_keys(lines: bytes, /) -> _UInt32s: ...
def derivation_inputs(system: System, bins: Bins | None, lines: bytes, actions: _Int32s, /) -> _Int32s: ...

class Vocabulary:
    def __init__(self, keys: _UInt32s, /) -> None: ...
    def rows(self, lines: bytes, /) -> _UInt32s: ...

class Matrix:
    def __init__(self, weights: NDArray[np.int8], multipliers: _Int32s, biases: _Int32s, /) -> None: ...

class Network:
    def __init__(
        self,
        *,
        tags: int,
        actions: int,
        keys: _UInt32s,
        embeddings: NDArray[np.int8],
        tag_embeddings: NDArray[np.int8],
        lstms: Sequence[Matrix],
        tagger: Matrix,
        roles: Matrix,
        head_roles: Matrix | None = None,
        state_rows: NDArray[np.int16],
        chooser: Matrix,
    ) -> None: ...
    def tag_scores(self, lines: bytes, /) -> NDArray[np.int16]: ...

def network_parser(
    network: Network, system: System, bins: Bins | None, chains: Sequence[Sequence[str]], tags: Sequence[str], /
) -> Parser: ...

class Operand(Enum):
    LEFT = 0
    RIGHT = 1

class RoundedMatrix:
    def __init__(self, matrix: _Floats, column_factors: _Floats, operand: Operand, threads: int, /) -> None: ...
    @property
    def padded_rows(self) -> int: ...
    def multiply(self, right: RoundedMatrix, biases: _Floats, outputs: _Floats, threads: int, /) -> None: ...

MAX_SEARCH_WORK: int

class NodeRelation(Enum):
    self = ...
    self_or_child = ...
    anywhere = ...
    child = ...
    parent = ...
    descendant = ...
    ancestor = ...
    leaf = ...
    nth_leaf = ...
    nth_child = ...
    parent_of_nth = ...
    only_child = ...
    parent_of_only = ...
    unary_descendant = ...
    unary_ancestor = ...
    leftmost_descendant = ...
    ancestor_of_leftmost = ...
    rightmost_descendant = ...
    ancestor_of_rightmost = ...
    head_child = ...
    parent_of_head = ...
    head_descendant = ...
    ancestor_of_head = ...
    sister = ...
    later_sister = ...
    earlier_sister = ...
    next_sister = ...
    previous_sister = ...
    later = ...
    earlier = ...
    next = ...
    previous = ...

class TestKind(Enum):
    all_of = ...
    any_of = ...
    negation = ...
    option = ...
    related = ...
    symbol_in = ...
    word_in = ...
    bind = ...
    same_node = ...
    same_label = ...

class PatternTest:
    def __init__(
        self,
        kind: TestKind,
        parts: Sequence[int],
        relation: NodeRelation,
        nth: int,
        through: int,
        symbols: int,
        slot: int,
        table: int,
        binds: bool,
        shares: bool,
        /,
    ) -> None: ...

class CompiledPattern:
    def __init__(self, tests: Sequence[PatternTest], slots: int, names: int, /) -> None: ...
    def find(
        self,
        trees: TreeArrays,
        symbol_sets: Sequence[NDArray[np.uint8]],
        word_sets: Sequence[NDArray[np.uint8]],
        keys: Sequence[_Int32s],
        phrase_heads: _Int32s,
        first_tree: int,
        /,
    ) -> tuple[_Int32s, _Int32s, int, bool]: ...

def read_promising(
    offsets: _Int32s, data: NDArray[np.uint8], rows: _Int32s, needed: Sequence[Sequence[str]], /
) -> tuple[TreeArrays, _Int32s]: ...
def print_nodes(batch: TreeArrays, trees: _Int32s, nodes: _Int32s, words_only: bool, /) -> list[str]: ...
def count_words(offsets: _Int32s, data: NDArray[np.uint8], /) -> _Int32s: ...
def spell_symbols(batch: TreeArrays, basic: bool, /) -> tuple[_Int32s, bytes]: ...
def symbols_among(batch: TreeArrays, texts: Sequence[str], /) -> NDArray[np.uint8]: ...
def lines_as_written(text: bytes, /) -> bytes | None: ...
