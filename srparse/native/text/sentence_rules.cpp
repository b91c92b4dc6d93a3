#include <algorithm>

#include "text/rules.h"

namespace srparse {
namespace {

// In pieces. Longer strings of brackets or citations are left to the tagger, which keeps the time linear.
constexpr size_t kFarthest = 24;

// What comes after a stop and its closing marks.
enum class Sequel {
  nothing,
  starter,      // a capitalised word that often starts sentences: The, However
  common_word,  // capitalised here, but seldom inside a sentence: Inhibitors
  name,         // any other capitalised word, or one such as mRNA or p53
  lower_case,
  number,
  pause,  // a comma, colon, semicolon or another stop
  other,
};

bool is_closer(const Piece& piece) { return piece.is_one_of(")]}") || piece.side == Side::closing; }
bool is_opener(const Piece& piece) { return piece.is_one_of("([{*_") || piece.side == Side::opening; }

// A line drawn with dashes or stars.
bool is_rule(const Piece& piece) { return piece.text.size() >= 10 && piece.text.find_first_not_of("-=*_") == piece.text.npos; }

bool is_single_letter(const Piece& piece) { return piece.is_letters() && piece.end - piece.start == 1; }

bool is_superscript(const Piece& piece) {
  const uint32_t c = first_character(piece.text);
  return c == 0xB9 || c == 0xB2 || c == 0xB3 || c == 0x2070 || between(c, 0x2074, 0x2079);
}

// 2, 2.1, b or IV.
bool is_item_number(const Piece& piece) {
  if (piece.is_digits()) return std::min(piece.text.find('.'), piece.text.size()) <= 3 && piece.text.find(':') == piece.text.npos;
  return is_single_letter(piece) || piece.text.find_first_not_of("IVX") == piece.text.npos ||
         piece.text.find_first_not_of("ivx") == piece.text.npos;
}

class SentenceRules {
 public:
  SentenceRules(Pieces& pieces, const Lexicon& lexicon) : pieces_(pieces), lexicon_(lexicon) {}

  void apply() {
    pieces_[0].decide(kSentence);
    for (size_t at = 1; at < pieces_.size(); ++at) {
      const Piece& piece = pieces_[at];
      if (!piece.is_symbol()) continue;
      if (piece.is('(')) bracket_ = at;
      if (piece.is(')')) bracket_ = 0;
      if (is_stop(piece)) judge(at);
      // Without a stop, a closing mark ends no sentence.
      const bool closes_words = is_closer(piece) && !pieces_[at - 1].is_symbol() && at + 1 < pieces_.size();
      if (closes_words && pieces_[at + 1].least != kSentence) pieces_[at + 1].starts_no_sentence();
      if (is_rule(piece)) set_off(at);
    }
  }

 private:
  struct Stop {
    size_t at;
    size_t next;  // the piece after its closing marks
    Sequel sequel;
  };

  void judge(size_t at) {
    size_t next = at + 1;
    while (next < pieces_.size() && next < at + kFarthest && is_closer(pieces_[next])) ++next;
    Stop stop{at, next, sequel_at(next)};
    if (!pieces_[at].is('.')) return judge_other_stop(stop);
    if (numbers_an_item(stop)) return go_on(stop);
    if (!pieces_[at].after_space && pieces_[at - 1].is_letters() && judge_abbreviation(stop)) return;
    if (const size_t end = citation_end(stop); end > next) return end_after_citation(stop, end);
    judge_full_stop(stop);
  }

  Sequel sequel_at(size_t at) const {
    if (at == pieces_.size()) return Sequel::nothing;
    if (pieces_[at].is_one_of(",;:") || is_stop(pieces_[at])) return Sequel::pause;
    for (const size_t first = at; at + 1 < pieces_.size() && at < first + kFarthest && is_opener(pieces_[at]);) ++at;
    const Piece& word = pieces_[at];
    if (word.is_digits()) return Sequel::number;
    if (!word.is_letters() || word.unit == Unit::address) return Sequel::other;
    const bool in_capitals = word.text.size() > 1 && between(word.text.back(), 'A', 'Z');
    if (in_capitals || (is_attached(pieces_, at + 1) && pieces_[at + 1].is_digits())) return Sequel::name;
    if (!is_capitalised(word.text)) return Sequel::lower_case;
    if (is_single_letter(word) && is_attached(pieces_, at + 1) && pieces_[at + 1].is('.')) return Sequel::name;
    const Uses uses = lexicon_.in_lower_case(word.text);
    return uses.has(Use::starter) ? Sequel::starter : uses.has(Use::lower_case) ? Sequel::common_word : Sequel::name;
  }

  bool is_spaced(const Stop& stop) const { return !is_attached(pieces_, stop.next); }

  // Whether a bracket that opened a little earlier is still open after the stop.
  bool is_in_brackets(const Stop& stop) const {
    const auto marks = std::span(pieces_).subspan(stop.at, stop.next - stop.at);
    return bracket_ && stop.at < bracket_ + kFarthest && std::ranges::none_of(marks, [](const Piece& p) { return p.is(')'); });
  }

