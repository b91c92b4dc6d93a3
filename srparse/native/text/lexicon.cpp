#include "text/lexicon.h"

#include <algorithm>
#include <compare>

#include "text/unicode.h"

namespace srparse {
namespace {

std::strong_ordering compare(std::string_view entry, std::string_view word, bool lower) {
  size_t in_entry = 0, in_word = 0;
  while (in_entry < entry.size() && in_word < word.size()) {
    const uint32_t listed = next_character(entry, in_entry), sought = next_character(word, in_word);
    if (const auto order = listed <=> (lower ? to_lower(sought) : sought); order != 0) return order;
  }
  return entry.size() - in_entry <=> word.size() - in_word;
}

}  // namespace

Uses Lexicon::find(std::string_view word, bool lower) const {
  for (std::string_view rest = lines_; !rest.empty();) {
    size_t start = rest.size() / 2;
    while (start > 0 && rest[start - 1] != '\n') --start;
    size_t gap = start;
    while (gap < rest.size() && rest[gap] != ' ') ++gap;
    size_t end = gap;
    while (end < rest.size() && rest[end] != '\n') ++end;
    const auto order = compare(rest.substr(start, gap - start), word, lower);
    if (order == 0) return {rest.substr(gap, end - gap)};
    rest = order > 0 ? rest.substr(0, start) : rest.substr(std::min(end + 1, rest.size()));
  }
  return {};
}

}  // namespace srparse
