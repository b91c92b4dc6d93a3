// Turns words into token records.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "records.h"

namespace srparse {

// Calls `visit` on each line. Every line of a batch, the last too, ends in a newline.
template <class Visit>
void for_each_line(std::string_view batch, Visit&& visit) {
  for (size_t end; (end = batch.find('\n')) != batch.npos; batch.remove_prefix(end + 1)) visit(batch.substr(0, end));
}

// A line is words joined by single spaces.
inline void append_words(std::string_view line, std::vector<std::string_view>& words) {
  for (size_t start = 0; start < line.size(); start += words.back().size() + 1)
    words.push_back(line.substr(start, line.find(' ', start) - start));
}

class Sentence {
 public:
  // Takes a line's words. The text must outlive its use here.
  void assign(std::string_view line);
  // Rebuilds the token records from `words`, untagged.
  void encode();

  int size() const { return static_cast<int>(words.size()); }
  int32_t& field(int position, token::Field name) { return memory[token_at(position) + name]; }
  // The offset after the last padding token, where a search may put its states.
  int32_t end() const { return token_at(size() + token::kPadding + 1); }

  std::vector<std::string_view> words;
  std::vector<int32_t> memory;
};

}  // namespace srparse
