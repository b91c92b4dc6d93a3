#include "text/bundle.h"

#include <algorithm>
#include <stdexcept>

namespace srparse {
namespace {

// With more words than this, the network's working memory would leave the cache.
constexpr size_t kEnoughWords = 256;

}  // namespace

bool Bundle::take_lines(std::string_view& batch) {
  words.clear();
  starts.assign(1, 0);
  for (size_t end; words.size() < kEnoughWords && (end = batch.find('\n')) != batch.npos; batch.remove_prefix(end + 1)) {
    const std::string_view line = batch.substr(0, end);
    for (size_t start = 0; start < line.size(); start += words.back().size() + 1)
      words.push_back(line.substr(start, line.find(' ', start) - start));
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
