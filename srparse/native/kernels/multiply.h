// The network's matrices of 8-bit weights, times vectors of 7-bit inputs.
#pragma once

#include "kernels/byte_products.h"

namespace srparse {
namespace {

inline void store_saturated(int16_t* to, Ints values) {
#if defined(__AVX512BW__)
  _mm512_mask_cvtsepi32_storeu_epi16(to, 0xFFFF, __m512i(values));
#elif defined(__AVX2__)
  store(to, _mm_packs_epi32(_mm256_castsi256_si128(__m256i(values)), _mm256_extracti128_si256(__m256i(values), 1)));
#else
  using Narrow = int16_t __attribute__((vector_size(kVectorBytes / 2)));
  values = values < INT16_MIN ? INT16_MIN : values;
  store(to, __builtin_convertvector(values > INT16_MAX ? INT16_MAX : values, Narrow));
#endif
}

// The block of outputs that starts at `first`, for `Rows` rows.
template <int Rows>
[[gnu::always_inline]] inline void multiply_tile(const Matrix& matrix, int first, const uint8_t* inputs, int16_t* outputs) {
  const size_t size = matrix.inputs;
  const int8_t* weights = matrix.weights + first * size;
  Words totals[Rows][kBlockVectors] = {};
  for (size_t left = size; left;) {
    Partial partials[Rows][kBlockVectors] = {};
    // A run is whole blocks of inputs, and a block is four quads.
    for (int run = 0; left && run < kRunInputs; run += kBlock, left -= kBlock) {
#pragma GCC unroll 4
      for (int quad = 0; quad < kBlock / 4; ++quad, inputs += 4) {
        Words quad_weights[kBlockVectors];
#pragma GCC unroll 4
        for (int v = 0; v < kBlockVectors; ++v, weights += kVectorBytes) quad_weights[v] = in_register(load<Words>(weights));
#pragma GCC unroll 8
        for (int row = 0; row < Rows; ++row) {
          const Words four_inputs = Words{} + load<uint32_t>(inputs + row * size);
#pragma GCC unroll 4
          for (int v = 0; v < kBlockVectors; ++v) partials[row][v] = add_products(partials[row][v], quad_weights[v], four_inputs);
        }
      }
    }
#pragma GCC unroll 8
    for (int row = 0; row < Rows; ++row)
#pragma GCC unroll 4
      for (int v = 0; v < kBlockVectors; ++v) totals[row][v] += widened(partials[row][v]);
  }
#pragma GCC unroll 4
  for (int v = 0; v < kBlockVectors; ++v) {
    const int output = first + v * kWordLanes;
    const Words multipliers = load<Words>(matrix.multipliers + output), biases = load<Words>(matrix.biases + output);
#pragma GCC unroll 8
    for (int row = 0; row < Rows; ++row)
      store_saturated(outputs + row * matrix.outputs + output, Ints(totals[row][v] * multipliers + biases) >> kMultiplierBits);
  }
}

// Whole tiles of `Rows` rows, and then the remaining rows in smaller tiles.
template <int Rows>
inline void multiply_rows(const Matrix& shared, const uint8_t* inputs, int rows, int16_t* outputs) {
  const Matrix matrix = shared;  // a copy cannot be changed by the stores, so it stays in registers
  const size_t tiled = rows - rows % Rows;
  for (int first = 0; tiled && first < matrix.outputs; first += kBlock)
    for (size_t row = 0; row < tiled; row += Rows)
      multiply_tile<Rows>(matrix, first, inputs + row * matrix.inputs, outputs + row * matrix.outputs);
  if constexpr (Rows > 1)
    if (rows % Rows) multiply_rows<Rows - 1>(matrix, inputs + tiled * matrix.inputs, rows % Rows, outputs + tiled * matrix.outputs);
}

void multiply(const Matrix& matrix, const uint8_t* inputs, int rows, int16_t* outputs) {
  // So many rows of inputs stay in the first-level cache while the weights pass by.
  constexpr int kCachedRows = 48;
  for (int row = 0; row < rows; row += kCachedRows)
    multiply_rows<kTileRows>(matrix, inputs + size_t(row) * matrix.inputs, rows - row < kCachedRows ? rows - row : kCachedRows,
                             outputs + size_t(row) * matrix.outputs);
}

}  // namespace
}  // namespace srparse
