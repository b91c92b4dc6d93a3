#include "text/analyser.h"

#include <algorithm>
#include <stdexcept>

namespace srparse {

Analyser::Analyser(std::span<const int32_t> morphology, std::span<const uint32_t> words, std::span<const uint32_t> lemmas)
    : morphology_(morphology.begin(), morphology.end()), words_(words.begin(), words.end()), lemmas_(lemmas.begin(), lemmas.end()) {
  if (morphology.size() % kMorphFields || words.size() != lemmas.size() || !std::ranges::is_sorted(words))
    throw std::invalid_argument("its lexicon is damaged");
}

void Analyser::analyse(Sentence& sentence) const {
  for (int i = 0; i < sentence.size(); ++i) {
    const auto word = static_cast<uint32_t>(sentence.field(i, token::word));
    const auto found = std::ranges::lower_bound(words_, word);
    const bool listed = found != words_.end() && *found == word;
    sentence.field(i, token::lemma) = static_cast<int32_t>(listed ? lemmas_[found - words_.begin()] : word);
    if (const size_t row = size_t(sentence.field(i, token::tag)) * kMorphFields; row < morphology_.size())
      std::copy_n(&morphology_[row], kMorphFields, &sentence.field(i, token::morph1));
  }
}

}  // namespace srparse
