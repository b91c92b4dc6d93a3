// Gives tagged words their lemma and morphology, for templates to read (Crabbé 2014).
#pragma once

#include "text/sentence.h"

namespace srparse {

constexpr int kMorphFields = 4;

class Analyser {
 public:
  // `morphology` is [tag][field], from tag 0. `lemmas` are those of `words`, which are sorted hashes.
  Analyser(std::span<const int32_t> morphology, std::span<const uint32_t> words, std::span<const uint32_t> lemmas);

  // A word that is not listed is its own lemma.
  void analyse(Sentence& sentence) const;

 private:
  std::vector<int32_t> morphology_;
  std::vector<uint32_t> words_, lemmas_;
};

}  // namespace srparse
