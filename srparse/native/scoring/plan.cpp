#include "scoring/plan.h"

#include <algorithm>
#include <bit>

namespace srparse {
namespace {

std::vector<Sum> sums_of(const std::vector<SumSpec>& specs) {
  std::vector<Sum> sums;
  for (const auto& [seed, terms, guard] : specs) {
    Sum& sum = sums.emplace_back(Sum{std::bit_cast<Key>(seed), {}, guard});
    std::copy_n(terms.begin(), std::min(terms.size(), std::size(sum.terms)), sum.terms);
  }
  return sums;
}

}  // namespace

Plan::Plan(const ProgramSpec& cache_keys, const std::vector<std::tuple<int, ProgramSpec>>& groups) {
  int roots = 0;
  for (const auto& [parent, spec] : groups) {
    groups_.push_back({compile(spec), parent});
    templates += groups_.back().features.key_count;
    roots += parent < 0;
  }
  view_ = {compile(cache_keys), groups_.data(), static_cast<int>(groups_.size()), roots};
}

Program Plan::compile(const ProgramSpec& spec) {
  const auto& [load_specs, lookup_specs, products, partials, keys] = spec;
  Code& code = code_.emplace_back(Code{{}, {}, {}, sums_of(partials), sums_of(keys)});
  for (auto [source, offset] : load_specs) code.loads.push_back({source, offset});
  for (auto [first, middle, last] : lookup_specs) code.lookups.push_back({first, middle, last});
  for (auto [multiplier, source] : products) code.products.push_back({std::bit_cast<Key>(multiplier), source});

  auto count = [](const auto& list) { return static_cast<int>(list.size()); };
  const int register_count = 1 + count(code.loads) + 2 * count(code.lookups);
  registers += register_count;
  lookups += code.lookups.size();
  terms += products.size() + partials.size();
  return {code.loads.data(), code.lookups.data(), code.products.data(), code.partials.data(), code.keys.data(),
          count(code.loads), count(code.lookups), count(code.products), count(code.partials), count(code.keys),
          register_count};
}

}  // namespace srparse
