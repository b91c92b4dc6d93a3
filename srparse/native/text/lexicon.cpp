#include "text/lexicon.h"

#include <bit>

#include "hash.h"
#include "text/unicode.h"

namespace srparse {
namespace {

constexpr int kUseBits = 24;
constexpr uint64_t kUseMask = (1 << kUseBits) - 1;

uint64_t key_of(std::string_view word, bool lower) {
  uint64_t hash = kFnvBasis;
  for (size_t at = 0; at < word.size();) {
    const uint32_t c = next_character(word, at);
    hash = fnv_step(hash, lower ? to_lower(c) : c);
  }
  return mix(hash) & ~kUseMask;
}

}  // namespace

int64_t lexicon_entry(std::string_view word, std::string_view uses) {
  uint64_t entry = key_of(word, false);
  for (const char letter : uses) entry |= Uses::bit(static_cast<Use>(letter)) & kUseMask;
  return static_cast<int64_t>(entry);
}

Lexicon::Lexicon(std::span<const int64_t> entries) : words_(entries.size()), slots_(std::bit_ceil(words_ * 3 / 2 + 1)) {
  for (const uint64_t entry : entries) slots_[place_of(entry & ~kUseMask)] |= entry;
}

size_t Lexicon::place_of(uint64_t key) const {
  const size_t mask = slots_.size() - 1;
  size_t place = key >> kUseBits & mask;
  while (slots_[place] && (slots_[place] & ~kUseMask) != key) place = (place + 1) & mask;
  return place;
}

Uses Lexicon::find(uint64_t key) const { return {static_cast<uint32_t>(slots_[place_of(key)] & kUseMask)}; }
Uses Lexicon::as_written(std::string_view word) const { return find(key_of(word, false)); }
Uses Lexicon::in_lower_case(std::string_view word) const { return find(key_of(word, true)); }

}  // namespace srparse
