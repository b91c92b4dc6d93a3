// What the tokeniser knows of words. `srparse/text/lexicon.py` learns it, and explains each use.
#pragma once

#include <cstdint>
#include <span>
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

// A hash of the word, and below it a bit for each letter of `uses`. So a model holds none of the user's words.
int64_t lexicon_entry(std::string_view word, std::string_view uses);

class Lexicon {
 public:
  // A word with several entries has the uses of all.
  explicit Lexicon(std::span<const int64_t> entries);

  Uses as_written(std::string_view word) const;
  Uses in_lower_case(std::string_view word) const;
  // Whether it has so many words that it means something when one is missing.
  bool is_broad() const { return words_ > 10'000; }

 private:
  Uses find(uint64_t key) const;
  // The slot that has the key, or the empty one where it belongs.
  size_t place_of(uint64_t key) const;

  size_t words_;
  std::vector<uint64_t> slots_;  // entries, or 0
};

}  // namespace srparse
