#include "parsing/parser.h"

#include <optional>
#include <stdexcept>
#include <unordered_set>

namespace srparse {
namespace {

// A workspace that one huge sentence has grown past this is not kept.
constexpr size_t kKeptMemory = 1 << 22;
// Derivations printed in search of each distinct tree, at most.
constexpr int kDerivationsATree = 32;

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

Parser::Parser(const Tagger& tagger, const Analyser* analyser, const System& system, const Plan& plan, WeightsView weights,
               BinsView bins, const std::vector<std::vector<std::string>>& chains, const std::vector<std::string>& tags)
    : tagger_(tagger), analyser_(analyser), system_(system), plan_(plan), weights_(weights), bins_(bins), tag_openings_(1) {
  if (static_cast<int>(chains.size()) != system.labels || static_cast<int>(tags.size()) != tagger.plans.tags ||
      weights.width != row_width(system.size()))
    throw std::invalid_argument("its labels, tags and weights do not match");
  for (const auto& chain : chains) {
    std::string& opening = openings_.emplace_back();
    for (const std::string& label : chain) opening += " (" + label;
    depths_.push_back(static_cast<int32_t>(chain.size()));
  }
  for (const std::string& tag : tags) tag_openings_.push_back(" (" + tag + " ");
}

std::unique_ptr<Parser::Workspace> Parser::borrow(int beam) {
  std::lock_guard lock(mutex_);
  while (!idle_.empty()) {
    auto work = std::move(idle_.back());
    idle_.pop_back();
    if (work->search.max_beam() == beam) return work;
  }
  return std::unique_ptr<Workspace>(new Workspace{Tagging(tagger_.plans), Search(system_, plan_, beam)});
}

Parses Parser::parse(std::string_view batch, std::span<const int32_t> given, std::span<const Required> required,
                     const ParseOptions& options) {
  auto borrowed = borrow(options.search.beam);
  Workspace& work = *borrowed;
  work.lattice.choices = options.choices;
  std::optional<Forest> forest;
  if (options.signature) forest.emplace(*options.signature);
  Parses out;
  size_t words = 0;
  for_each_line(batch, [&](std::string_view line) {
    work.sentence.assign(line);
    if (!work.sentence.size()) {
      out.lines += '\n';
      out.scores.push_back(0);
      out.counts.push_back(1);
      return;
    }
    for (int i = 0; !given.empty() && i < work.sentence.size(); ++i, ++words) {
      if (words == given.size() || given[words] < 0 || given[words] > tagger_.plans.tags)
        throw std::invalid_argument("the tags do not match the words");
      work.sentence.field(i, token::tag) = given[words];
    }
    work.tagging.tag(tagger_.weights, work.sentence, work.lattice, options.tag_reach);
    if (analyser_) analyser_->analyse(work.sentence);
    work.search.start(work.sentence, work.lattice.entries.data(), options.choices, weights_, bins_, options.search, required,
                      forest ? &*forest : nullptr);
    while (!work.search.done()) work.search.step();
    if (forest && options.trees > 1) print_forest(work, *forest, options.trees, out);
    else print_beam(work, options.trees, out);
  });
  std::lock_guard lock(mutex_);
  if (work.sentence.memory.size() <= kKeptMemory) idle_.push_back(std::move(borrowed));
  return out;
}

void Parser::print_beam(Workspace& work, int trees, Parses& out) const {
  Listing listing(out, trees);
  for (size_t i = 0; i < work.search.states.size() && !listing.full(); ++i) {
    if (!work.search.finished(work.search.states[i])) continue;
    print(work, work.search.states[i], out.lines, [](int32_t at) { return at; });
    listing.keep(work.search.scores[i]);
  }
}

void Parser::print_forest(Workspace& work, const Forest& forest, int trees, Parses& out) const {
  Derivations derivations(forest);
  for (size_t i = 0; i < work.search.states.size(); ++i)
    if (work.search.finished(work.search.states[i])) derivations.add_root(work.search.states[i], work.search.scores[i]);
  const int32_t* memory = work.search.memory();
  // An action that builds nothing copies its state, and the original may have alternatives too.
  auto visit = [&](int32_t at) {
    while (system_.action(memory[(at = derivations.visit(at)) + state::action]).op >= Op::pass) at = memory[at + state::previous];
    return at;
  };
  Listing listing(out, trees);
  for (int left = kDerivationsATree * trees; left && !listing.full() && derivations.next(); --left) {
    print(work, derivations.root(), out.lines, visit);
    listing.keep(derivations.score());
  }
}

template <class Visit>
void Parser::print(Workspace& work, int32_t root, std::string& out, Visit&& visit) const {
  const int32_t* memory = work.search.memory();
  out += "(TOP";
  // A state to print, or minus the number of brackets to close.
  work.pending.assign(1, root);
  while (!work.pending.empty()) {
    const int32_t next = work.pending.back();
    work.pending.pop_back();
    if (next < 0) {
      out.append(static_cast<size_t>(-next), ')');
      continue;
    }
    const int32_t* node = memory + visit(next);
    if (node[state::label] < system_.labels && depths_[node[state::label]]) {
      out += openings_[node[state::label]];
      work.pending.push_back(-depths_[node[state::label]]);
    }
    if (node[state::only]) {
      work.pending.push_back(node[state::only]);
    } else if (node[state::left]) {
      work.pending.push_back(node[state::right]);
      work.pending.push_back(node[state::left]);
    } else {
      out += tag_openings_[node[state::tag]];
      append_escaped(out, work.sentence.words[position_of(node[state::head])]);
      out += ')';
    }
  }
  out += ")\n";
}

}  // namespace srparse
