// Runs compiled feature templates on four states: loads, table look-ups, then keys.
#pragma once

#include "hash.h"
#include "kernels/bins.h"
#include "kernels/simd.h"
#include "records.h"

namespace srparse {
namespace {

// Four keys, as 64-bit lanes and as their 32-bit halves. Wrapped, since they may be wider than a register.
struct Quad {
  using Whole = uint64_t __attribute__((vector_size(sizeof(Keys))));
  using Halves = uint32_t __attribute__((vector_size(sizeof(Keys))));
  using Values = uint32_t __attribute__((vector_size(sizeof(Register))));

  static Quad repeating(const Key& key) { return {Halves(Whole{} + load<uint64_t>(&key))}; }
  static Quad doubling(const Register& values) {
#if defined(__AVX2__)
    const __m256i low = _mm256_castsi128_si256(load<__m128i>(&values));
    return {Halves(_mm256_permutevar8x32_epi32(low, _mm256_setr_epi32(0, 0, 1, 1, 2, 2, 3, 3)))};
#else
    const Whole wide = __builtin_convertvector(load<Values>(&values), Whole);
    return {Halves(wide | wide << 32)};
#endif
  }

  void add(const Keys& keys) {
    Halves more;
    std::memcpy(&more, &keys, sizeof more);
    halves += more;
  }

  Quad with_homes_scaled(uint64_t homes) const {
    static_assert(sizeof(Bucket) == 1 << 6);
#if defined(__AVX2__)
    const __m256i scaled = _mm256_mul_epu32(__m256i(halves), _mm256_set1_epi64x(static_cast<int64_t>(homes)));
    return {Halves(_mm256_blend_epi32(_mm256_slli_epi32(_mm256_srli_epi64(scaled, 32), 6), __m256i(halves), 0xAA))};
#else
    return {Halves((Whole(halves) & UINT32_MAX) * homes >> 32 << 6 | Whole(halves) >> 32 << 32)};
#endif
  }

  Halves halves;
};

// `registers[0]` holds the states.
inline void run_loads(const Program& program, const int32_t* memory, Register* registers) {
  Register* out = registers + 1;
  for (const Load *op = program.loads, *end = op + program.load_count; op < end; ++op, ++out) {
    const int32_t* field = memory + op->offset;
    const Register& from = registers[op->source];
    // Separate stores: the next load reads them back one by one.
    volatile int32_t* to = out->of;
    for (int lane = 0; lane < kQuad; ++lane) to[lane] = field[from.of[lane]];
  }
}

// Writes the key of each look-up and starts fetching its slots. Returns the end of the keys.
inline uint64_t* start_lookups(const Program& program, BinsView bins, const int32_t* memory,
                               const Register* registers, uint64_t* keys) {
  for (const Lookup *op = program.lookups, *end = op + program.lookup_count; op < end; ++op) {
    for (int lane = 0; lane < kQuad; ++lane) {
      auto word = [&](int32_t source) { return load<uint64_t>(memory + registers[source].of[lane] + token::word); };
      const uint64_t middle = op->middle >= 0 ? word(op->middle) : op->middle == -1 ? kNoMiddle : 0;
      *keys = record_key(word(op->first), middle, word(op->last));
      const uint32_t* window = bins_window(bins, *keys++);
      __builtin_prefetch(window);
      __builtin_prefetch(window + kBinsWindow - 1);
    }
  }
  return keys;
}

inline const uint64_t* finish_lookups(const Program& program, BinsView bins, const uint64_t* keys, Register* registers) {
  Register* out = registers + 1 + program.load_count;
  for (int i = 0; i < program.lookup_count; ++i, out += 2) {
    for (int lane = 0; lane < kQuad; ++lane, ++keys) {
      const uint32_t found = find_bins(bins, *keys);
      out[0].of[lane] = static_cast<int32_t>(found & 3);
      out[1].of[lane] = static_cast<int32_t>(found >> 2);
    }
  }
  return keys;
}

// Calls `emit` with the keys of each template.
template <class Emit>
inline void for_each_key(const Program& program, const Register* registers, Keys* terms, Emit&& emit) {
  auto total = [terms](const Sum& sum) {
    Quad keys = Quad::repeating(sum.seed);
    for (const int32_t term : sum.terms) keys.add(terms[term]);
    return keys;
  };
  Keys* out = terms + 1;
  for (const Product *op = program.products, *end = op + program.product_count; op < end; ++op)
    store(out++, Quad{Quad::doubling(registers[op->source]).halves * Quad::repeating(op->multiplier).halves});
  for (const Sum *op = program.partials, *end = op + program.partial_count; op < end; ++op) store(out++, total(*op));
  for (const Sum *op = program.keys, *end = op + program.key_count; op < end; ++op) {
    const Quad::Halves guards = Quad::doubling(registers[op->guard]).halves;
    Quad keys = total(*op);
    keys.halves &= Quad::Halves(guards != 0);
    emit(keys);
  }
}

void list_features(const PlanView& plan, BinsView bins, const int32_t* memory, const Register& states,
                   Scratch& scratch, Keys* keys) {
  scratch.registers[0] = states;
  for (int g = 0; g < plan.group_count; ++g) {
    const Program& program = plan.groups[g].features;
    run_loads(program, memory, scratch.registers);
    start_lookups(program, bins, memory, scratch.registers, scratch.record_keys);
    finish_lookups(program, bins, scratch.record_keys, scratch.registers);
    for_each_key(program, scratch.registers, scratch.terms, [&](const Quad& quad) { store(keys++, quad); });
  }
}

}  // namespace
}  // namespace srparse