  void set_apart(const Stop& stop) {
    for (size_t at = stop.at; at < stop.next; ++at) pieces_[at].decide(kToken);
    if (stop.next < pieces_.size()) pieces_[stop.next].starts_token();
  }

  void end_sentence(const Stop& stop) {
    set_apart(stop);
    if (stop.next < pieces_.size()) pieces_[stop.next].decide(kSentence);
  }

  void go_on(const Stop& stop) {
    for (size_t at = stop.at + 1; at <= stop.next && at < pieces_.size(); ++at) pieces_[at].starts_no_sentence();
  }

  void set_off(size_t at) {
    if (!pieces_[at].after_space || is_attached(pieces_, at + 1)) return;
    pieces_[at].decide(kSentence);
    if (at + 1 < pieces_.size()) pieces_[at + 1].decide(kSentence);
  }

  bool keep_stop(const Stop& stop) {
    pieces_[stop.at].decide(kInside);
    go_on(stop);
    return true;
  }

  // The stop of "2.1. Cell culture".
  bool numbers_an_item(const Stop& stop) const {
    const size_t number = stop.at - 1;
    if (pieces_[stop.at].after_space || stop.sequel == Sequel::nothing || !is_item_number(pieces_[number])) return false;
    if (is_single_letter(pieces_[number]) && is_capitalised(pieces_[number].text)) return false;  // as an initial, it keeps its stop
    if (pieces_[number].least == kSentence || (number == 1 && pieces_[0].is_symbol())) return true;
    return pieces_[number].after_space && pieces_[number].most == kSentence && is_stop(pieces_[number - 1]);
  }

  // False if the word before the stop is no abbreviation here.
  bool judge_abbreviation(const Stop& stop) {
    const size_t at = stop.at - 1;
    const Piece& word = pieces_[at];
    const bool whole_word = word.after_space || pieces_[at - 1].is_one_of("([{/.,;") || pieces_[at - 1].side == Side::opening ||
                            (pieces_[at - 1].is('-') && (word.unit == Unit::initialism || (at > 1 && pieces_[at - 2].is('.'))));
    const bool after_number = !word.after_space && pieces_[at - 1].is_digits() && word.unit == Unit::initialism;
    if (!(whole_word || after_number) || word.unit == Unit::address) return false;

    const std::string_view dotted = text_of(word, pieces_[stop.at]);
    Uses uses = lexicon_.as_written(dotted);
    if (!uses.any() && word.least == kSentence) uses = lexicon_.in_lower_case(dotted);
    if (is_single_letter(word) && is_capitalised(word.text)) return judge_initial(stop);
    if (uses.has(Use::title) && stop.sequel != Sequel::nothing) return keep_stop(stop);
    if (uses.has(Use::before_number) && stop.sequel == Sequel::number) return keep_stop(stop);
    if (uses.has(Use::before_lower_case) && (stop.sequel == Sequel::lower_case || stop.sequel == Sequel::pause)) return keep_stop(stop);
    if (!uses.has(Use::abbreviation) && word.unit != Unit::initialism) return false;

    // A capital is no sign of a new sentence in "U.S. Patent" or "Acme Inc. (Leeds)".
    const bool in_name = is_capitalised(word.text) || (stop.sequel != Sequel::nothing && pieces_[stop.next].is('('));
    const bool new_sentence = stop.sequel == Sequel::starter || (stop.sequel == Sequel::common_word && !in_name);
    if (stop.sequel != Sequel::nothing && !(new_sentence && word.least != kSentence && !is_in_brackets(stop))) return keep_stop(stop);
    end_sentence(stop);
    pieces_[stop.at].decide(kInside);
    return true;
  }

  // "J. Smith" and "E. coli", but "kinase C. Inhibitors".
  bool judge_initial(const Stop& stop) {
    const size_t at = stop.at - 1;
    if (stop.sequel == Sequel::nothing) return false;
    if (pieces_[at].least == kSentence || is_in_brackets(stop)) return keep_stop(stop);
    const Piece& before = pieces_[at - 1];
    const Uses uses = lexicon_.in_lower_case(before.text);
    const bool after_name = before.is('.') || (is_capitalised(before.text) && !uses.has(Use::lower_case) && !uses.has(Use::label));
    const bool new_sentence = stop.sequel == Sequel::starter || (stop.sequel == Sequel::common_word && !after_name) ||
                              (stop.sequel == Sequel::name && uses.has(Use::label));
    if (new_sentence) end_sentence(stop);
    // After a plain noun, the letter may be a label, and the unknown word the start of a sentence.
    const bool after_noun = before.is_letters() && !is_capitalised(before.text) && !uses.has(Use::starter);
    if (new_sentence || (after_noun && (stop.sequel == Sequel::name || stop.sequel == Sequel::number))) return true;
    return keep_stop(stop);
  }

