// Hashes that stored models and tables depend on. `lexdeps/keys.py` holds the NumPy twins.
#pragma once

#include <cstddef>
#include <cstdint>

namespace srparse {

constexpr uint64_t kFnvBasis = 0xCBF29CE484222325;

// The finaliser of SplitMix64.
static inline uint64_t mix(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

static inline uint64_t fnv_step(uint64_t hash, uint64_t value) { return (hash ^ value) * 0x100000001B3; }

static inline uint64_t word_hash(const char* bytes, size_t size) {
  uint64_t hash = kFnvBasis;
  for (size_t i = 0; i < size; ++i) hash = fnv_step(hash, static_cast<uint8_t>(bytes[i]));
  return mix(hash);
}

// A bigram has kNoMiddle between its words; the trigram's NONE hashes to 0.
constexpr uint64_t kNoMiddle = 1;

static inline uint64_t record_key(uint64_t first, uint64_t middle, uint64_t last) {
  return mix(first * 0x9E3779B97F4A7C15 + middle * 0xC2B2AE3D27D4EB4F + last * 0x165667B19E3779F9);
}

// Spreads a 32-bit hash over [0, size) without a division.
static inline uint32_t scale_down(uint32_t hash, uint32_t size) {
  return static_cast<uint32_t>((uint64_t{hash} * size) >> 32);
}

}  // namespace srparse
