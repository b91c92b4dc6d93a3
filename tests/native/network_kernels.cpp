// The network's kernels, one at a time.
#include "checks.h"
#include "network/network.h"

namespace srparse {
namespace {

constexpr int kSizes[] = {16, 32, 48, 64, 80, 160, 272, 1024};
constexpr int kWidths[] = {32, 64, 96, 160, 1024};  // of words and states
// Outputs have this much room to spare, and it is in the checksum: a write past the end shows.
constexpr int kSpare = 64;

struct Range {
  int low, high;
};

void add_product(Random& rng, Checksum& sum, const Aligned<int8_t>& weights, int outputs, int rows) {
  Aligned<int32_t> multipliers(outputs);
  // The small ones keep large sums from saturating, and the large ones show their lowest bits.
  for (int32_t& multiplier : multipliers) multiplier = rng.between(0, 1 << rng.between(6, 17));
  const auto biases = rng.values<int32_t>(outputs, -(1 << 24), 1 << 24);
  const Matrix matrix = checked_matrix(weights, multipliers, biases);
  for (const Range range : {Range{0, 127}, Range{127, 127}}) {
    const auto inputs = rng.values<uint8_t>(rows * matrix.inputs, range.low, range.high);
    Aligned<int16_t> results(rows * outputs + kSpare);
    kernels().network.multiply(matrix, inputs.data(), rows, results.data());
    sum.add_all(results);
  }
}

// Pointers to the `count` equal parts of `all`.
template <class T>
std::vector<const T*> parts_of(const Aligned<T>& all, int count) {
  std::vector<const T*> parts;
  for (int i = 0; i < count; ++i) parts.push_back(&all[i * all.size() / count]);
  return parts;
}

}  // namespace

Aligned<int8_t> bounded_weights(Random& rng, int inputs, int outputs, int low, int high) {
  auto weights = rng.values<int8_t>(inputs * outputs, low, high);
  struct Room {
    int above = kMaxWeightSum, below = -kMaxWeightSum;
  } rooms[2 * kBlock];
  for (size_t at = 0; at < weights.size(); ++at) {
    const bool starts_run = at % (inputs * kBlock) % (kRunInputs * kBlock) == 0;
    if (starts_run) std::ranges::fill(rooms, Room{});
    Room& room = rooms[at / 2 % (2 * kBlock)];
    weights[at] = static_cast<int8_t>(std::clamp<int>(weights[at], room.below, room.above));
    (weights[at] > 0 ? room.above : room.below) -= weights[at];
  }
  return weights;
}

void check_multiply(Random& rng, Checksum& sum) {
  // All but the first reach the overflow bound: upwards, downwards, and both ways.
  for (const Range range : {Range{-15, 15}, Range{0, 20}, Range{-20, 0}, Range{-200, 200}})
    for (const int inputs : kSizes)
      for (const int outputs : {16, 32, 80, 240})
        add_product(rng, sum, bounded_weights(rng, inputs, outputs, range.low, range.high), outputs, 9);
  // Every remainder of a tile, and of the rows that are cached together.
  const auto weights = bounded_weights(rng, 80, 48, -20, 20);
  for (int rows = 0; rows <= 50; ++rows) add_product(rng, sum, weights, 48, rows);
  add_product(rng, sum, weights, 48, 151);
}

void check_embed(Random& rng, Checksum& sum) {
  for (const int size : kWidths) {
    for (const int count : {1, kTraits, kTraits + 1}) {
      for (const Range range : {Range{-128, 127}, Range{-128, -128}, Range{127, 127}}) {
        const auto embeddings = rng.values<int8_t>(count * size, range.low, range.high);
        Aligned<int16_t> word(size + kSpare);
        kernels().network.embed(parts_of(embeddings, count).data(), count, size, word.data());
        sum.add_all(word);
      }
    }
  }
}

void check_normalise(Random& rng, Checksum& sum) {
  // Sums of embeddings and of eight layers' outputs stay within the last.
  for (const int spread : {0, 3, 40, 200, 2'000, 12'000, 22'528}) {
    for (const int size : kWidths) {
      auto word = rng.values<int16_t>(size, -spread, spread);
      for (const int factor : {1, 8}) {
        word[0] = static_cast<int16_t>(std::min(spread * factor, 22'528));  // an outlier is clamped
        Aligned<uint8_t> normalised(size + kSpare);
        kernels().network.normalise(word.data(), size, normalised.data());
        sum.add_all(normalised);
      }
    }
  }
}

void check_step_cells(Random& rng, Checksum& sum) {
  for (const int spread : kSpreads) {
    for (const int size : kSizes) {
      const auto from_word = rng.values<int16_t>(4 * size, -spread, spread);
      const auto from_past = rng.values<int16_t>(4 * size, -spread, spread);
      auto cells = rng.values<int16_t>(size + kSpare, -spread, spread);
      auto word = rng.values<int16_t>(size + kSpare, -14'000, 14'000);
      Aligned<uint8_t> output(size + kSpare);
      kernels().network.step_cells({from_word.data(), from_past.data(), cells.data(), output.data(), word.data(), size});
      sum.add_all(cells);
      sum.add_all(output);
      sum.add_all(word);
    }
  }
}

void check_rectify(Random& rng, Checksum& sum) {
  for (const int spread : kSpreads) {
    for (const int size : kWidths) {
      for (const int count : {1, kRoles + kPlainRows, kRoles + kPlainRows + kTableLookups}) {
        const auto parts = rng.values<int16_t>(count * size, -spread, spread);
        Aligned<uint8_t> hidden(size + kSpare);
        kernels().network.rectify(parts_of(parts, count).data(), count, size, hidden.data());
        sum.add_all(hidden);
      }
    }
  }
}

void check_log_softmax(Random& rng, Checksum& sum) {
  for (const int spread : kSpreads) {
    for (const int size : {32, 64, 96, 160, 4096}) {
      for (const int middle : {INT16_MIN, 0, INT16_MAX}) {
        auto scores = rng.values<int16_t>(size + kSpare, middle - spread, middle + spread);
        kernels().network.log_softmax(scores.data(), size);
        sum.add_all(scores);
      }
    }
  }
}

}  // namespace srparse