  // Just past the citation in "toxic.12 Mice", "toxic.[3,4] Mice" or "toxic.¹² Mice"; `stop.next` if there is none.
  size_t citation_end(const Stop& stop) const {
    const Piece& word = pieces_[stop.at - 1];
    const bool after_word = word.is_letters() ? word.text.size() > 2 : word.is('%') || is_closer(word);
    if (pieces_[stop.at].after_space || is_spaced(stop)) return stop.next;
    const Piece& first = pieces_[stop.next];
    if (!is_superscript(first) && !first.is_one_of("[(") && !(first.is_digits() && after_word)) return stop.next;
    size_t end = stop.next;
    for (; is_attached(pieces_, end) || (end < pieces_.size() && pieces_[end - 1].is(',')); ++end) {
      const Piece& piece = pieces_[end];
      const bool belongs = (piece.is_digits() && (piece.text.size() <= 3 || piece.unit == Unit::number)) || is_superscript(piece) ||
                           piece.is_one_of("[](),-") || piece.text == "–" || piece.text == "⁻";
      if (!belongs || end > stop.next + kFarthest) return stop.next;
    }
    const Sequel sequel = sequel_at(end);
    // A name such as "Mm.39 Cells" is no word with a citation.
    const bool after_plain_word = !word.is_letters() || !first.is_digits() || !between(word.text.back(), 'A', 'Z');
    const bool ends = sequel == Sequel::starter || sequel == Sequel::common_word ||
                      (after_plain_word && (sequel == Sequel::name || sequel == Sequel::nothing));
    return ends ? end : stop.next;
  }

  void end_after_citation(const Stop& stop, size_t end) {
    for (size_t at = stop.at; at < end; ++at) pieces_[at].decide(kToken);
    for (size_t at = stop.next + 1; at < end; ++at)
      if (is_superscript(pieces_[at]) && is_superscript(pieces_[at - 1])) pieces_[at].decide(kInside);
    if (end < pieces_.size()) pieces_[end].decide(kSentence);
  }

  void judge_full_stop(const Stop& stop) {
    const Piece& word = pieces_[stop.at - 1];
    if (stop.sequel == Sequel::nothing) return end_sentence(stop);
    if (is_stop(word) && pieces_[stop.at].after_space) return judge_ellipsis(stop);
    const bool sure_start = stop.sequel == Sequel::starter || stop.sequel == Sequel::common_word;
    const bool after_letters = word.is_letters() && word.unit == Unit::none && !pieces_[stop.at].after_space;
    const Uses uses = after_letters ? lexicon_.in_lower_case(word.text) : Uses{};
    if (!is_spaced(stop)) {
      // The space is missing in "It works.Then it stops".
      if (sure_start && uses.has(Use::word) && !is_capitalised(word.text)) end_sentence(stop);
      return;
    }
    // A short word that is unknown may be an abbreviation.
    const bool whole_word = !after_letters || uses.has(Use::word) || word.text.size() > kLongestUnknownAbbreviation;
    const bool before_closer = stop.next > stop.at + 1;
    const bool clipped = (!whole_word && lexicon_.is_broad()) ||
                         (is_capitalised(word.text) && word.text.size() <= 3 && !uses.has(Use::starter));
    if (after_letters && clipped && word.after_space && stop.sequel == Sequel::lower_case && !before_closer) {
      keep_stop(stop);
      return;
    }
    if (!whole_word && !sure_start && !before_closer) return;
    if (is_in_brackets(stop)) return;
    if (sure_start || stop.sequel == Sequel::name) return end_sentence(stop);
    // Casual writing starts sentences without a capital.
    const bool after_common_word = uses.has(Use::lower_case) && !lexicon_.as_written(text_of(word, pieces_[stop.at])).any();
    if (after_common_word && !before_closer && stop.sequel == Sequel::lower_case) return end_sentence(stop);
    if (before_closer && whole_word) set_apart(stop);
  }

  void judge_ellipsis(const Stop& stop) {
    if (stop.sequel == Sequel::lower_case) go_on(stop);
  }

  // After ? or ! or an ellipsis.
  void judge_other_stop(const Stop& stop) {
    const Piece& mark = pieces_[stop.at];
    if (mark.text.find_first_of("?!") == mark.text.npos) return judge_ellipsis(stop);
    if (!is_spaced(stop) || is_in_brackets(stop)) return;
    const bool in_quotation = stop.next > stop.at + 1;
    if (stop.sequel == Sequel::starter || stop.sequel == Sequel::common_word) return end_sentence(stop);
    if (!in_quotation && (stop.sequel == Sequel::name || stop.sequel == Sequel::lower_case)) return end_sentence(stop);
    if (stop.sequel == Sequel::lower_case) go_on(stop);
  }

  static constexpr size_t kLongestUnknownAbbreviation = 6;

  Pieces& pieces_;
  const Lexicon& lexicon_;
  size_t bracket_ = 0;  // the last opening one, until it closes
};

}  // namespace

void apply_sentence_rules(Pieces& pieces, const Lexicon& lexicon) { SentenceRules(pieces, lexicon).apply(); }

}  // namespace srparse
