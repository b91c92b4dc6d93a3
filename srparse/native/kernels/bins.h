// Looks a record up in the dependency tables' hash table, which `lexdeps/bins.py` lays out.
#pragma once

#include "hash.h"
#include "kernels/simd.h"

namespace srparse {
namespace {

// The kBinsWindow slots where a record may be.
inline const uint32_t* bins_window(BinsView bins, uint64_t key) {
  return bins.slots + scale_down(static_cast<uint32_t>(key >> 32), bins.homes);
}

// The record's bin in each direction, as two bits each. 0 is none.
inline uint32_t find_bins(BinsView bins, uint64_t key) {
  const uint32_t* window = bins_window(bins, key);
  const uint32_t fingerprint = static_cast<uint32_t>(key) << 4;
  Words matches{};
  for (uint32_t at = 0; at < kBinsWindow; at += kVectorBytes / 4) {
    const Words difference = load<Words>(window + at) ^ fingerprint;
    matches |= difference & Words((difference >> 4) == 0);
  }
  return or_of_lanes(matches);
}

}  // namespace
}  // namespace srparse
