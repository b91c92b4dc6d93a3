// Owns compiled feature templates.
#pragma once

#include <deque>
#include <tuple>
#include <vector>

#include "kernels/kernels.h"

namespace srparse {

// Seeds and multipliers hold both halves of a key.
using SumSpec = std::tuple<uint64_t, std::vector<int32_t>, int32_t>;  // seed, up to four terms, guard
using ProgramSpec = std::tuple<std::vector<std::tuple<int32_t, int32_t>>,           // loads
                               std::vector<std::tuple<int32_t, int32_t, int32_t>>,  // look-ups
                               std::vector<std::tuple<uint64_t, int32_t>>,          // products
                               std::vector<SumSpec>,                                // partial sums
                               std::vector<SumSpec>>;                               // keys

class Plan {
 public:
  Plan(const ProgramSpec& cache_keys, const std::vector<std::tuple<int, ProgramSpec>>& groups);
  Plan(const Plan&) = delete;

  const PlanView& view() const { return view_; }

  // Totals over all programs, to size working memory by.
  size_t templates = 0, lookups = 0, registers = 0, terms = 1;

 private:
  struct Code {
    std::vector<Load> loads;
    std::vector<Lookup> lookups;
    std::vector<Product> products;
    std::vector<Sum> partials, keys;
  };

  Program compile(const ProgramSpec& spec);

  std::deque<Code> code_;
  std::vector<Group> groups_;
  PlanView view_{};
};

}  // namespace srparse
