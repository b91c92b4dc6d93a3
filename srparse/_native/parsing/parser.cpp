#include "parsing/parser.h"

#include <stdexcept>
#include <unordered_set>

namespace srparse {
namespace {

// A workspace that one huge sentence has grown past this is not kept.
constexpr size_t kKeptMemory = 1 << 22;

void append_escaped(std::string& out, std::string_view word) {
  for (const char c : word) {
    if (c == '(') out += "-LRB-";
    else if (c == ')') out += "-RRB-";
    else out += c;
  }
}

}  // namespace

Parser::Parser(const Tagger& tagger, const System& system, const Plan& plan, WeightsView weights, BinsView bins,
               const std::vector<std::vector<std::string>>& chains, const std::vector<std::string>& tags)
    : tagger_(tagger), system_(system), plan_(plan), weights_(weights), bins_(bins), tag_openings_(1) {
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
    work.search.start(work.sentence, work.lattice.entries.data(), options.choices, weights_, bins_, options.search, required);
    while (!work.search.done()) work.search.step();
    print_best(work, options.trees, out);
  });
  std::lock_guard lock(mutex_);
  if (work.sentence.memory.size() <= kKeptMemory) idle_.push_back(std::move(borrowed));
  return out;
}

// Derivations that differ only in their heads print the same tree; the best of them stands for all.
void Parser::print_best(Workspace& work, int trees, Parses& out) const {
  std::unordered_set<std::string> seen;
  int32_t printed = 0;
  for (size_t i = 0; i < work.search.states.size() && printed < trees; ++i) {
    if (!work.search.finished(work.search.states[i])) continue;
    const size_t start = out.lines.size();
    print(work, work.search.states[i], out.lines);
    if (trees > 1 && !seen.insert(out.lines.substr(start)).second) {
      out.lines.resize(start);
      continue;
    }
    out.scores.push_back(work.search.scores[i]);
    ++printed;
  }
  out.counts.push_back(printed);
}

void Parser::print(Workspace& work, int32_t root, std::string& out) const {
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
    const int32_t* node = memory + next;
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
