// Multiplies two rounded strips. The sums are exact, so only the rounding of the inputs costs precision.
#pragma once

#include "kernels/rounded_layout.h"

namespace srparse {
namespace {

// A 16-bit sum may wrap around on its way, but `rounding.h` sees that it ends within range.
[[gnu::always_inline]] inline void add_run(const int8_t* left, const int8_t* right, Words (&totals)[kLeftTileRows][kBlockVectors]) {
  Partial partials[kLeftTileRows][kBlockVectors];
#pragma GCC unroll 4
  for (int v = 0; v < kBlockVectors; ++v, right += kVectorBytes)
#pragma GCC unroll 4
    for (int row = 0; row < kLeftTileRows; ++row) partials[row][v] = load<Partial>(right);
#pragma GCC unroll 8
  for (int quad = 0; quad < kRunQuads; ++quad) {
    Words right_quads[kBlockVectors];
#pragma GCC unroll 4
    for (int v = 0; v < kBlockVectors; ++v, right += kVectorBytes) right_quads[v] = in_register(load<Words>(right));
#pragma GCC unroll 4
    for (int row = 0; row < kLeftTileRows; ++row, left += 4) {
      const Words left_quad = Words{} + load<uint32_t>(left);
#pragma GCC unroll 4
      for (int v = 0; v < kBlockVectors; ++v) partials[row][v] = add_products(partials[row][v], right_quads[v], left_quad);
    }
  }
#pragma GCC unroll 4
  for (int row = 0; row < kLeftTileRows; ++row)
#pragma GCC unroll 4
    for (int v = 0; v < kBlockVectors; ++v) totals[row][v] += widened(partials[row][v]);
}

void multiply_strips(const RoundedStrip& left, const RoundedStrip& right, const float* biases, float* outputs, size_t output_step) {
  const int8_t* left_values = left.values;
  for (int first = 0; first < kBlock; first += kLeftTileRows) {
    Words totals[kLeftTileRows][kBlockVectors] = {};
    for (int run = 0; run < left.runs; ++run, left_values += kLeftTileRows * kRunColumns)
      add_run(left_values, right.values + run * kRightRunBytes, totals);
#pragma GCC unroll 4
    for (int row = 0; row < kLeftTileRows; ++row)
#pragma GCC unroll 4
      for (int v = 0; v < kBlockVectors; ++v) {
        const Floats units = load<Floats>(right.units + v * kWordLanes) * left.units[first + row];
        store(outputs + (first + row) * output_step + v * kWordLanes,
              __builtin_convertvector(Ints(totals[row][v]), Floats) * units + load<Floats>(biases + v * kWordLanes));
      }
  }
}

}  // namespace
}  // namespace srparse
