// Dynamic programs over all bracketings of a sentence, for the neural span decoder.
// A chart is [first word][last word]; only its upper triangle is read. Brackets may not cross.
#pragma once

#include <span>
#include <utility>
#include <vector>

namespace srparse {

struct Marginals {
  double log_partition;
  std::vector<float> chart;
};

// Each bracket's probability, when a bracketing's is proportional to exp(the sum of its scores).
Marginals bracket_marginals(std::span<const float> scores, int words);
// The brackets with the highest sum of gains, in preorder.
std::vector<std::pair<int, int>> best_brackets(std::span<const float> gains, int words);

}  // namespace srparse
