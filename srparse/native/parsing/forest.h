// The packed forest of a search that merges equivalent states (Huang and Sagae 2010; Mi and Huang 2015).
//
// States are equivalent when their signatures are equal: no feature can tell them apart, now or later.
// The best of them stands in the beam for all. The rest hang from it, best first:
//  - a member lies on another state than the better ones do, so a reduction must try it too;
//  - an alternative lies on the same state as a member, so it matters only to a list of several trees.
#pragma once

#include <functional>
#include <queue>
#include <vector>

#include "records.h"

namespace srparse {

class Forest {
 public:
  using Signature = std::function<uint64_t(const int32_t* memory, int32_t state)>;
  explicit Forest(Signature sign) : signature(std::move(sign)) {}

  // Adds a state that is `behind` the best of its kind. Better states must be added first.
  void add(const int32_t* memory, int32_t state, int32_t best, int64_t behind);
  int32_t next_member(int32_t state) const { return link(state).member; }
  int32_t next_alternative(int32_t state) const { return link(state).alternative; }
  int64_t behind(int32_t state) const { return link(state).behind; }

  const Signature signature;

 private:
  struct Link {
    int32_t member, alternative;
    int64_t behind;
  };

  const Link& link(int32_t state) const { return links_[state / state::kFields]; }
  Link& link(int32_t state) { return links_[state / state::kFields]; }

  std::vector<Link> links_;
};

// A forest's derivations, best first. Each is an earlier one with a single subtree swapped for an
// alternative. Swaps are made in preorder, so none is listed twice.
class Derivations {
 public:
  explicit Derivations(const Forest& forest) : forest_(forest) {}

  void add_root(int32_t state, int64_t score);
  // Moves on to the next derivation, whose nodes must then be visited in preorder.
  bool next();
  int32_t root() const { return all_[current_].root; }
  int64_t score() const { return all_[current_].score; }
  // The state that stands for a node in the current derivation.
  int32_t visit(int32_t state);

 private:
  struct Derivation {
    int64_t score;
    int32_t root, earlier, swapped, replacement;
  };

  void add(const Derivation& derivation);

  const Forest& forest_;
  std::vector<Derivation> all_;
  std::priority_queue<std::pair<int64_t, int32_t>> waiting_;  // score, and minus the index
  int32_t current_ = -1;
  bool past_last_swap_ = false;
};

}  // namespace srparse
