// A few sentences of a batch. The network reads them side by side, so that it loads its weights once for all.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace srparse {

class Bundle {
 public:
  // Takes the first lines off the batch; false if none is left.
  bool take_lines(std::string_view& batch);
  // Takes a tag for each word off `tags`. Tags count from 1, and 0 is one to predict.
  void take_tags(std::span<const int32_t>& tags, int tag_count);

  size_t size() const { return starts.size() - 1; }
  size_t length(size_t sentence) const { return starts[sentence + 1] - starts[sentence]; }
  std::span<const std::string_view> words_of(size_t sentence) const {
    return std::span(words).subspan(starts[sentence], length(sentence));
  }

  std::vector<std::string_view> words;
  std::vector<int32_t> given_tags;  // for each word
  std::vector<size_t> starts;       // each sentence's first word, and then the end
};

}  // namespace srparse
