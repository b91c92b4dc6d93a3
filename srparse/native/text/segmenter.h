// Finds sentences and tokens in raw text.
//
// Text is cut into pieces: runs of letters, runs of digits, single symbols and single ideographs.
// A tagger then says whether each piece continues a token, starts one, or starts a sentence.
#pragma once

#include <map>
#include <string>

#include "text/tagger.h"

namespace srparse {

constexpr int kBoundaryTags = 3;

// How the treebank writes a token: its opening and its closing form.
using Spellings = std::map<std::string, std::pair<std::string, std::string>, std::less<>>;

struct Segments {
  std::string lines;                  // a line of tokens for each sentence
  std::vector<int32_t> starts, ends;  // of each token, in characters
  std::vector<int32_t> bounds{0};     // of each sentence, in tokens
};

Segments segment(const Tagger& tagger, const Spellings& spellings, std::string_view text);

// In training text, \1 marks a token that starts without a space and \2 the start of a sentence.
void learn_segments(const TaggerPlans& plans, Perceptron& perceptron, std::string_view text, int margin);

}  // namespace srparse
