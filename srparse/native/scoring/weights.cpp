#include "scoring/weights.h"

#include <cstring>
#include <stdexcept>

#include "hash.h"

namespace srparse {
namespace {

constexpr size_t kBucketWords = sizeof(Bucket) / sizeof(uint32_t);
constexpr uint32_t kLineWords = kLineLanes / 2;

void require(bool sound) {
  if (!sound) throw std::invalid_argument("its weight table is damaged");
}

}  // namespace

WeightsView checked_weights(std::span<const uint32_t> buckets, std::span<const uint32_t> pool, uint32_t homes,
                            int actions) {
  require(actions > 0 && actions <= INT16_MAX && homes > 0 && buckets.size() <= UINT32_MAX / 4 && pool.size() >= kMaxSparse);
  require(buckets.size() % kBucketWords == 0 && buckets.size() / kBucketWords > homes && buckets.back() == 0);
  const WeightsView view{reinterpret_cast<const Bucket*>(buckets.data()), homes, pool.data(), row_width(actions)};
  for (const Bucket& bucket : std::span(view.buckets, buckets.size() / kBucketWords)) {
    require((bucket.rows[kBucketSlots] | kOverflow) == kOverflow);
    for (uint32_t row : std::span(bucket.rows, kBucketSlots)) {
      const uint32_t offset = row_offset(row), size = row_size(row);
      if (row == dense_row(offset)) {
        require(offset + size_t(view.width / 2) <= pool.size());
      } else if (row) {
        require(row == sparse_row(offset, size) && size <= kMaxSparse && offset + kMaxSparse <= pool.size());
        for (uint32_t entry : pool.subspan(offset, size)) require(entry_action(entry) < static_cast<uint32_t>(actions));
      }
    }
  }
  return view;
}

WeightTable::WeightTable(int actions, uint32_t home_count)
    : width(row_width(actions)), homes(home_count), buckets(home_count + 1), pool(kMaxSparse) {}

size_t WeightTable::find(Key key) const {
  for (size_t slot = size_t{scale_down(key.home, homes)} * kBucketSlots;; ++slot) {
    const Bucket& bucket = buckets[slot / kBucketSlots];
    if (!bucket.rows[slot % kBucketSlots] || bucket.fingerprints[slot % kBucketSlots] == key.fingerprint) return slot;
  }
}

void WeightTable::insert(size_t slot, Key key, uint32_t new_row) {
  buckets[slot / kBucketSlots].fingerprints[slot % kBucketSlots] = key.fingerprint;
  row(slot) = new_row;
  for (size_t full = scale_down(key.home, homes); full < slot / kBucketSlots; ++full) buckets[full].rows[kBucketSlots] = kOverflow;
  if (slot + 1 == buckets.size() * kBucketSlots) buckets.emplace_back();
}

uint32_t WeightTable::allocate_sparse(uint32_t entries) {
  const size_t offset = pool.size() - kMaxSparse;
  if ((offset + entries) >> (32 - kOffsetShift)) throw std::length_error("too many weights: raise min_updates");
  pool.resize(pool.size() + entries);
  return static_cast<uint32_t>(offset);
}

uint32_t WeightTable::allocate_dense() {
  allocate_sparse(static_cast<uint32_t>((kLineWords - (pool.size() - kMaxSparse) % kLineWords) % kLineWords));
  return allocate_sparse(static_cast<uint32_t>(width / 2));
}

int16_t WeightTable::dense_weight(uint32_t offset, uint32_t action) const {
  int16_t weight;
  std::memcpy(&weight, reinterpret_cast<const char*>(&pool[offset]) + 2 * action, sizeof weight);
  return weight;
}

void WeightTable::set_dense_weight(uint32_t offset, uint32_t action, int weight) {
  const auto narrow = static_cast<int16_t>(weight);
  std::memcpy(reinterpret_cast<char*>(&pool[offset]) + 2 * action, &narrow, sizeof narrow);
}

}  // namespace srparse
