#include "parsing/forest.h"

#include <algorithm>

namespace srparse {

void Forest::add(const int32_t* memory, int32_t state, int32_t best, int64_t behind) {
  links_.resize(std::max<size_t>(links_.size(), state / state::kFields + 1));
  link(state) = {kNull, kNull, behind};
  if (state == best) return;
  int32_t at = best;
  for (; memory[at + state::below] != memory[state + state::below]; at = link(at).member) {
    if (!link(at).member) {
      link(at).member = state;
      return;
    }
  }
  while (link(at).alternative) at = link(at).alternative;
  link(at).alternative = state;
}

void Derivations::add_root(int32_t state, int64_t score) { add({score, state, -1, kNull, kNull}); }

void Derivations::add(const Derivation& derivation) {
  waiting_.emplace(derivation.score, -static_cast<int32_t>(all_.size()));
  all_.push_back(derivation);
}

bool Derivations::next() {
  if (waiting_.empty()) return false;
  current_ = -waiting_.top().second;
  waiting_.pop();
  past_last_swap_ = all_[current_].earlier < 0;
  return true;
}

int32_t Derivations::visit(int32_t state) {
  if (!forest_.next_alternative(state)) return state;
  for (int32_t at = current_; !past_last_swap_ && at >= 0; at = all_[at].earlier) {
    if (all_[at].swapped != state) continue;
    past_last_swap_ = at == current_;
    return all_[at].replacement;
  }
  for (int32_t other = state; past_last_swap_ && (other = forest_.next_alternative(other));)
    add({score() + forest_.behind(state) - forest_.behind(other), root(), current_, state, other});
  return state;
}

}  // namespace srparse
