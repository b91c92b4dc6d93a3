#include "scoring/perceptron.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "hash.h"

namespace srparse {
namespace {

constexpr uint32_t kFirstHomes = 1 << 10;
constexpr int64_t kUpdatesMask = 0xFFFF;
constexpr uint32_t kSightings = 1 << 24;
// Features a bucket. Past this, probes would often have to read a second bucket.
constexpr double kLoad = 3.5;
// Scores stay far from the ends of int16 even when a tiny treebank leaves all weights small.
constexpr double kMaxScale = 16;

}  // namespace

Perceptron::Perceptron(int actions, int weight_limit, int min_updates, int first_step, double patience)
    : table(actions, kFirstHomes),
      homes_of(table.buckets.size() * kBucketSlots),
      sightings(min_updates > 1 ? kSightings : 1),
      actions_(actions),
      weight_limit_(weight_limit),
      min_updates_(min_updates) {
  do steps_.push_back(static_cast<uint8_t>(std::lround(first_step / std::sqrt(1 + static_cast<double>(steps_.size()) / patience))));
  while (steps_.back() > 1 && steps_.size() < kUpdatesMask);
}

void Perceptron::update(std::span<const Update> updates) {
  constexpr size_t kAhead = 12;
  bool refused = false;
  for (size_t i = 0; i < updates.size(); ++i) {
    if (i + kAhead < updates.size()) {
      const uint32_t home = updates[i + kAhead].key.home;
      __builtin_prefetch(&table.buckets[scale_down(home, table.homes)]);
      __builtin_prefetch(&sightings[scale_down(home, static_cast<uint32_t>(sightings.size()))]);
    }
    // A feature is sighted once an example, however many of its actions change.
    if (refused && updates[i].key.fingerprint == updates[i - 1].key.fingerprint) continue;
    refused = !apply(updates[i]);
  }
}

bool Perceptron::apply(const Update& update) {
  const size_t slot = table.find(update.key);
  if (!table.row(slot)) {
    if (min_updates_ > 1) {
      uint8_t& seen = sightings[scale_down(update.key.home, kSightings)];
      if (++seen < min_updates_) return false;
      seen = 0;
    }
    const uint32_t offset = table.allocate_sparse(2);
    table.pool[offset] = pack_entry(update.action, 0);
    table.insert(slot, update.key, sparse_row(offset, 1));
    homes_of.resize(table.buckets.size() * kBucketSlots);
    homes_of[slot] = update.key.home;
    ++features;
  }

  uint32_t& row = table.row(slot);
  uint32_t entry = 0;
  if (row & kSparse) {
    const uint32_t size = row_size(row);
    while (entry < size && entry_action(table.pool[row_offset(row) + entry]) != update.action) ++entry;
    if (entry == size) {
      row = widen(row);
      if (row & kSparse) table.pool[row_offset(row) + entry] = pack_entry(update.action, 0);
    }
  }
  // In a sparse row the weight is the second int16 of its entry.
  const uint32_t offset = row_offset(row), lane = row & kDense ? update.action : 2 * entry + 1;
  const int before = table.dense_weight(offset, lane);
  totals.resize(2 * table.pool.size());
  int64_t& total = totals[2 * size_t{offset} + lane];
  const size_t earlier = std::min<size_t>(total & kUpdatesMask, steps_.size() - 1);
  const int after = std::clamp(before + update.change * std::max<int>(steps_[earlier], 1), -weight_limit_, weight_limit_);
  table.set_dense_weight(offset, lane, after);
  total += ticks * (after - before) * (kUpdatesMask + 1) + (earlier + 1 < steps_.size());

  if (static_cast<double>(features) > kLoad * table.homes) grow();
  return true;
}

// Makes room for one more entry. Sparse rows have room for a power of two.
uint32_t Perceptron::widen(uint32_t row) {
  const uint32_t size = row_size(row), old = row_offset(row);
  if (size == 1 || !std::has_single_bit(size)) return sparse_row(old, size + 1);
  const bool dense = size == kMaxSparse;
  const uint32_t offset = dense ? table.allocate_dense() : table.allocate_sparse(2 * size);
  totals.resize(2 * table.pool.size());
  for (uint32_t i = 0; i < size; ++i) {
    const uint32_t entry = table.pool[old + i], lane = dense ? entry_action(entry) : 2 * i + 1;
    if (!dense) table.pool[offset + i] = entry;
    table.set_dense_weight(offset, lane, entry_weight(entry));
    totals[2 * size_t{offset} + lane] = totals[2 * size_t{old + i} + 1];
  }
  return dense ? dense_row(offset) : sparse_row(offset, size + 1);
}

void Perceptron::grow() {
  WeightTable larger(actions_, 2 * table.homes);
  Aligned<uint32_t> homes(larger.buckets.size() * kBucketSlots);
  for (size_t slot = 0; slot < homes_of.size(); ++slot) {
    if (!table.row(slot)) continue;
    const Key key{homes_of[slot], table.buckets[slot / kBucketSlots].fingerprints[slot % kBucketSlots]};
    const size_t moved = larger.find(key);
    larger.insert(moved, key, table.row(slot));
    homes.resize(larger.buckets.size() * kBucketSlots);
    homes[moved] = key.home;
  }
  larger.pool = std::move(table.pool);
  table = std::move(larger);
  homes_of = std::move(homes);
}

template <class Visit>
void Perceptron::for_each_weight(uint32_t row, double prune, Visit&& visit) const {
  const uint32_t offset = row_offset(row), size = row_size(row);
  const double per_tick = 1.0 / static_cast<double>(std::max<int64_t>(ticks, 1));
  const bool dense = row & kDense;
  for (uint32_t i = 0; i < (dense ? static_cast<uint32_t>(actions_) : size); ++i) {
    const uint32_t lane = dense ? i : 2 * i + 1;
    const int64_t total = totals[2 * size_t{offset} + lane];
    const double weight = table.dense_weight(offset, lane) - static_cast<double>(total >> 16) * per_tick;
    if (weight * weight * static_cast<double>(1 + (total & kUpdatesMask)) >= prune * prune)
      visit(dense ? i : entry_action(table.pool[offset + i]), weight);
  }
}

Averaged Perceptron::average(double prune) const {
  struct Kept {
    Key key;
    uint32_t row;
    float mass;
  };
  std::vector<Kept> kept;
  double largest = 0;
  for (size_t slot = 0; slot < homes_of.size(); ++slot) {
    const Bucket& bucket = table.buckets[slot / kBucketSlots];
    const uint32_t row = bucket.rows[slot % kBucketSlots];
    double mass = 0;
    for_each_weight(row, prune, [&](uint32_t, double weight) {
      largest = std::max(largest, std::abs(weight));
      mass += std::abs(weight);
    });
    if (mass > 0) kept.push_back({{homes_of[slot], bucket.fingerprints[slot % kBucketSlots]}, row, float(mass)});
  }
  // Heavy rows are the frequent ones: first in, they share cache lines and never overflow a bucket.
  std::stable_sort(kept.begin(), kept.end(), [](const Kept& a, const Kept& b) { return a.mass > b.mass; });

  Averaged result{WeightTable(actions_, static_cast<uint32_t>(static_cast<double>(kept.size()) / kLoad + 1)),
                  largest > 0 ? std::min(weight_limit_ / largest, kMaxScale) : 1, 0};
  WeightTable& out = result.table;
  std::vector<uint32_t> entries;
  for (const bool dense_pass : {true, false}) {
    for (const Kept& feature : kept) {
      if (dense_pass && (feature.row & kSparse)) continue;
      entries.clear();
      for_each_weight(feature.row, prune, [&](uint32_t action, double weight) {
        const int rounded = static_cast<int>(std::lround(weight * result.scale));
        if (rounded) entries.push_back(pack_entry(action, rounded));
      });
      const auto size = static_cast<uint32_t>(entries.size());
      if (!size || (size > kMaxSparse) != dense_pass) continue;
      const uint32_t offset = dense_pass ? out.allocate_dense() : out.allocate_sparse(size);
      for (uint32_t i = 0; i < size; ++i) {
        if (dense_pass) out.set_dense_weight(offset, entry_action(entries[i]), entry_weight(entries[i]));
        else out.pool[offset + i] = entries[i];
      }
      out.insert(out.find(feature.key), feature.key, dense_pass ? dense_row(offset) : sparse_row(offset, size));
      ++result.features;
    }
  }
  return result;
}

}  // namespace srparse
