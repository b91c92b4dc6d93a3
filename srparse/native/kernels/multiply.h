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

// Adds the products of the next four inputs of each row, in a matrix of `size` inputs.
template <int Rows, int Vectors>
[[gnu::always_inline]] inline void add_quad(Partial (&partials)[Rows][Vectors], const int8_t* weights, const uint8_t* inputs, size_t size) {
  Words quad_weights[Vectors];
#pragma GCC unroll 8
  for (int v = 0; v < Vectors; ++v)
    quad_weights[v] = in_register(load<Words>(weights + v / kBlockVectors * kBlock * size + v % kBlockVectors * kVectorBytes));
#pragma GCC unroll 8
  for (int row = 0; row < Rows; ++row) {
    const Words four_inputs = Words{} + load<uint32_t>(inputs + row * size);
#pragma GCC unroll 8
    for (int v = 0; v < Vectors; ++v) partials[row][v] = add_products(partials[row][v], quad_weights[v], four_inputs);
  }
}

// Adds the products of all the inputs of each row.
template <int Rows, int Vectors>
[[gnu::always_inline]] inline void add_all(Words (&totals)[Rows][Vectors], const int8_t* weights, const uint8_t* inputs, size_t size) {
#if defined(__AVX512VNNI__)
  // These sums need no widening. A wide tile does enough for one quad: unrolled, it would spill them.
#pragma GCC unroll 1
  for (const uint8_t* end = inputs + size; inputs < end; inputs += 4, weights += 4 * kBlock) add_quad(totals, weights, inputs, size);
#else
  for (size_t left = size; left;) {
    Partial partials[Rows][Vectors] = {};
    // A run is whole blocks of inputs, and a block is four quads.
    for (int run = 0; left && run < kRunInputs; run += kBlock, left -= kBlock)
#pragma GCC unroll 4
      for (int quad = 0; quad < kBlock / 4; ++quad, inputs += 4, weights += 4 * kBlock) add_quad(partials, weights, inputs, size);
#pragma GCC unroll 8
    for (int row = 0; row < Rows; ++row)
#pragma GCC unroll 4
      for (int v = 0; v < Vectors; ++v) totals[row][v] += widened(partials[row][v]);
  }
#endif
}

// The `Blocks` blocks of outputs that start at `first`, for `Rows` rows.
template <int Rows, int Blocks>
[[gnu::always_inline]] inline void multiply_tile(const Matrix& matrix, int first, const uint8_t* inputs, int16_t* outputs) {
  constexpr int kVectors = Blocks * kBlockVectors;
  Words totals[Rows][kVectors] = {};
  add_all(totals, matrix.weights + size_t(first) * matrix.inputs, inputs, matrix.inputs);
#pragma GCC unroll 8
  for (int v = 0; v < kVectors; ++v) {
    const int output = first + v * kWordLanes;
    const Words multipliers = load<Words>(matrix.multipliers + output), biases = load<Words>(matrix.biases + output);
#pragma GCC unroll 8
    for (int row = 0; row < Rows; ++row)
      store_saturated(outputs + row * matrix.outputs + output, Ints(totals[row][v] * multipliers + biases) >> kMultiplierBits);
  }
}

// The outputs from `first` on, in tiles of `Blocks` blocks and then in narrower ones. `rows` is a multiple of `Rows`.
template <int Rows, int Blocks>
inline void multiply_tiles(const Matrix& shared, int first, const uint8_t* inputs, size_t rows, int16_t* outputs) {
  const Matrix matrix = shared;  // a copy cannot be changed by the stores, so it stays in registers
  for (; first + Blocks * kBlock <= matrix.outputs; first += Blocks * kBlock)
    for (size_t row = 0; row < rows; row += Rows)
      multiply_tile<Rows, Blocks>(matrix, first, inputs + row * matrix.inputs, outputs + row * matrix.outputs);
  if constexpr (Blocks > 1)
    if (first < matrix.outputs) multiply_tiles<Rows, Blocks / 2>(matrix, first, inputs, rows, outputs);
}

// Whole tiles of `Rows` rows, and then the remaining rows in lower tiles.
template <int Rows>
inline void multiply_rows(const Matrix& matrix, const uint8_t* inputs, int rows, int16_t* outputs) {
  const size_t tiled = rows - rows % Rows;
  if (tiled) multiply_tiles<Rows, tile_blocks(Rows)>(matrix, 0, inputs, tiled, outputs);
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
