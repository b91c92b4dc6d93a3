// Builds and checks the weight tables that the kernels read.
#pragma once

#include <span>

#include "aligned.h"
#include "kernels/kernels.h"

namespace srparse {

constexpr int row_width(int actions) { return (actions + kLineLanes - 1) / kLineLanes * kLineLanes; }
constexpr uint32_t pack_entry(uint32_t action, int weight) { return action | static_cast<uint32_t>(weight) << 16; }
constexpr uint32_t entry_action(uint32_t entry) { return entry & 0xFFFF; }
constexpr int entry_weight(uint32_t entry) { return static_cast<int16_t>(entry >> 16); }

// Views stored arrays, or throws if the kernels could read outside them.
WeightsView checked_weights(std::span<const uint32_t> buckets, std::span<const uint32_t> pool, uint32_t homes,
                            int actions);

struct WeightTable {
  WeightTable(int actions, uint32_t home_count);

  WeightsView view() const { return {buckets.data(), homes, pool.data(), width}; }
  // The slot (bucket * kBucketSlots + index) that holds the key, or the empty one where it belongs.
  size_t find(Key key) const;
  uint32_t& row(size_t slot) { return buckets[slot / kBucketSlots].rows[slot % kBucketSlots]; }
  void insert(size_t slot, Key key, uint32_t new_row);
  // Both return an offset in the pool.
  uint32_t allocate_sparse(uint32_t entries);
  uint32_t allocate_dense();
  int16_t dense_weight(uint32_t offset, uint32_t action) const;
  void set_dense_weight(uint32_t offset, uint32_t action, int weight);

  int width;
  uint32_t homes;
  Aligned<Bucket> buckets;
  Aligned<uint32_t> pool;
};

}  // namespace srparse
