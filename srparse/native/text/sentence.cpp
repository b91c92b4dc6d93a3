#include "text/sentence.h"

#include <algorithm>
#include <stdexcept>

#include "hash.h"
#include "text/unicode.h"

namespace srparse {
namespace {

constexpr int kPrefixes = 4, kSuffixes = 5, kLongShape = 6, kMaxSize = 12;
constexpr size_t kMaxWords = 1 << 26;

int32_t fold(uint64_t hash) { return static_cast<int32_t>((hash * 0x9E3779B97F4A7C15) >> 32); }

uint32_t shape_of(uint32_t c, uint32_t lower) {
  switch (classify(c)) {
    case Character::letter: return c != lower ? 'X' : between(c, 0x370, 0x3FF) ? 'g' : 'x';
    case Character::digit: return 'd';
    case Character::ideograph: return 'i';
    default: return c;
  }
}

void describe(std::string_view word, int32_t* record) {
  const uint64_t hash = word_hash(word.data(), word.size());
  record[token::word] = static_cast<int32_t>(hash);
  record[token::word_high] = static_cast<int32_t>(hash >> 32);

  uint64_t lower = kFnvBasis, shape = kFnvBasis, long_shape = kFnvBasis;
  uint32_t tail[8] = {}, previous_shape = 0;
  int size = 0;
  for (size_t at = 0; at < word.size(); ++size) {
    const uint32_t c = next_character(word, at), small = to_lower(c), kind = shape_of(c, small);
    lower = fnv_step(lower, small);
    shape = kind != previous_shape ? fnv_step(shape, kind) : shape;
    long_shape = size < kLongShape ? fnv_step(long_shape, kind) : long_shape;
    if (size < kPrefixes) record[token::prefix1 + size] = fold(lower);
    previous_shape = kind;
    tail[size & 7] = small;
  }
  uint64_t suffix = kFnvBasis;
  for (int i = 0; i < std::min(size, kSuffixes); ++i) {
    suffix = fnv_step(suffix, tail[(size - 1 - i) & 7]);
    record[token::suffix1 + i] = fold(suffix);
  }
  record[token::lower] = fold(lower);
  record[token::shape] = fold(shape);
  record[token::long_shape] = fold(long_shape);
  record[token::size] = std::min(size, kMaxSize);
}

int bracket_change(std::string_view word) {
  if (word.size() != 1) return 0;
  return (word[0] == '(' || word[0] == '[') - (word[0] == ')' || word[0] == ']');
}

}  // namespace

void Sentence::assign(std::string_view line) {
  words.clear();
  append_words(line, words);
  encode();
}

void Sentence::encode() {
  if (words.size() > kMaxWords) throw std::length_error("the sentence is too long");
  if (memory.size() < static_cast<size_t>(end())) memory.resize(end());
  std::fill_n(memory.begin(), end(), 0);
  for (state::Field link : {state::head, state::next, state::first, state::left_dependent, state::right_dependent})
    memory[kNull + link] = kBlankToken;
  int depth = 0;
  for (int i = 0; i < size(); ++i) {
    describe(words[i], &memory[token_at(i)]);
    depth = std::max(0, depth + bracket_change(words[i]));
    field(i + 1, token::depth) = depth;
  }
}

}  // namespace srparse
