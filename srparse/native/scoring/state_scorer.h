// What the search asks of a model. The linear scorer and the network both answer it.
#pragma once

#include <cstdint>
#include <span>

namespace srparse {

class StateScorer {
 public:
  virtual ~StateScorer() = default;
  // One row of scores for each state, as wide as `row_width` says. It may be overwritten until the next call.
  virtual int16_t* score(const int32_t* memory, std::span<const int32_t> states) = 0;
};

}  // namespace srparse
