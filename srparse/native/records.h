// The records that features read. Tokens and parser states live in one int32 array and refer to
// each other by offset, so a feature template compiles to a list of `memory[register + field]`.
// `srparse/features/atoms.py` gives the fields their names in templates.
#pragma once

#include <cstdint>

namespace srparse {

#define SRPARSE_TOKEN_FIELDS(X)                                                                    \
  X(word) X(word_high) X(tag) X(lower) X(shape) X(long_shape) X(space) X(depth) X(prefix1)         \
  X(prefix2) X(prefix3) X(prefix4) X(suffix1) X(suffix2) X(suffix3) X(suffix4) X(suffix5) X(size) \
  X(lemma) X(morph1) X(morph2) X(morph3) X(morph4)

// A state is its top stack item plus a link to the state below: states share their tails.
// `item` stands for its head, tag and label together, and `tree` for its whole subtree.
#define SRPARSE_STATE_FIELDS(X)                                                                    \
  X(label) X(tag) X(word) X(item) X(head) X(next) X(first) X(below) X(kind) X(action) X(tree) X(tree_high) X(left) \
  X(right) X(only) X(left_dependent) X(right_dependent) X(length) X(balance) X(doubt) X(previous)

#define SRPARSE_ENUMERATE(name) name,
namespace token {
enum Field : int32_t { SRPARSE_TOKEN_FIELDS(SRPARSE_ENUMERATE) kFields };
// Blank tokens on both sides of a sentence, so that reads past its ends need no check.
constexpr int32_t kPadding = 4;
}  // namespace token
namespace state {
enum Field : int32_t { SRPARSE_STATE_FIELDS(SRPARSE_ENUMERATE) kFields };
}
#undef SRPARSE_ENUMERATE

// Offset 0 holds the null state: every missing stack item or child points at it.
constexpr int32_t kNull = 0;
constexpr int32_t kFirstToken = state::kFields + 2 * token::kPadding * token::kFields + token::kFields;
// Stands for a missing word. Its neighbours are blank too.
constexpr int32_t kBlankToken = state::kFields + token::kPadding * token::kFields;

static constexpr int32_t token_at(int32_t position) { return kFirstToken + position * token::kFields; }
static constexpr int32_t position_of(int32_t offset) { return (offset - kFirstToken) / token::kFields; }

// 0, 1, 2, 3, 4, then 5-7, 8-15, 16-31 and more.
constexpr int32_t kLengthClasses = 9;
static constexpr int32_t length_class(int32_t words) {
  return words < 5 ? words : words < 32 ? 34 - __builtin_clz(static_cast<uint32_t>(words)) : 8;
}

}  // namespace srparse
