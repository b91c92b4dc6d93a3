// What the network does between its matrices. `network_kernels.h` says what each function takes and gives.
#pragma once

#include "kernels/fixed_point.h"

namespace srparse {
namespace {

void embed(const int8_t* const* embeddings, int count, int size, int16_t* word) {
  for (int at = 0; at < size; at += kLanes) {
    Fixed sum{};
    for (int i = 0; i < count; ++i) sum += load_bytes(embeddings[i] + at);
    store(word + at, sum * 16);
  }
}

void normalise(const int16_t* word, int size, uint8_t* normalised) {
  int32_t squares = 0;  // Q12
  for (int at = 0; at < size; ++at) {
    const auto coarse = static_cast<int16_t>(word[at] >> 4);
    squares += coarse * coarse;
  }
  // IEEE 754 rounds these steps exactly, so they too are the same everywhere.
  constexpr double kEpsilon = 4;  // about 0.001, as in training
  const double root_mean_square = __builtin_sqrt(double(squares) / size + kEpsilon);  // Q6
  const Fixed scale = all(static_cast<int>(32768 / root_mean_square + 0.5));
  for (int at = 0; at < size; at += kLanes)
    store_bytes(normalised + at, clamped(times(load<Fixed>(word + at), scale), -63, 63) + kInputZero);
}

void step_cells(const CellStep& shared) {
  const CellStep step = shared;
  const Fixed to_q10 = all(1 << 10);
  for (int at = 0; at < step.size; at += kLanes) {
    const Within lanes(step.size - at);
    auto gate = [&](int index) {
      const int place = index * step.size + at;
      return plus(lanes.read(step.from_word + place), lanes.read(step.from_past + place));
    };
    const Fixed kept = times(lanes.read(step.cells + at), sigmoid_of(gate(1)));
    const Fixed added = times(times(tanh_of<8>(gate(2)), sigmoid_of(gate(0))), to_q10);
    const Fixed cells = plus(kept, added), output = times(tanh_of<10>(cells), sigmoid_of(gate(3)));
    lanes.write(step.cells + at, cells);
    lanes.write(step.output + at, times(output, all(63)) + kInputZero);
    lanes.write(step.word + at, lanes.read(step.word + at) + times(output, to_q10));
  }
}

void rectify(const int16_t* const* parts, int count, int size, uint8_t* hidden) {
  // Several vectors at a time, so that each part's address is loaded less often.
  constexpr int kAtOnce = 2 * kBlock / kLanes;
  for (int at = 0; at < size; at += 2 * kBlock) {
    Fixed sums[kAtOnce] = {};
#pragma GCC unroll 8
    for (int i = 0; i < count; ++i)
      for (int v = 0; v < kAtOnce; ++v) sums[v] = plus(sums[v], load<Fixed>(parts[i] + at + v * kLanes));
    for (int v = 0; v < kAtOnce; ++v) store_bytes(hidden + at + v * kLanes, clamped(times(sums[v], all(1 << 11)), 0, 127));
  }
}

void log_softmax(int16_t* scores, int size) {
  constexpr int kLowest = -32000;
  Scores highest = broadcast(kLowest);
  for (int at = 0; at < size; at += kLanes) highest = lane_max(highest, load<Scores>(scores + at));
  const Fixed minus_best = all(-max_of_lanes(highest));
  Words sums{};
  for (int at = 0; at < size; at += kLanes) {
    const Words powers = Words(exp_of(plus(load<Fixed>(scores + at), minus_best)));
    sums += (powers & 0xFFFF) + (powers >> 16);
  }
  const Fixed minus_log = all(-log_of(sum_of_lanes(sums)));
  for (int at = 0; at < size; at += kLanes)
    store(scores + at, most(plus(plus(load<Fixed>(scores + at), minus_best), minus_log), all(kLowest)));
}

}  // namespace
}  // namespace srparse
