// The averaged perceptron (Collins 2002) behind the parser, the tagger and the tokeniser.
#pragma once

#include <span>

#include "scoring/weights.h"

namespace srparse {

struct Update {
  Key key;
  uint16_t action;
  int16_t change;
};

struct Averaged {
  WeightTable table;
  double scale;  // stored weight = scale * averaged weight
  size_t features;
};

class Perceptron {
 public:
  // A feature gets weights only once it has taken part in `min_updates` updates, which keeps
  // most rare features out of the table (Goldberg and Elhadad 2011).
  // A weight's first update moves it by `first_step`. Later ones shrink with the square root of
  // `1 + updates / patience`, down to 1, as in AdaGrad (Duchi et al. 2011).
  Perceptron(int actions, int weight_limit, int min_updates, int first_step, double patience);

  WeightsView view() const { return table.view(); }
  // Applies one example's updates, in which those of one feature are adjacent.
  void update(std::span<const Update> updates);
  // Counts the current weights once more in the average.
  void tick() { ++ticks; }
  // The averaged weights as int16. One is kept if its size times the root of `1 + updates` reaches `prune`,
  // since a small weight matters when it is often needed. Updates are counted only while steps shrink.
  Averaged average(double prune) const;

  // All that a checkpoint needs.
  WeightTable table;
  Aligned<uint32_t> homes_of;  // each slot's Key::home, for rehashing
  Aligned<int64_t> totals;     // for each int16 of the pool: the sum of `tick * change`, << 16 | its updates
  Aligned<uint8_t> sightings;  // hashed counts of updates to features that have no row yet
  int64_t ticks = 0, features = 0;

 private:
  bool apply(const Update& update);
  uint32_t widen(uint32_t row);
  void grow();
  template <class Visit>
  void for_each_weight(uint32_t row, double prune, Visit&& visit) const;

  int actions_, weight_limit_, min_updates_;
  std::vector<uint8_t> steps_;  // by the number of earlier updates
};

}  // namespace srparse
