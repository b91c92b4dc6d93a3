// Scores all states of a step together.
//
// The work is cut into passes over flat lists. Each pass prefetches what the next one reads, and
// appends with `list[n] = x; n += wanted`, since whether a probe hits cannot be predicted.
#pragma once

#include "kernels/features.h"

namespace srparse {
namespace {

template <int Width>
class ScoreStep {
 public:
  ScoreStep(const PlanView& plan, const WeightsView& weights, BinsView bins, const int32_t* memory,
            const int32_t* states, int count, Scratch& scratch)
      : plan_(plan), weights_(weights), bins_(bins), memory_(memory), states_(states), count_(count), s_(scratch) {}

  void run(int16_t* scores) {
    const uint32_t first_new = s_.lines_used;
    hash_cache_keys();
    for (int g = 0; g < plan_.group_count; ++g) consult_cache(g);
    load_atoms();
    const int probes = emit_probes();
    std::memset(s_.sums + first_new * kLineLanes, 0, (s_.lines_used - first_new) * kLineLanes * 2);
    add_rows(probes);
    for (int g = plan_.group_count - 1; g >= plan_.root_count; --g) add_to_parent(g);
    total(scores);
  }

 private:
  int width() const { return Width ? Width : weights_.width; }
  const int32_t* missed(int g) const { return s_.missed + (g + 1) * s_.stride; }
  int miss_count(int g) const { return s_.miss_count[g + 1]; }
  uint32_t* sum_of(int g) const { return s_.sum_of + g * s_.stride; }

  void add(int16_t* __restrict to, const void* __restrict from) const {
    for (int at = 0; at < width(); at += kLanes)
      store(to + at, load<Sums>(to + at) + load<Sums>(static_cast<const int16_t*>(from) + at));
  }

  // The last of `count` places stands in for those that a final quad lacks.
  static int padded(int place, int count) { return place < count ? place : count - 1; }

  [[gnu::noinline]] void hash_cache_keys() {
    const Program& program = plan_.cache_keys;
    const int count = s_.miss_count[0] = count_, stride = s_.stride;
    Register* registers = s_.registers;
    for (int i = 0; i < count; i += kQuad, registers += program.register_count) {
      for (int lane = 0; lane < kQuad; ++lane) registers->of[lane] = states_[padded(i + lane, count)];
      run_loads(program, memory_, registers);
    }
    registers = s_.registers;
    for (int i = 0; i < count; i += kQuad, registers += program.register_count) {
      Key* out = s_.group_keys + i;
      for_each_key(program, registers, s_.terms, [&](const Quad& keys) {
        store(out, keys);
        out += stride;
      });
    }
  }

  // Only states that missed in the parent group need this one.
  [[gnu::noinline]] void consult_cache(int g) {
    constexpr uint64_t kIndexMask = (uint64_t{1} << kCacheIndexBits) - 1;
    const int parent = plan_.groups[g].parent, asking = miss_count(parent);
    const int32_t* askers = missed(parent);
    uint32_t* __restrict sums = sum_of(g);
    uint32_t* __restrict is_miss = s_.is_miss;
    uint64_t* __restrict cache = s_.cache;
    const Key* keys = s_.group_keys + g * s_.stride;
    const uint64_t salt = s_.salt;
    const uint64_t mask = s_.cache_mask, lines = static_cast<uint64_t>(width() / kLineLanes);
    uint64_t unused = s_.lines_used;
    for (int a = 0; a < asking; ++a) {
      const int32_t i = askers[a];
      const uint64_t key = load<uint64_t>(keys + i) + salt, tag = key & ~kIndexMask;
      uint64_t& slot = cache[(key >> 12) & mask];
      // A hit leaves a line that is in use; a miss leaves a huge number, and so takes the next line.
      const uint64_t found = slot ^ tag, line = smaller(found, unused), miss = line == unused;
      slot = tag | line;
      sums[i] = static_cast<uint32_t>(line * kLineLanes);
      is_miss[a] = static_cast<uint32_t>(miss);
      unused += miss * lines;
    }
    // Apart from the loop above, where a store to an address that is not yet known would hold up the loads.
    int32_t* const first = s_.missed + (g + 1) * s_.stride;
    int32_t* __restrict misses = first;
    for (int a = 0; a < asking; misses += is_miss[a++]) *misses = askers[a];
    s_.miss_count[g + 1] = static_cast<int32_t>(misses - first);
    s_.lines_used = static_cast<uint32_t>(unused);
  }

  // Calls `visit(group, first miss, misses, registers)` on each quad of misses.
  template <class Visit>
  void for_each_quad(Visit&& visit) const {
    Register* registers = s_.registers;
    for (int g = 0; g < plan_.group_count; ++g) {
      const Program& program = plan_.groups[g].features;
      if (!program.key_count) continue;
      for (int m = 0, count = miss_count(g); m < count; m += kQuad, registers += program.register_count)
        visit(g, m, count, registers);
    }
  }

  [[gnu::noinline]] void load_atoms() const {
    uint64_t* record_keys = s_.record_keys;
    for_each_quad([&](int g, int m, int count, Register* registers) {
      const Program& program = plan_.groups[g].features;
      for (int lane = 0; lane < kQuad; ++lane) registers->of[lane] = states_[missed(g)[padded(m + lane, count)]];
      run_loads(program, memory_, registers);
      record_keys = start_lookups(program, bins_, memory_, registers, record_keys);
    });
  }

