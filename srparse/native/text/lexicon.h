// What the tokeniser knows of words. `srparse/text/lexicon.py` learns it, and explains each use.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace srparse {

enum class Use : char {
  word = 'w',
  lower_case = 'l',
  starter = 's',
  compound_part = 'c',
  label = 'b',
  abbreviation = 'a',
  title = 't',
  before_number = 'n',
  before_lower_case = 'm',
};

struct Uses {
  uint32_t bits = 0;

  static constexpr uint32_t bit(Use use) { return 1u << (static_cast<char>(use) & 31); }
  bool has(Use use) const { return bits & bit(use); }
  bool any() const { return bits; }
};

class Lexicon {
 public:
  // Each line is a word, a space, and the letters of its uses.
  explicit Lexicon(std::string_view lines);

  Uses as_written(std::string_view word) const;
  Uses in_lower_case(std::string_view word) const;
  // Whether it has so many words that it means something when one is missing.
  bool is_broad() const { return words_ > 10'000; }

 private:
  struct Slot {
    uint32_t fingerprint = 0;
    Uses uses;  // none in an empty slot
  };

  // The slot that has the key, or the empty one where it belongs.
  size_t place_of(uint64_t key) const;

  size_t words_;
  std::vector<Slot> slots_;
};

}  // namespace srparse
