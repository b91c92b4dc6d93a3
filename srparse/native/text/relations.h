// Names each dependency when its phrase closes, and gives each word a class when its sentence ends.
#pragma once

#include <span>

#include "text/grammar.h"
#include "text/heads.h"
#include "text/links.h"

namespace srparse {

class RelationNamer final : public TreeListener {
 public:
  // With a finder, each sentence's links are found too.
  RelationNamer(const Grammar& grammar, LinkFinder* links) : grammar_(grammar), links_(links) {}

  void open_phrase(std::string_view label) override;
  void add_word(std::string_view tag, std::string_view word) override;
  void close_phrase(int32_t head_word) override;
  void end_sentence() override;

  // Of each word. Class 0 is that of a word that no rule matches.
  std::vector<uint8_t> relations, classes;

 private:
  struct Node {
    uint32_t label;
    int32_t word;  // its head word
  };
  struct OpenPhrase {
    uint32_t label;
    size_t first_child;
  };
  // A child, and all that conditions may ask about it.
  struct Setting {
    std::span<const Node> sisters;
    size_t child, head;
    uint32_t parent_label, outer_label;
  };

  void attach(const Setting& setting);
  uint8_t first_match(const std::vector<Rule>& rules, const Setting& setting, uint8_t otherwise) const;
  bool holds(const Condition& condition, const Setting& setting) const;
  bool holds_of_any(const Condition& condition, std::span<const Node> nodes) const;
  bool holds_of(const Condition& condition, Node node) const;

  const Grammar& grammar_;
  LinkFinder* links_;
  std::vector<NamedWord> words_;
  std::vector<int32_t> attached_;  // dependents, in the order in which they were named
  std::vector<OpenPhrase> open_;
  std::vector<Node> children_;  // of all open phrases
};

}  // namespace srparse
