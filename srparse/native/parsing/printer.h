// Prints the trees that a search has found.
#pragma once

#include <string>

#include "parsing/search.h"

namespace srparse {

struct Parses {
  std::string lines;            // a tree a line; an empty line for an empty sentence
  std::vector<int64_t> scores;  // of each line
  std::vector<int32_t> counts;  // lines for each sentence
};

class Printer {
 public:
  // `chains` gives the phrases that each label stands for, outermost first: none for a temporary label.
  Printer(const System& system, const std::vector<std::vector<std::string>>& chains, const std::vector<std::string>& tags);

  int tag_count() const { return static_cast<int>(tag_openings_.size()) - 1; }
  // Each adds up to `trees` distinct trees, best first.
  void print_beam(const Sentence& sentence, const Search& search, int trees, Parses& out) const;
  void print_forest(const Sentence& sentence, const Search& search, const Forest& forest, int trees, Parses& out) const;

 private:
  // `visit` gives the state that stands for each node, in preorder.
  template <class Visit>
  void print(const Sentence& sentence, int32_t root, std::string& out, Visit&& visit) const;

  const System& system_;
  std::vector<std::string> openings_, tag_openings_;
  std::vector<int32_t> depths_;
};

}  // namespace srparse
