// What the tokeniser knows of words. `srparse/text/lexicon.py` learns it, and explains each use.
#pragma once

#include <string_view>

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
  std::string_view letters;

  bool has(Use use) const { return letters.find(static_cast<char>(use)) != letters.npos; }
  bool any() const { return !letters.empty(); }
};

// Sorted lines of `word letters`. They are searched where they lie, so a mapped model needs no loading.
class Lexicon {
 public:
  explicit Lexicon(std::string_view lines) : lines_(lines) {}

  Uses as_written(std::string_view word) const { return find(word, false); }
  Uses in_lower_case(std::string_view word) const { return find(word, true); }
  // Whether it has so many words that it means something when one is missing.
  bool is_broad() const { return lines_.size() > 100'000; }

 private:
  Uses find(std::string_view word, bool lower) const;

  std::string_view lines_;
};

}  // namespace srparse
