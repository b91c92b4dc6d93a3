// Sums of products of bytes, in each instruction set's fastest way. Each 32-bit lane of a vector works on one output.
#pragma once

#include "kernels/simd.h"

#if defined(__ARM_FEATURE_DOTPROD)
#include <arm_neon.h>
#endif

namespace srparse {
namespace {

// Left alone, GCC reorders the sums and loads each weight anew for each row.
template <class Vector>
inline Vector in_register(Vector vector) {
#if defined(__AVX2__)
  asm("" : "+v"(vector));
#endif
  return vector;
}

// `add_products` multiplies each lane's four weights by the four inputs, and adds them to the lane's partial sum.
// `widened` gives a partial sum as one 32-bit number. `kTileRows` rows' sums fit in the registers together,
// for as many blocks of outputs as `tile_blocks` gives.
#if defined(__AVX512VNNI__)

// A product takes four cycles and two can start in each, so even one row needs eight sums under way.
constexpr int kTileRows = 6;
constexpr int tile_blocks(int rows) { return rows <= 2 ? 8 : 4; }
using Partial = Words;
inline Partial add_products(Partial partial, Words weights, Words inputs) {
  // With the intrinsic, GCC copies each sum to another register and back.
  asm("vpdpbusd %2, %1, %0" : "+v"(partial) : "v"(inputs), "v"(weights));
  return partial;
}
inline Words widened(Partial partial) { return partial; }

#elif defined(__AVX512BW__)

constexpr int kTileRows = 8;
using Partial = Sums;
inline Partial add_products(Partial partial, Words weights, Words inputs) {
  return in_register(partial + Sums(_mm512_maddubs_epi16(__m512i(inputs), __m512i(weights))));
}
inline Words widened(Partial partial) { return Words(_mm512_madd_epi16(__m512i(partial), __m512i(broadcast(1)))); }

#elif defined(__AVX2__)

constexpr int kTileRows = 4;
using Partial = Sums;
inline Partial add_products(Partial partial, Words weights, Words inputs) {
  return in_register(partial + Sums(_mm256_maddubs_epi16(__m256i(inputs), __m256i(weights))));
}
inline Words widened(Partial partial) { return Words(_mm256_madd_epi16(__m256i(partial), __m256i(broadcast(1)))); }

#elif defined(__ARM_FEATURE_DOTPROD)

constexpr int kTileRows = 4;
using Partial = int32x4_t;
inline Partial add_products(Partial partial, Words weights, Words inputs) {
  return vdotq_s32(partial, int8x16_t(weights), int8x16_t(inputs));
}
inline Words widened(Partial partial) { return Words(partial); }

#else

constexpr int kTileRows = 2;
using Partial = Sums;
inline Partial add_products(Partial partial, Words weights, Words inputs) {
  const Sums even_weights = Sums(Scores(Sums(weights) << 8) >> 8), odd_weights = Sums(Scores(weights) >> 8);
  return partial + even_weights * (Sums(inputs) & 0xFF) + odd_weights * (Sums(inputs) >> 8);
}
inline Words widened(Partial partial) { return Words((Ints(Words(partial) << 16) >> 16) + (Ints(partial) >> 16)); }

#endif

#if !defined(__AVX512VNNI__)
constexpr int tile_blocks(int) { return 1; }
#endif

constexpr int kWordLanes = kVectorBytes / 4, kBlockVectors = kBlock / kWordLanes;

}  // namespace
}  // namespace srparse
