// The few vector operations that the compiler's generic vectors do not cover.
#pragma once

#include <cstring>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include "kernels/kernels.h"

namespace srparse {
namespace {

#if defined(__AVX512BW__)
constexpr int kVectorBytes = 64;
#elif defined(__AVX2__)
constexpr int kVectorBytes = 32;
#else
constexpr int kVectorBytes = 16;
#endif
constexpr int kLanes = kVectorBytes / 2;
constexpr int kLineVectors = kLineLanes / kLanes;

using Scores = int16_t __attribute__((vector_size(kVectorBytes)));
using Sums = uint16_t __attribute__((vector_size(kVectorBytes)));  // unsigned, so that overflow is defined
using Words = uint32_t __attribute__((vector_size(kVectorBytes)));
using Ints = int32_t __attribute__((vector_size(kVectorBytes)));

template <class Vector>
inline Vector load(const void* from) {
  Vector vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class Vector>
inline void store(void* to, const Vector& vector) {
  std::memcpy(to, &vector, sizeof vector);
}

// Compilers like to turn this into a branch, which the cache's hits and misses would defeat.
inline uint64_t smaller(uint64_t a, uint64_t b) {
#if defined(__x86_64__)
  asm("cmp %1, %0; cmova %1, %0" : "+r"(a) : "r"(b) : "cc");
  return a;
#else
  return a < b ? a : b;
#endif
}

inline uint64_t lowest_bit(uint64_t bits) { return static_cast<uint64_t>(__builtin_ctzll(bits)); }

inline Scores broadcast(int value) { return Scores{} + static_cast<int16_t>(value); }
inline Scores lane_max(Scores a, Scores b) { return a > b ? a : b; }

inline Scores saturating_add(Scores a, Scores b) {
#if defined(__AVX512BW__)
  return Scores(_mm512_adds_epi16(__m512i(a), __m512i(b)));
#elif defined(__AVX2__)
  return Scores(_mm256_adds_epi16(__m256i(a), __m256i(b)));
#else
  for (int i = 0; i < kLanes; ++i) {
    int sum = a[i] + b[i];
    a[i] = static_cast<int16_t>(sum < INT16_MIN ? INT16_MIN : sum > INT16_MAX ? INT16_MAX : sum);
  }
  return a;
#endif
}

// The bits of a line that belong to its v-th vector.
inline uint32_t lane_bits(const uint32_t* line, int v) {
  if constexpr (kLanes == 16) return load<uint16_t>(reinterpret_cast<const char*>(line) + 2 * v);
  return *line >> (v * kLanes);
}

// Lanes whose bit is clear become INT16_MIN.
inline Scores keep_lanes(Scores scores, uint32_t bits) {
#if defined(__AVX512BW__)
  return Scores(_mm512_mask_mov_epi16(__m512i(broadcast(INT16_MIN)), bits, __m512i(scores)));
#else
  Sums each;
  for (int i = 0; i < kLanes; ++i) each[i] = static_cast<uint16_t>(1u << i);
  return (each & static_cast<uint16_t>(bits)) == 0 ? broadcast(INT16_MIN) : scores;
#endif
}

// A bit for each of a line's lanes that exceeds `floor`.
inline uint32_t line_above(const int16_t* line, Scores floor) {
#if defined(__AVX512BW__)
  return _mm512_cmpgt_epi16_mask(load<__m512i>(line), __m512i(floor));
#elif defined(__AVX2__)
  __m256i packed = _mm256_packs_epi16(__m256i(load<Scores>(line) > floor), __m256i(load<Scores>(line + 16) > floor));
  return static_cast<uint32_t>(_mm256_movemask_epi8(_mm256_permute4x64_epi64(packed, 0xD8)));
#else
  uint32_t bits = 0;
  for (int i = 0; i < kLineLanes; ++i) bits |= uint32_t{line[i] > floor[0]} << i;
  return bits;
#endif
}

inline int max_of_lanes(Scores scores) {
#if defined(__AVX2__)
  using Half = int16_t __attribute__((vector_size(16)));
  Half parts[kVectorBytes / 16];
  store(parts, scores);
  Half best = parts[0];
  for (Half part : parts) best = part > best ? part : best;
  // The instruction finds an unsigned minimum; flipping the low 15 bits reverses the order.
  return static_cast<int16_t>(_mm_cvtsi128_si32(_mm_minpos_epu16(__m128i(best ^ INT16_MAX))) ^ INT16_MAX);
#else
  int best = INT16_MIN;
  for (int i = 0; i < kLanes; ++i) best = scores[i] > best ? scores[i] : best;
  return best;
#endif
}

// The sum of lanes that each hold minus a count.
inline int count_of_lanes(Scores negated) {
  using Pair = uint64_t __attribute__((vector_size(16)));
  Pair parts[kVectorBytes / 16], all{};
  store(parts, -negated);
  for (Pair part : parts) all += part;
  const uint64_t quad = all[0] + all[1], pair = (quad & 0xFFFF0000FFFF) + (quad >> 16 & 0xFFFF0000FFFF);
  return static_cast<int>((pair + (pair >> 32)) & UINT32_MAX);
}

inline uint32_t sum_of_lanes(Words words) {
  using Quad = uint32_t __attribute__((vector_size(16)));
  Quad parts[kVectorBytes / 16], all{};
  store(parts, words);
  for (Quad part : parts) all += part;
  return all[0] + all[1] + all[2] + all[3];
}

inline uint32_t or_of_lanes(Words words) {
  using Pair = uint64_t __attribute__((vector_size(16)));
  Pair parts[kVectorBytes / 16], all{};
  store(parts, words);
  for (Pair part : parts) all |= part;
  const uint64_t halves = all[0] | all[1];
  return static_cast<uint32_t>(halves | halves >> 32);
}

// A bit for each slot that holds the fingerprint.
inline uint32_t matching_slots(const Bucket& bucket, uint32_t fingerprint) {
#if defined(__AVX2__)
  __m256i equal = _mm256_cmpeq_epi32(load<__m256i>(bucket.fingerprints), _mm256_set1_epi32(int(fingerprint)));
  return static_cast<uint32_t>(_mm256_movemask_ps(_mm256_castsi256_ps(equal)));
#else
  uint32_t bits = 0;
  for (int i = 0; i < kBucketSlots; ++i) bits |= uint32_t{bucket.fingerprints[i] == fingerprint} << i;
  return bits;
#endif
}

// Calls `run<Width>()` with the row width if it is a common one, so that loops unroll; else with 0.
template <class Run>
inline auto with_width(int width, Run&& run) {
  switch (width) {
    case 32: return run.template operator()<32>();
    case 64: return run.template operator()<64>();
    case 96: return run.template operator()<96>();
    case 128: return run.template operator()<128>();
    default: return run.template operator()<0>();
  }
}

}  // namespace
}  // namespace srparse
