#include "parsing/trainer.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <numeric>
#include <stdexcept>
#include <thread>

#include "parsing/barrier.h"

namespace srparse {
namespace {

// Sums the changes to each weight and drops those that cancel. `sorted` and `starts` are scratch space.
void consolidate(std::vector<Update>& updates, std::vector<Update>& sorted, std::vector<uint32_t>& starts) {
  auto identity = [](const Update& u) { return std::pair(std::bit_cast<uint64_t>(u.key), u.action); };
  // Keys are uniform, so one counting pass leaves them all but sorted.
  const int bits = std::clamp<int>(static_cast<int>(std::bit_width(updates.size())), 1, 24);
  starts.assign((size_t{1} << bits) + 1, 0);
  for (const Update& u : updates) ++starts[(u.key.fingerprint >> (32 - bits)) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  sorted.resize(updates.size());
  for (const Update& u : updates) sorted[starts[u.key.fingerprint >> (32 - bits)]++] = u;
  for (uint32_t from = 0; const uint32_t to : starts) {
    if (to - from > 1) std::ranges::sort(sorted.begin() + from, sorted.begin() + to, {}, identity);
    from = to;
  }

  updates.clear();
  for (size_t i = 0; i < sorted.size();) {
    Update total = sorted[i];
    int change = 0;
    for (; i < sorted.size() && identity(sorted[i]) == identity(total); ++i) change += sorted[i].change;
    total.change = static_cast<int16_t>(std::clamp<int>(change, INT16_MIN, INT16_MAX));
    if (change) updates.push_back(total);
  }
}

}  // namespace

Trainer::Trainer(const System& system, const Plan& plan, const Analyser* analyser, Perceptron& perceptron,
                 const TrainerSettings& settings)
    : system_(system), plan_(plan), analyser_(analyser), perceptron_(perceptron), settings_(settings) {
  std::vector<uint32_t> bits(system.lines);
  system.legal(kFinished, kNothing, kNothing, true, bits.data());
  while (idle_action_ + 1 < system.size() && !(bits[idle_action_ / 32] >> idle_action_ % 32 & 1)) ++idle_action_;
}

void Trainer::add(Example example) {
  const size_t words = std::ranges::count(example.line, ' ') + 1;
  bool sound = example.lattice.size() == words * settings_.choices;
  std::vector<int32_t> stack(3, kNothing);
  std::vector<uint32_t> bits(system_.lines);
  size_t shifted = 0;
  for (const Move& move : example.moves) {
    system_.legal(stack.end()[-1], stack.end()[-2], stack.end()[-3], shifted == words, bits.data());
    sound = sound && move.action >= 0 && move.action < system_.size() && (bits[move.action / 32] >> move.action % 32 & 1);
    if (!sound) break;
    const Op op = system_.action(move.action).op;
    sound = move.choice >= 0 && move.choice < (op == Op::shift ? settings_.choices : 1);
    const int32_t top = stack.back();
    stack.resize(stack.size() + (op == Op::shift) - (op == Op::head_left || op == Op::head_right));
    stack.back() = system_.kind_after(top, stack.end()[-2], move.action);
    shifted += op == Op::shift;
  }
  if (!sound || stack.back() != kFinished) throw std::invalid_argument("the derivation is not legal");
  examples_.push_back(std::move(example));
}

void Trainer::contrast(Worker& worker, int32_t right, int32_t wrong) const {
  const Search& search = worker.search;
  const int32_t* memory = search.memory();
  auto step_back = [&](int32_t& at, int16_t change) {
    const auto action = static_cast<uint16_t>(memory[at + state::action]);
    at = memory[at + state::previous];
    if (system_.scores_idling || !search.finished(at)) worker.corrections.push_back({at, action, change});
  };
  while (right != wrong) {
    step_back(right, 1);
    step_back(wrong, -1);
  }
}

void Trainer::decode(const Example& example, Worker& worker, std::vector<Update>& updates) const {
  Search& search = worker.search;
  worker.sentence.assign(example.line);
  for (int i = 0; i < worker.sentence.size(); ++i)
    worker.sentence.field(i, token::tag) = example.lattice[size_t(i) * settings_.choices].tag;
  if (analyser_) analyser_->analyse(worker.sentence);
  worker.scorer.start(perceptron_.view(), example.bins);
  search.start(worker.sentence, example.lattice.data(), settings_.choices, settings_.search);

  Gold gold{{}, settings_.margin, search.states[0], 0, 0};
  int32_t right = kNull, wrong = kNull;
  int64_t worst = -1;
  worker.corrections.clear();
  for (size_t step = 0; !search.done(); ++step) {
    gold.move = step < example.moves.size() ? example.moves[step] : Move{idle_action_, 0};
    search.step(&gold);
    const int64_t violation = search.scores[0] - gold.score;
    const bool lost = gold.rank < 0 || (gold.rank > 0 && search.done());
    if (settings_.strategy == Strategy::max_violation) {
      if (gold.rank != 0 && violation >= worst) std::tie(right, wrong, worst) = std::tuple(gold.state, search.states[0], violation);
    } else if (lost) {
      contrast(worker, gold.state, search.states[0]);
      if (settings_.strategy == Strategy::early) break;
      search.restart(gold.state, gold.score);
      gold.rank = 0;
    }
  }
  if (gold.rank != 0) contrast(worker, right, wrong);
  updates.clear();
  worker.scorer.add_updates(search.memory(), worker.corrections, updates);
  consolidate(updates, worker.sorted, worker.starts);
}

int64_t Trainer::learn(std::span<const int32_t> order, int threads) {
  for (const int32_t index : order)
    if (index < 0 || static_cast<size_t>(index) >= examples_.size()) throw std::out_of_range("no such example");
  std::vector<int32_t> batch;
  std::vector<std::vector<Update>> updates(settings_.batch_size);
  std::atomic<size_t> claimed;
  std::vector<std::exception_ptr> failures(threads + 1);
  int64_t mistakes = 0;

  auto take_batch = [&] {
    const bool failed = std::ranges::any_of(failures, [](const auto& failure) { return bool(failure); });
    const size_t size = failed ? 0 : std::min<size_t>(settings_.batch_size, order.size());
    batch.assign(order.begin(), order.begin() + size);
    order = order.subspan(size);
    // Longest first, so that the threads end together.
    std::ranges::stable_sort(batch, std::greater{}, [&](int32_t index) { return examples_[index].moves.size(); });
    claimed = 0;
  };
  auto apply_batch = [&]() noexcept {
    try {
      for (size_t i = 0; i < batch.size(); ++i) {
        mistakes += !updates[i].empty();
        perceptron_.update(updates[i]);
      }
      perceptron_.tick();
    } catch (...) {
      failures.back() = std::current_exception();
    }
    take_batch();
  };
  Barrier batch_done(threads);
  std::vector<std::unique_ptr<Worker>> workers;
  for (int t = 0; t < threads; ++t) workers.push_back(std::make_unique<Worker>(system_, plan_, settings_.search.beam));
  auto work = [&](int t) {
    for (; !batch.empty(); batch_done.arrive_and_wait(apply_batch)) {
      try {
        for (size_t i; (i = claimed++) < batch.size();) decode(examples_[batch[i]], *workers[t], updates[i]);
      } catch (...) {
        failures[t] = std::current_exception();
      }
    }
  };

  take_batch();
  std::vector<std::thread> helpers;
  for (int t = 1; t < threads; ++t) helpers.emplace_back(work, t);
  work(0);
  for (std::thread& helper : helpers) helper.join();
  for (const auto& failure : failures)
    if (failure) std::rethrow_exception(failure);
  return mistakes;
}

}  // namespace srparse
