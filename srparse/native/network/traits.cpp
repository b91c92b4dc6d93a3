#include "network/traits.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "hash.h"
#include "text/unicode.h"

namespace srparse {
namespace {

constexpr int kLongestShape = 8;

// Treebanks and tokenisers write these marks in many ways. `srparse/text/marks.py` does the same for the teacher.
std::string_view plain_word(std::string_view word) {
  if (word == "``" || word == "''") return "\"";
  if (word == "`") return "'";
  if (word.size() != 5 || word[0] != '-') return word;
  return word == "-LSB-" ? "[" : word == "-RSB-" ? "]" : word == "-LCB-" ? "{" : word == "-RCB-" ? "}" : word;
}

uint32_t plain_character(uint32_t c) {
  if (c < 0x80) return between(c, '0', '9') ? '0' : c;
  return c == U'“' || c == U'”' ? '"' : c == U'‘' || c == U'’' ? '\'' : c;
}

uint32_t shape_of(uint32_t c, uint32_t lower) {
  switch (classify(c)) {
    case Character::letter: return c != lower ? 'X' : 'x';
    case Character::digit: return 'd';
    case Character::ideograph: return 'i';
    default: return c;
  }
}

}  // namespace

Traits trait_keys(std::string_view word) {
  word = plain_word(word);
  uint64_t lower = kFnvBasis, shape = kFnvBasis, prefixes[3] = {};
  uint32_t last[4] = {}, last_shapes[2] = {};  // the latest first
  int size = 0, shape_size = 0;
  for (size_t at = 0; at < word.size(); ++size) {
    const uint32_t c = plain_character(next_character(word, at)), small = to_lower(c), kind = shape_of(c, small);
    lower = fnv_step(lower, small);
    for (int i = size; i < 3; ++i) prefixes[i] = lower;
    // Runs are cut to two: "McDonald" has the shape XxXxx.
    if ((kind != last_shapes[0] || kind != last_shapes[1]) && shape_size++ < kLongestShape) shape = fnv_step(shape, kind);
    last_shapes[1] = std::exchange(last_shapes[0], kind);
    last[3] = std::exchange(last[2], std::exchange(last[1], std::exchange(last[0], small)));
  }
  uint64_t suffixes[4], suffix = kFnvBasis;
  for (int i = 0; i < 4; ++i) suffixes[i] = suffix = fnv_step(suffix, last[i]);

  // One ideograph says as much as several letters.
  const std::array<uint64_t, kTraits> hashes =
      last_shapes[0] == 'i' ? std::array{lower, prefixes[0], prefixes[1], suffixes[0], suffixes[1], fnv_step(shape, size)}
                            : std::array{lower, prefixes[2], suffixes[1], suffixes[2], suffixes[3], shape};
  Traits keys;
  for (int trait = 0; trait < kTraits; ++trait)
    keys[trait] = static_cast<uint32_t>(mix(hashes[trait] + trait)) << kTraitBits | (trait + 1);
  return keys;
}

Vocabulary::Vocabulary(std::span<const uint32_t> keys) : size_(kTraits), slots_(std::bit_ceil(2 * keys.size() + 1)) {
  for (const uint32_t key : keys) slots_[place_of(key)] = {key, static_cast<uint32_t>(size_++)};
}

size_t Vocabulary::place_of(uint32_t key) const {
  size_t at = home_of(key);
  while (slots_[at].key && slots_[at].key != key) at = (at + 1) & (slots_.size() - 1);
  return at;
}

Traits Vocabulary::rows_of(const Traits& keys) const {
  Traits rows;
  for (int trait = 0; trait < kTraits; ++trait) {
    const Slot& slot = slots_[place_of(keys[trait])];
    rows[trait] = slot.key ? slot.row : trait;
  }
  return rows;
}

}  // namespace srparse
