// Finds sentences and tokens in raw text.
//
// Text is cut into pieces, and each piece continues a token, starts one, or starts a sentence.
// Firm rules settle most of them, and a tagger the rest.
#pragma once

#include "text/rules.h"
#include "text/tagger.h"

namespace srparse {

struct Segments {
  std::string lines;                  // a line of tokens for each sentence
  std::vector<int32_t> starts, ends;  // of each token, in characters
  std::vector<int32_t> bounds{0};     // of each sentence, in tokens
};

class Segmenter {
 public:
  Segmenter(Lexicon lexicon, Spellings spellings, FusedWords fused)
      : lexicon_(std::move(lexicon)), spellings_(std::move(spellings)), fused_(std::move(fused)) {}

  Segments segment(const Tagger& tagger, std::string_view text) const;
  // Trains on marked text, as `ParagraphReader` describes it.
  void learn(const TaggerPlans& plans, Perceptron& perceptron, std::string_view text, int margin) const;
  const Spellings& spellings() const { return spellings_; }

 private:
  void apply_rules(Pieces& pieces) const;

  Lexicon lexicon_;
  Spellings spellings_;
  FusedWords fused_;
};

}  // namespace srparse