  [[gnu::noinline]] int emit_probes() const {
    const char* buckets = reinterpret_cast<const char*>(weights_.buckets);
    const uint64_t homes = weights_.homes;
    const uint64_t* record_keys = s_.record_keys;
    Key* probes = s_.probes;
    uint32_t* targets = s_.targets;
    for_each_quad([&](int g, int m, int count, Register* registers) {
      const Program& program = plan_.groups[g].features;
      record_keys = finish_lookups(program, bins_, record_keys, registers);
      const int lanes = count - m < kQuad ? count - m : kQuad;
      // A group's misses have consecutive sums.
      const Quad::Values sums = sum_of(g)[missed(g)[m]] + Quad::Values{0, 1, 2, 3} * static_cast<uint32_t>(width());
      for_each_key(program, registers, s_.terms, [&](const Quad& keys) {
        store(probes, keys.with_homes_scaled(homes));
        store(targets, sums);
        for (int lane = 0; lane < kQuad; ++lane) __builtin_prefetch(buckets + static_cast<volatile Key*>(probes)[lane].home);
        probes += lanes;
        targets += lanes;
      });
    });
    return static_cast<int>(probes - s_.probes);
  }

  [[gnu::noinline]] void add_rows(int count) const {
    const uint32_t *pool = weights_.pool, *targets = s_.targets;
    const char* buckets = reinterpret_cast<const char*>(weights_.buckets);
    const Key* probes = s_.probes;
    char* sparse_end = reinterpret_cast<char*>(s_.sparse);
    char* dense_end = reinterpret_cast<char*>(s_.dense);
#pragma GCC unroll 2
    for (int i = 0; i < count; ++i) {
      const Bucket* bucket = reinterpret_cast<const Bucket*>(buckets + probes[i].home);
      auto search = [&] { return bucket->rows[lowest_bit(matching_slots(*bucket, probes[i].fingerprint) | 1 << kBucketSlots)]; };
      uint64_t row = search();
      for (; __builtin_expect(row == kOverflow, 0); row = search()) ++bucket;
      __builtin_prefetch(pool + (row >> kOffsetShift));
      const uint64_t hit = uint64_t{targets[i]} << 32 | row;
      store(sparse_end, hit);
      store(dense_end, hit);
      sparse_end += (row & kSparse) * sizeof(Hit);
      dense_end += (row & kDense) * (sizeof(Hit) / kDense);
    }
    add_sparse(reinterpret_cast<Hit*>(sparse_end));
    add_dense(reinterpret_cast<Hit*>(dense_end));
  }

  [[gnu::noinline]] void add_dense(const Hit* end) const {
    const uint32_t* pool = weights_.pool;
    int16_t* sums = s_.sums;
    for (const Hit* hit = s_.dense; hit < end; ++hit) add(sums + hit->target, pool + row_offset(hit->row));
  }

  [[gnu::noinline]] void add_sparse(const Hit* end) const {
    const uint32_t* pool = weights_.pool;
    uint32_t* __restrict entries = s_.entries;
    uint32_t* __restrict targets = s_.entry_targets;
    using Entries = uint32_t __attribute__((vector_size(kMaxSparse * 4)));
    size_t count = 0;
    for (const Hit* hit = s_.sparse; hit < end; ++hit) {
      Entries row;
      std::memcpy(&row, pool + row_offset(hit->row), sizeof row);
      const Entries lanes = (row & 0xFFFF) + hit->target, weights = row >> 16;
      std::memcpy(targets + count, &lanes, sizeof lanes);
      std::memcpy(entries + count, &weights, sizeof weights);
      count += row_size(hit->row);
    }
    uint16_t* __restrict sums = reinterpret_cast<uint16_t*>(s_.sums);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; ++i) sums[targets[i]] += static_cast<uint16_t>(entries[i]);
  }

  [[gnu::noinline]] void add_to_parent(int g) const {
    const int parent = plan_.groups[g].parent;
    const int32_t* askers = missed(parent);
    const uint32_t *from = sum_of(g), *to = sum_of(parent);
    int16_t* sums = s_.sums;
    for (int a = 0, end = miss_count(parent); a < end; ++a) add(sums + to[askers[a]], sums + from[askers[a]]);
  }

  [[gnu::noinline]] void total(int16_t* scores) const {
    const int16_t* sums = s_.sums;
    const int stride = s_.stride, roots = plan_.root_count;
    // A row of known width is summed in registers at once; any other, a line at a time.
    constexpr int kSpan = Width ? Width : kLineLanes;
    for (int i = 0, end = count_; i < end; ++i) {
      for (int start = 0; start < width(); start += kSpan, scores += kSpan) {
        Sums parts[kSpan / kLanes] = {};
        const uint32_t* sum = s_.sum_of + i;
        for (int g = 0; g < roots; ++g, sum += stride)
          for (int v = 0; v < kSpan / kLanes; ++v) parts[v] += load<Sums>(sums + *sum + start + v * kLanes);
        for (int v = 0; v < kSpan / kLanes; ++v) store(scores + v * kLanes, parts[v]);
      }
    }
  }

  const PlanView& plan_;
  const WeightsView& weights_;
  const BinsView bins_;
  const int32_t* const memory_;
  const int32_t* const states_;
  const int count_;
  Scratch& s_;
};

void score_states(const PlanView& plan, const WeightsView& weights, BinsView bins, const int32_t* memory,
                  const int32_t* states, int count, Scratch& scratch, int16_t* scores) {
  with_width(weights.width, [&]<int Width>() { ScoreStep<Width>(plan, weights, bins, memory, states, count, scratch).run(scores); });
}

}  // namespace
}  // namespace srparse
