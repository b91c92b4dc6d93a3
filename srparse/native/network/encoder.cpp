#include "network/encoder.h"

#include <algorithm>
#include <numeric>

#include "kernels/dispatch.h"

namespace srparse {
namespace {

constexpr size_t kCacheLine = 64;
// An embedding is asked for so many words before it is summed, since most are far from the processor.
constexpr size_t kWordsAhead = 4;

// Never shrinks, because growing again would fill the new part with zeros.
template <class T>
T* with_room(Aligned<T>& buffer, size_t size) {
  if (buffer.size() < size) buffer.resize(size);
  return buffer.data();
}

}  // namespace

void Encoder::encode(const Bundle& bundle) {
  longest_first_.resize(bundle.size());
  std::iota(longest_first_.begin(), longest_first_.end(), 0);
  std::ranges::sort(longest_first_, std::greater{}, [&](size_t sentence) { return bundle.length(sentence); });

  embed(bundle);
  for (const Layer& layer : network_.layers) {
    normalise(bundle.words.size());
    run(layer.leftward, Direction::leftward, bundle);
    run(layer.rightward, Direction::rightward, bundle);
  }
  normalise(bundle.words.size());
}

void Encoder::embed(const Bundle& bundle) {
  const size_t count = bundle.words.size();
  traits_.resize(count);
  for (size_t word = 0; word < count; ++word) network_.vocabulary.prefetch(traits_[word] = trait_keys(bundle.words[word]));
  for (Traits& traits : traits_) traits = network_.vocabulary.rows_of(traits);

  int16_t* words = with_room(words_, count * width_);
  for (size_t word = 0; word < count; ++word) {
    for (const uint32_t row : traits_[std::min(word + kWordsAhead, count - 1)])
      for (size_t at = 0; at < width_; at += kCacheLine) __builtin_prefetch(&network_.embeddings[row * width_ + at]);
    const int8_t* parts[kTraits + 1];
    int found = 0;
    for (const uint32_t row : traits_[word]) parts[found++] = &network_.embeddings[row * width_];
    if (const int32_t tag = bundle.given_tags[word]) parts[found++] = &network_.tag_embeddings[(tag - 1) * width_];
    kernels().network.embed(parts, found, network_.width(), words + word * width_);
  }
}

void Encoder::normalise(size_t words) {
  const NetworkKernels& path = kernels().network;
  uint8_t* normalised = with_room(normalised_, words * width_);
  for (size_t word = 0; word < words; ++word) path.normalise(&words_[word * width_], network_.width(), normalised + word * width_);
}

// The sentences take each step together. Longest first, those still under way are always the first rows.
void Encoder::run(const Lstm& lstm, Direction direction, const Bundle& bundle) {
  const NetworkKernels& path = kernels().network;
  const size_t size = width_ / 2, gates = 4 * size;
  int16_t* from_word = with_room(from_word_, bundle.words.size() * gates);
  int16_t* from_past = with_room(from_past_, bundle.size() * gates);
  cells_.assign(bundle.size() * size, 0);
  outputs_.assign(bundle.size() * size, kInputZero);
  path.multiply(lstm.from_word, normalised_.data(), static_cast<int>(bundle.words.size()), from_word);

  const bool rightward = direction == Direction::rightward;
  for (size_t step = 0, rows = bundle.size();; ++step) {
    while (rows && bundle.length(longest_first_[rows - 1]) == step) --rows;
    if (!rows) return;
    path.multiply(lstm.from_past, outputs_.data(), static_cast<int>(rows), from_past);
    for (size_t row = 0; row < rows; ++row) {
      const size_t sentence = longest_first_[row];
      const size_t word = rightward ? bundle.starts[sentence] + step : bundle.starts[sentence + 1] - 1 - step;
      path.step_cells({from_word + word * gates, from_past + row * gates, &cells_[row * size], &outputs_[row * size],
                       &words_[word * width_ + (rightward ? size : 0)], static_cast<int>(size)});
    }
  }
}

const int16_t* Encoder::score_tags(const Bundle& bundle, size_t sentence) {
  const size_t words = bundle.length(sentence);
  int16_t* scores = with_room(tag_scores_, words * network_.tagger.outputs);
  kernels().network.multiply(network_.tagger, normalised_.data() + bundle.starts[sentence] * width_, static_cast<int>(words), scores);
  return scores;
}

// A fence is the second half of the word before it, and the first half of the word after. So the fences are
// the words themselves, with half a vector of zeros at each end.
const int16_t* Encoder::fence_roles(const Bundle& bundle, size_t sentence) {
  const size_t words = bundle.length(sentence), half = width_ / 2;
  uint8_t* fences = with_room(fences_, (words + 1) * width_);
  uint8_t* next = std::fill_n(fences, half, kInputZero);
  next = std::copy_n(normalised_.data() + bundle.starts[sentence] * width_, words * width_, next);
  std::fill_n(next, half, kInputZero);
  int16_t* roles = with_room(roles_, (words + 1) * network_.roles.outputs);
  kernels().network.multiply(network_.roles, fences, static_cast<int>(words + 1), roles);
  return roles;
}

}  // namespace srparse
