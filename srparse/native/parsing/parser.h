// Tags, parses and prints batches of sentences.
#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "parsing/search.h"
#include "text/analyser.h"

namespace srparse {

struct ParseOptions {
  SearchSettings search;
  int choices;            // tags a word
  float tag_reach;        // in the tagger's stored units
  int trees;              // a sentence, at most
  const Plan* signature;  // by which states are merged, or null
};

struct Parses {
  std::string lines;            // a tree a line; an empty line for an empty sentence
  std::vector<int64_t> scores;  // of each line
  std::vector<int32_t> counts;  // lines for each sentence
};

class Parser {
 public:
  // `chains` gives the phrases that each label stands for, outermost first: none for a temporary label.
  Parser(const Tagger& tagger, const Analyser* analyser, const System& system, const Plan& plan, WeightsView weights,
         BinsView bins, const std::vector<std::vector<std::string>>& chains, const std::vector<std::string>& tags);

  // `given` is empty, or holds a tag or 0 for each word of the batch. Safe to call from many threads.
  Parses parse(std::string_view batch, std::span<const int32_t> given, std::span<const Required> required,
               const ParseOptions& options);

 private:
  struct Workspace {
    Tagging tagging;
    Search search;
    Sentence sentence{};
    Lattice lattice{};
    std::vector<int32_t> pending{};
  };

  std::unique_ptr<Workspace> borrow(int beam);
  void print_beam(Workspace& work, int trees, Parses& out) const;
  void print_forest(Workspace& work, const Forest& forest, int trees, Parses& out) const;
  // `visit` gives the state that stands for each node, in preorder.
  template <class Visit>
  void print(Workspace& work, int32_t root, std::string& out, Visit&& visit) const;

  const Tagger& tagger_;
  const Analyser* analyser_;
  const System& system_;
  const Plan& plan_;
  const WeightsView weights_;
  const BinsView bins_;
  std::vector<std::string> openings_, tag_openings_;
  std::vector<int32_t> depths_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Workspace>> idle_;
};

}  // namespace srparse
