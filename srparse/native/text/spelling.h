// Writes tokens as the treebank does, whether they come from raw text or from the caller.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>

namespace srparse {

// How the treebank writes a token: its opening and its closing form. The entry for " stands for every
// double quotation mark, and that for ' for every single one and for apostrophes.
using Spellings = std::map<std::string, std::pair<std::string, std::string>, std::less<>>;

enum class Side : uint8_t { unknown, opening, closing };
enum class Quote : uint8_t { none, single_mark, double_mark };

Quote quote_in(std::string_view word);

struct Word {
  std::string_view text;
  Side side;  // of a quotation mark, where the spaces show it
};

// Appends the words and a newline.
void write_sentence(std::span<const Word> words, const Spellings& spellings, std::string& out);

// Lines of words, each rewritten.
std::string respell(std::string_view lines, const Spellings& spellings);

}  // namespace srparse
