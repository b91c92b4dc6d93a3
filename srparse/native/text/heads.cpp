#include "text/heads.h"

#include <algorithm>
#include <stdexcept>

#include "hash.h"
#include "text/sentence.h"

namespace srparse {
namespace {

uint64_t hash_of(std::string_view text) { return word_hash(text.data(), text.size()); }

void require(bool sound) {
  if (!sound) throw std::invalid_argument("a tree is not in one-line bracket form");
}

void add_unescaped(Strings& words, std::string_view word) {
  for (size_t at; word.size() >= 5 && (at = word.find("RB-", 2)) != word.npos; word.remove_prefix(at + 3)) {
    const bool escape = word[at - 2] == '-' && (word[at - 1] == 'L' || word[at - 1] == 'R');
    words.bytes += word.substr(0, escape ? at - 2 : at + 2);
    if (escape) words.bytes += word[at - 1] == 'L' ? '(' : ')';
    else --at;  // its last hyphen may begin an escape
  }
  words.add(word);
}

}  // namespace

void Strings::add(std::string_view text) {
  bytes += text;
  if (bytes.size() > INT32_MAX) throw std::length_error("the batch is too large");
  offsets.push_back(static_cast<int32_t>(bytes.size()));
}

HeadFinder::HeadFinder(const std::vector<std::tuple<std::string, std::vector<HeadStep>>>& rules,
                       const std::vector<HeadStep>& fallback, const std::vector<std::string>& punctuation) {
  auto intern = [&](const std::string& label) { symbols_.emplace(hash_of(label), symbols_.size() + 1); };
  auto intern_steps = [&](const std::vector<HeadStep>& steps) {
    for (const HeadStep& step : steps) std::ranges::for_each(std::get<1>(step), intern);
  };
  std::ranges::for_each(punctuation, intern);
  intern_steps(fallback);
  for (const auto& [label, steps] : rules) {
    intern(label);
    intern_steps(steps);
  }
  rules_.assign(symbols_.size() + 1, compile(fallback, punctuation));
  for (const auto& [label, steps] : rules) rules_[symbol_of(label)] = compile(steps, punctuation);
}

int32_t HeadFinder::symbol_of(std::string_view label) const {
  const auto found = symbols_.find(hash_of(label));
  return found == symbols_.end() ? 0 : found->second;
}

HeadFinder::Rule HeadFinder::compile(const std::vector<HeadStep>& steps,
                                     const std::vector<std::string>& punctuation) const {
  if (steps.empty()) throw std::invalid_argument("a head rule has no steps");
  const auto count = static_cast<int32_t>(steps.size());
  // Two more steps in the last direction: any child but punctuation, then any child.
  Rule rule{std::vector<int32_t>(symbols_.size() + 1, count), {}};
  for (const std::string& label : punctuation) rule.step_of[symbol_of(label)] = count + 1;
  for (int32_t step = count - 1; step >= 0; --step)
    for (const std::string& label : std::get<1>(steps[step])) rule.step_of[symbol_of(label)] = step;
  for (const HeadStep& step : steps) rule.from_left.push_back(std::get<0>(step));
  rule.from_left.resize(count + 2, std::get<0>(steps.back()));
  return rule;
}

int32_t HeadFinder::head_among(int32_t symbol, const Child* children, size_t count) const {
  const Rule& rule = rules_[symbol];
  int32_t best_step = INT32_MAX, head = 0;
  for (size_t i = 0; i < count; ++i) {
    const int32_t step = rule.step_of[children[i].symbol];
    if (step < best_step || (step == best_step && !rule.from_left[step])) {
      best_step = step;
      head = children[i].head;
    }
  }
  return head;
}

Analysis HeadFinder::analyse(std::string_view lines, TreeListener* listener) const {
  struct Open {
    int32_t symbol;
    size_t first_child, phrase;
  };
  Analysis out;
  std::vector<Open> open;
  std::vector<Child> children;
  for_each_line(lines, [&](std::string_view line) {
    const size_t base = out.heads.size();
    size_t at = 0;
    auto read_until = [&](char stop) {
      const size_t from = at;
      while (at < line.size() && line[at] != stop) ++at;
      require(at < line.size());
      return line.substr(from, at++ - from);
    };
    children.clear();
    while (at < line.size()) {
      const char c = line[at++];
      if (c == '(') {
        const std::string_view label = read_until(' ');
        if (line.substr(at).starts_with('(')) {
          open.push_back({symbol_of(label), children.size(), out.phrase_heads.size()});
          out.phrase_heads.push_back(0);
          if (listener) listener->open_phrase(label);
        } else {
          out.tags.add(label);
          const std::string_view word = read_until(')');
          add_unescaped(out.words, word);
          if (listener) listener->add_word(label, word);
          children.push_back({symbol_of(label), static_cast<int32_t>(out.heads.size() - base)});
          out.heads.push_back(-1);
        }
      } else if (c == ')') {
        require(!open.empty());
        const Open phrase = open.back();
        open.pop_back();
        const int32_t head = head_among(phrase.symbol, &children[phrase.first_child], children.size() - phrase.first_child);
        for (size_t i = phrase.first_child; i < children.size(); ++i)
          if (children[i].head != head) out.heads[base + children[i].head] = head;
        children.resize(phrase.first_child);
        children.push_back({phrase.symbol, head});
        out.phrase_heads[phrase.phrase] = head;
        if (listener) listener->close_phrase(head);
      } else {
        require(c == ' ');
      }
    }
    require(open.empty() && children.size() <= 1);
    out.bounds.push_back(static_cast<int32_t>(out.heads.size()));
    if (listener) listener->end_sentence();
  });
  return out;
}

}  // namespace srparse
