// What the network sees of a word: its form in lower case, its first and last letters, and its shape.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace srparse {

constexpr int kTraits = 6;
// A key is a hash of the trait, with the trait's number, from 1, in these low bits. Stored models depend on it.
constexpr int kTraitBits = 3;

using Traits = std::array<uint32_t, kTraits>;
Traits trait_keys(std::string_view word);

// Finds each trait's row of the embeddings. The first kTraits rows stand for unknown keys; the known ones follow.
class Vocabulary {
 public:
  explicit Vocabulary(std::span<const uint32_t> keys);

  size_t size() const { return size_; }
  void prefetch(const Traits& keys) const {
    for (const uint32_t key : keys) __builtin_prefetch(&slots_[home_of(key)]);
  }
  Traits rows_of(const Traits& keys) const;

 private:
  struct Slot {
    uint32_t key, row;  // the key is 0 in an empty slot
  };

  size_t home_of(uint32_t key) const { return key >> kTraitBits & (slots_.size() - 1); }
  // The key's slot, or the empty one where it would go.
  size_t place_of(uint32_t key) const;

  size_t size_;
  std::vector<Slot> slots_;
};

}  // namespace srparse
