// Trains the parser on mini-batches. A batch is decoded in parallel against frozen weights and its
// updates are applied in order, so the model does not depend on the number of threads.
#pragma once

#include <algorithm>
#include <memory>
#include <string>

#include "parsing/search.h"
#include "scoring/linear_scorer.h"
#include "text/analyser.h"

namespace srparse {

enum class Strategy {
  early,          // update when the gold state falls out of the beam, and leave the sentence
  restart,        // update likewise, then go on from the gold state
  max_violation,  // search to the end; update where the gold state is furthest behind
};

struct TrainerSettings {
  SearchSettings search;
  Strategy strategy;
  int margin, batch_size, choices;
};

struct Example {
  std::string line;
  std::vector<Choice> lattice;
  std::vector<Move> moves;
  BinsView bins;
};

class Trainer {
 public:
  Trainer(const System& system, const Plan& plan, const Analyser* analyser, Perceptron& perceptron,
          const TrainerSettings& settings);

  // Throws unless the moves are a legal, complete derivation of the line.
  void add(Example example);
  // Forgets all but the first examples.
  void keep(size_t count) { examples_.resize(std::min(count, examples_.size())); }
  // Returns the number of examples that needed an update.
  int64_t learn(std::span<const int32_t> order, int threads);

 private:
  struct Worker {
    Worker(const System& system, const Plan& plan, int beam) : scorer(plan, system.size(), beam), search(system, scorer, beam) {}

    LinearScorer scorer;
    Search search;
    Sentence sentence{};
    std::vector<Correction> corrections{};
    std::vector<Update> sorted{};
    std::vector<uint32_t> starts{};
  };

  void decode(const Example& example, Worker& worker, std::vector<Update>& updates) const;
  void contrast(Worker& worker, int32_t right, int32_t wrong) const;

  const System& system_;
  const Plan& plan_;
  const Analyser* analyser_;
  Perceptron& perceptron_;
  const TrainerSettings settings_;
  int32_t idle_action_ = 0;
  std::vector<Example> examples_;
};

}  // namespace srparse
