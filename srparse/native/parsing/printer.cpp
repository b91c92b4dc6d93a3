#include "parsing/printer.h"

#include <stdexcept>
#include <unordered_set>

namespace srparse {
namespace {

// Derivations printed in search of each distinct tree, at most.
constexpr int kDerivationsATree = 32;
constexpr size_t kUsualDepth = 64;

// Derivations that differ only in their heads print the same tree; the best of them stands for all.
class Listing {
 public:
  Listing(Parses& out, int trees) : out_(out), trees_(trees), start_(out.lines.size()) { out.counts.push_back(0); }

  bool full() const { return out_.counts.back() == trees_; }
  // Keeps the line just printed, unless it is a repeat.
  void keep(int64_t score) {
    if (trees_ > 1 && !seen_.insert(out_.lines.substr(start_)).second) return out_.lines.resize(start_);
    out_.scores.push_back(score);
    ++out_.counts.back();
    start_ = out_.lines.size();
  }

 private:
  Parses& out_;
  const int trees_;
  size_t start_;
  std::unordered_set<std::string> seen_;
};

void append_escaped(std::string& out, std::string_view word) {
  for (const char c : word) {
    if (c == '(') out += "-LRB-";
    else if (c == ')') out += "-RRB-";
    else out += c;
  }
}

}  // namespace

Printer::Printer(const System& system, const std::vector<std::vector<std::string>>& chains, const std::vector<std::string>& tags)
    : system_(system), tag_openings_(1) {
  if (static_cast<int>(chains.size()) != system.labels) throw std::invalid_argument("its labels and actions do not match");
  for (const auto& chain : chains) {
    std::string& opening = openings_.emplace_back();
    for (const std::string& label : chain) opening += " (" + label;
    depths_.push_back(static_cast<int32_t>(chain.size()));
  }
  for (const std::string& tag : tags) tag_openings_.push_back(" (" + tag + " ");
}

void Printer::print_beam(const Sentence& sentence, const Search& search, int trees, Parses& out) const {
  Listing listing(out, trees);
  for (size_t i = 0; i < search.states.size() && !listing.full(); ++i) {
    if (!search.finished(search.states[i])) continue;
    print(sentence, search.states[i], out.lines, [](int32_t at) { return at; });
    listing.keep(search.scores[i]);
  }
}

void Printer::print_forest(const Sentence& sentence, const Search& search, const Forest& forest, int trees, Parses& out) const {
  Derivations derivations(forest);
  for (size_t i = 0; i < search.states.size(); ++i)
    if (search.finished(search.states[i])) derivations.add_root(search.states[i], search.scores[i]);
  const int32_t* memory = search.memory();
  // An action that builds nothing copies its state, and the original may have alternatives too.
  auto visit = [&](int32_t at) {
    while (system_.action(memory[(at = derivations.visit(at)) + state::action]).op >= Op::pass) at = memory[at + state::previous];
    return at;
  };
  Listing listing(out, trees);
  for (int left = kDerivationsATree * trees; left && !listing.full() && derivations.next(); --left) {
    print(sentence, derivations.root(), out.lines, visit);
    listing.keep(derivations.score());
  }
}

template <class Visit>
void Printer::print(const Sentence& sentence, int32_t root, std::string& out, Visit&& visit) const {
  const int32_t* memory = sentence.memory.data();
  out += "(TOP";
  // A state to print, or minus the number of brackets to close.
  std::vector<int32_t> pending;
  pending.reserve(kUsualDepth);
  pending.push_back(root);
  while (!pending.empty()) {
    const int32_t next = pending.back();
    pending.pop_back();
    if (next < 0) {
      out.append(static_cast<size_t>(-next), ')');
      continue;
    }
    const int32_t* node = memory + visit(next);
    if (node[state::label] < system_.labels && depths_[node[state::label]]) {
      out += openings_[node[state::label]];
      pending.push_back(-depths_[node[state::label]]);
    }
    if (node[state::only]) {
      pending.push_back(node[state::only]);
    } else if (node[state::left]) {
      pending.push_back(node[state::right]);
      pending.push_back(node[state::left]);
    } else {
      out += tag_openings_[node[state::tag]];
      append_escaped(out, sentence.words[position_of(node[state::head])]);
      out += ')';
    }
  }
  out += ")\n";
}

}  // namespace srparse
