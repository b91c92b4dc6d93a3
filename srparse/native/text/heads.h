// Reads one-line bracketed trees and finds their heads.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <vector>

namespace srparse {

// Strings laid out as Arrow wants them.
struct Strings {
  void add(std::string_view text);
  std::string bytes;
  std::vector<int32_t> offsets{0};
};

struct Analysis {
  Strings words, tags;
  std::vector<int32_t> heads;         // each word's head, counted within its sentence; -1 for the root
  std::vector<int32_t> bounds{0};     // of each sentence, in words
  std::vector<int32_t> phrase_heads;  // each phrase's head word, in preorder, the root included
};

// Follows the reading of trees, to learn more from them in the same pass.
class TreeListener {
 public:
  virtual void open_phrase(std::string_view label) = 0;
  virtual void add_word(std::string_view tag, std::string_view word) = 0;
  virtual void close_phrase(int32_t head_word) = 0;
  virtual void end_sentence() = 0;

 protected:
  ~TreeListener() = default;
};

// (search from the left, labels to look for). A step with no labels takes any child but punctuation.
using HeadStep = std::tuple<bool, std::vector<std::string>>;

class HeadFinder {
 public:
  HeadFinder(const std::vector<std::tuple<std::string, std::vector<HeadStep>>>& rules,
             const std::vector<HeadStep>& fallback, const std::vector<std::string>& punctuation);

  Analysis analyse(std::string_view lines, TreeListener* listener = nullptr) const;

 private:
  struct Child {
    int32_t symbol, head;
  };
  // For each child symbol, the first step that takes it.
  struct Rule {
    std::vector<int32_t> step_of;
    std::vector<uint8_t> from_left;
  };

  int32_t symbol_of(std::string_view label) const;
  Rule compile(const std::vector<HeadStep>& steps, const std::vector<std::string>& punctuation) const;
  int32_t head_among(int32_t symbol, const Child* children, size_t count) const;

  std::unordered_map<uint64_t, int32_t> symbols_;  // 0 stands for every label that the table lacks
  std::vector<Rule> rules_;
};

}  // namespace srparse
