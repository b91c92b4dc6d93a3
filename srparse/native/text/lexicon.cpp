#include "text/lexicon.h"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "hash.h"
#include "text/sentence.h"
#include "text/unicode.h"

namespace srparse {
namespace {

uint64_t key_of(std::string_view word, bool lower) {
  uint64_t hash = kFnvBasis;
  for (size_t at = 0; at < word.size();) {
    const uint32_t c = next_character(word, at);
    hash = fnv_step(hash, lower ? to_lower(c) : c);
  }
  return mix(hash);
}

uint32_t fingerprint_of(uint64_t key) { return static_cast<uint32_t>(key >> 32); }

}  // namespace

Lexicon::Lexicon(std::string_view lines) : words_(std::ranges::count(lines, '\n')), slots_(std::bit_ceil(words_ * 3 / 2 + 1)) {
  for_each_line(lines, [&](std::string_view line) {
    const size_t gap = line.find(' ');
    if (gap == line.npos) throw std::invalid_argument("its lexicon is malformed");
    const uint64_t key = key_of(line.substr(0, gap), false);
    Slot& slot = slots_[place_of(key)];
    slot.fingerprint = fingerprint_of(key);
    for (const char letter : line.substr(gap + 1)) slot.uses.bits |= Uses::bit(static_cast<Use>(letter));
  });
}

size_t Lexicon::place_of(uint64_t key) const {
  const size_t mask = slots_.size() - 1;
  size_t place = key & mask;
  while (slots_[place].uses.any() && slots_[place].fingerprint != fingerprint_of(key)) place = (place + 1) & mask;
  return place;
}

Uses Lexicon::as_written(std::string_view word) const { return slots_[place_of(key_of(word, false))].uses; }
Uses Lexicon::in_lower_case(std::string_view word) const { return slots_[place_of(key_of(word, true))].uses; }

}  // namespace srparse
