#include "text/bundle.h"

#include <algorithm>
#include <stdexcept>

#include "text/sentence.h"

namespace srparse {
namespace {

// With more words than this, the network's working memory would leave the cache.
constexpr size_t kEnoughWords = 256;

}  // namespace

bool Bundle::take_lines(std::string_view& batch) {
  words.clear();
  starts.assign(1, 0);
  for (size_t end; words.size() < kEnoughWords && (end = batch.find('\n')) != batch.npos; batch.remove_prefix(end + 1)) {
    append_words(batch.substr(0, end), words);
    starts.push_back(words.size());
  }
  given_tags.assign(words.size(), 0);
  return size() > 0;
}

void Bundle::take_tags(std::span<const int32_t>& tags, int tag_count) {
  auto is_known = [&](int32_t tag) { return tag >= 0 && tag <= tag_count; };
  if (tags.size() < words.size() || !std::ranges::all_of(tags.first(words.size()), is_known))
    throw std::invalid_argument("the tags do not match the words");
  std::ranges::copy(tags.first(words.size()), given_tags.begin());
  tags = tags.subspan(words.size());
}

}  // namespace srparse
