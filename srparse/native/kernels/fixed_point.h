// Arithmetic on vectors of 16-bit fixed-point numbers, and the smooth functions that the network needs.
#pragma once

#include "kernels/simd.h"

#if defined(__ARM_NEON)
#include <arm_neon.h>
#endif

namespace srparse {
namespace {

using Fixed = Scores;
using FixedBytes = uint8_t __attribute__((vector_size(kLanes)));
using FixedSignedBytes = int8_t __attribute__((vector_size(kLanes)));
using FixedWide = int32_t __attribute__((vector_size(4 * kLanes)));

constexpr int16_t kOne = INT16_MAX;  // as near as Q15 comes

inline Fixed all(int value) { return Fixed{} + static_cast<int16_t>(value); }
inline Fixed least(Fixed a, Fixed b) { return a < b ? a : b; }
inline Fixed most(Fixed a, Fixed b) { return a > b ? a : b; }
inline Fixed clamped(Fixed x, int low, int high) { return least(most(x, all(low)), all(high)); }

// The rounded product with a Q15 fraction, which must not be -1.
inline Fixed times(Fixed x, Fixed fraction) {
#if defined(__AVX512BW__)
  return Fixed(_mm512_mulhrs_epi16(__m512i(x), __m512i(fraction)));
#elif defined(__AVX2__)
  return Fixed(_mm256_mulhrs_epi16(__m256i(x), __m256i(fraction)));
#elif defined(__ARM_NEON)
  return Fixed(vqrdmulhq_s16(int16x8_t(x), int16x8_t(fraction)));
#else
  const FixedWide product = __builtin_convertvector(x, FixedWide) * __builtin_convertvector(fraction, FixedWide);
  return __builtin_convertvector((product + (1 << 14)) >> 15, Fixed);
#endif
}

// The sum, held within the range.
inline Fixed plus(Fixed a, Fixed b) {
#if defined(__AVX512BW__)
  return Fixed(_mm512_adds_epi16(__m512i(a), __m512i(b)));
#elif defined(__AVX2__)
  return Fixed(_mm256_adds_epi16(__m256i(a), __m256i(b)));
#elif defined(__ARM_NEON)
  return Fixed(vqaddq_s16(int16x8_t(a), int16x8_t(b)));
#else
  const Fixed lowest = INT16_MIN - least(a, Fixed{}), highest = INT16_MAX - most(a, Fixed{});
  return a + least(most(b, lowest), highest);
#endif
}

inline Fixed load_bytes(const int8_t* from) {
#if defined(__AVX512BW__)
  return Fixed(_mm512_cvtepi8_epi16(load<__m256i>(from)));
#elif defined(__AVX2__)
  return Fixed(_mm256_cvtepi8_epi16(load<__m128i>(from)));
#else
  return __builtin_convertvector(load<FixedSignedBytes>(from), Fixed);
#endif
}

// The values must lie from 0 to 127.
inline void store_bytes(uint8_t* to, Fixed values) {
#if defined(__AVX2__) && !defined(__AVX512BW__)
  store(to, _mm_packus_epi16(_mm256_castsi256_si128(__m256i(values)), _mm256_extracti128_si256(__m256i(values), 1)));
#else
  store(to, __builtin_convertvector(values, FixedBytes));
#endif
}

// The lanes of the next vector that lie within an array, of which `left` numbers remain. That is a whole number of
// blocks, so only a vector of two blocks can reach past the end.
class Within {
 public:
#if defined(__AVX512BW__)
  explicit Within(int left) : lanes_(left < kLanes ? 0xFFFF : 0xFFFFFFFF) {}
  Fixed read(const int16_t* from) const { return Fixed(_mm512_maskz_loadu_epi16(lanes_, from)); }
  void write(int16_t* to, Fixed values) const { _mm512_mask_storeu_epi16(to, lanes_, __m512i(values)); }
  void write(uint8_t* to, Fixed values) const { _mm256_mask_storeu_epi8(to, lanes_, __m256i(__builtin_convertvector(values, FixedBytes))); }

 private:
  __mmask32 lanes_;
#else
  explicit Within(int) {}
  Fixed read(const int16_t* from) const { return load<Fixed>(from); }
  void write(int16_t* to, Fixed values) const { store(to, values); }
  void write(uint8_t* to, Fixed values) const { store_bytes(to, values); }
#endif
};

// tanh in Q15, within 0.004. With v = (1 - |x| / 4)^4 and w = 1 - v, it is close to w + 0.508 v w^2.
template <int FractionBits>
inline Fixed tanh_of(Fixed x) {
  constexpr int kFour = (4 << FractionBits) - 1, kCorrection = 16646;
  x = clamped(x, -kFour, kFour);
  Fixed v = kOne - (most(x, -x) << (13 - FractionBits));
  v = times(v, v);
  v = times(v, v);
  const Fixed w = kOne - v, size = plus(w, times(times(w, w), times(v, all(kCorrection))));
  return x < 0 ? -size : size;
}

// The logistic function of a Q8 number, in Q15. It is (1 + tanh(x / 2)) / 2.
inline Fixed sigmoid_of(Fixed x) { return (tanh_of<9>(x) >> 1) + (1 << 14); }

// exp(x) in Q15, for a Q8 number of at most 0. It is exp(x / 32), by its series, squared five times.
inline Fixed exp_of(Fixed x) {
  const Fixed small = most(x, all(-8191)) * 4;
  Fixed power = kOne + small + (times(small, small) >> 1);
  for (int i = 0; i < 5; ++i) power = times(power, power);
  return power;
}

// The logarithm, in Q8, of a Q15 number of about 1 or more. A cubic gives that of the mantissa within 0.001.
inline int log_of(uint32_t x) {
  if (x < 1u << 15) return 0;
  const int exponent = 16 - __builtin_clz(x), rest = static_cast<int>(x >> exponent) - (1 << 15);
  constexpr int kLogTwo = 22713, kLinear = 32326, kSquare = -13425, kCube = 3811;
  const int of_mantissa = rest * (kLinear + (rest * (kSquare + (rest * kCube >> 15)) >> 15)) >> 15;
  return (exponent * kLogTwo + of_mantissa + 64) >> 7;
}

}  // namespace
}  // namespace srparse
