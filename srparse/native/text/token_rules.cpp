#include <algorithm>

#include "text/graphemes.h"
#include "text/rules.h"

namespace srparse {
namespace {

bool is_dash(const Piece& piece) { return piece.text == "—" || piece.text.starts_with("--"); }

bool starts_negation(const Pieces& pieces, size_t at) {
  return pieces[at].is_one_of("nN") && is_attached(pieces, at + 1) && pieces[at + 1].is_apostrophe();
}

// The end of n't, 's, 've, 're, 'll, 'd or 'm. Formal treebanks have too few to learn from.
bool ends_contraction(const Pieces& pieces, size_t at) {
  if (at < 2 || pieces[at].text.size() > 2 || !pieces[at - 1].is_apostrophe()) return false;
  if (pieces[at].after_space || pieces[at - 1].after_space || pieces[at - 2].side == Side::opening) return false;
  std::string ending(pieces[at].text);
  for (char& letter : ending) letter |= 32;
  if (ending == "t") return pieces[at - 2].is_one_of("nN");
  if (ending == "s") return true;
  return pieces[at - 2].is_letters() && (ending == "ve" || ending == "re" || ending == "ll" || ending == "d" || ending == "m");
}

// The 2 and the AX of H2AX, and the q of 6q21. The ml of 5ml is left to the tagger.
bool continues_name(const Pieces& pieces, size_t at) {
  const Piece &piece = pieces[at], &before = pieces[at - 1];
  if (piece.least != kInside) return false;
  if (piece.is_digits()) return before.is_letters();
  if (!piece.is_letters() || !before.is_digits() || starts_negation(pieces, at)) return false;
  return before.most == kInside || (before.unit == Unit::none && is_attached(pieces, at + 1) && pieces[at + 1].is_digits());
}

Side side_by_spaces(const Pieces& pieces, size_t at) {
  const auto leads_in = [](const Piece& p) { return p.is_one_of("([{*_") || p.side == Side::opening; };
  const bool free_before = pieces[at].after_space || leads_in(pieces[at - 1]);
  const bool free_after = !is_attached(pieces, at + 1) || pieces[at + 1].is_one_of(".,;:?!)]}");
  if (free_before != free_after) return free_before ? Side::opening : Side::closing;
  return Side::unknown;
}

void orient_quotes(Pieces& pieces) {
  bool in_quotation = false;
  for (size_t at = 0; at < pieces.size(); ++at) {
    Piece& piece = pieces[at];
    const Quote quote = piece.is_symbol() ? quote_in(piece.text) : Quote::none;
    if (quote == Quote::none) continue;
    piece.side = side_by_spaces(pieces, at);
    if (quote == Quote::single_mark) continue;
    if (piece.side == Side::unknown && in_quotation && piece.text != "“" && piece.text != "``") piece.side = Side::closing;
    in_quotation = piece.side != Side::closing && piece.text != "”";
  }
}

// Whether the piece is a token whatever surrounds it.
bool stands_alone(const Piece& piece) {
  if (piece.unit == Unit::address || piece.unit == Unit::emoticon) return true;
  if (!piece.is_symbol()) return false;
  const bool ellipsis_or_outcry = is_stop(piece) && !piece.is('.');
  return ellipsis_or_outcry || is_dash(piece) || quote_in(piece.text) == Quote::double_mark || is_emoji(first_character(piece.text));
}

// Marks that are tokens at the edge of a word, though inside one they may not be: _very_, snake_case.
bool is_edge_mark(const Piece& piece) {
  return piece.is_symbol() && std::string_view(",;:()[]{}<>_*").find(piece.text[0]) != std::string_view::npos;
}

bool may_end_sentence(const Piece& piece) { return piece.is_symbol() && !piece.is_one_of("-+/=%&<([$"); }

void cut_around(Pieces& pieces, size_t at) {
  pieces[at].starts_token();
  if (at + 1 < pieces.size()) pieces[at + 1].starts_token();
}

// Pieces `first` to `last` have no space between them.
void cut_edges(Pieces& pieces, size_t first, size_t last) {
  for (size_t at = first; at <= last && pieces[at].is_symbol(); ++at)
    if (is_edge_mark(pieces[at]) || pieces[at].side == Side::opening) cut_around(pieces, at);
  for (size_t at = last; at > first && pieces[at].is_symbol(); --at)
    if (is_edge_mark(pieces[at]) || pieces[at].side == Side::closing) cut_around(pieces, at);
}

bool is_spelt(std::string_view word, std::string_view start, std::string_view end) {
  return word.size() == start.size() + end.size() && (word[0] | 32) == start[0] &&
         word.substr(1).starts_with(start.substr(1)) && word.ends_with(end);
}

}  // namespace

void split_fused_words(Pieces& pieces, const FusedWords& fused) {
  // For each first letter, a bit for each last one. It spares nearly all words the search.
  uint32_t endings[32] = {};
  for (const auto& [start, end] : fused)
    if (!start.empty() && !end.empty()) endings[start.front() & 31] |= 1u << (end.back() & 31);
  const auto cut_in = [&](size_t at) -> size_t {
    const Piece& piece = pieces[at];
    if (!(endings[piece.text.front() & 31] >> (piece.text.back() & 31) & 1)) return 0;
    const bool in_longer_word = (!piece.after_space && piece.least == kInside) ||
                                (is_attached(pieces, at + 1) && (pieces[at + 1].is_digits() || pieces[at + 1].is('-')));
    if (in_longer_word || static_cast<size_t>(piece.end - piece.start) != piece.text.size()) return 0;
    for (const auto& [start, end] : fused)
      if (!start.empty() && !end.empty() && is_spelt(piece.text, start, end)) return start.size();
    return 0;
  };
  Pieces split;
  size_t copied = 0;
  for (size_t at = 0; at < pieces.size(); ++at) {
    const size_t cut = cut_in(at);
    if (!cut) continue;
    split.insert(split.end(), pieces.begin() + copied, pieces.begin() + at + 1);
    copied = at + 1;
    Piece rest = split.back();
    split.back().text = rest.text.substr(0, cut);
    split.back().end = rest.start += static_cast<int32_t>(cut);
    rest.text.remove_prefix(cut);
    rest.after_space = false;
    rest.decide(kToken);
    split.push_back(rest);
  }
  if (!copied) return;
  split.insert(split.end(), pieces.begin() + copied, pieces.end());
  pieces.swap(split);
}

void balance_links(Pieces& pieces) {
  for (size_t at = 1; at + 1 < pieces.size(); ++at) {
    Piece &link = pieces[at], &right = pieces[at + 1];
    if (!link.is_symbol() || link.least == right.least || link.after_space || right.after_space) continue;
    const bool hyphen = (link.is_one_of("-_") || link.text == "–") && !pieces[at - 1].is_symbol() && !right.is_symbol();
    const bool slash = link.is('/');
    if (!hyphen && !slash) continue;
    link.decide(kToken);
    right.decide(kToken);
  }
}

void apply_token_rules(Pieces& pieces) {
  orient_quotes(pieces);
  for (size_t at = 0, first = 0; at < pieces.size(); ++at) {
    Piece& piece = pieces[at];
    if (piece.after_space) {
      first = at;
      piece.starts_token();
      if (at > 0 && !may_end_sentence(pieces[at - 1])) piece.decide(kToken);
    }
    if (!piece.after_space && continues_name(pieces, at)) piece.decide(kInside);
    if (piece.is_letters() && ends_contraction(pieces, at)) {
      piece.decide(kInside);
      if (piece.is_one_of("tT")) pieces[at - 1].decide(kInside);
    }
    const bool parts_words = piece.is_one_of(",;") && is_attached(pieces, at + 1) && pieces[at + 1].is_letters();
    const bool doubled_colon = piece.is(':') && !piece.after_space && pieces[at - 1].is(':');
    if (stands_alone(piece) || parts_words || doubled_colon) cut_around(pieces, at);
    if (doubled_colon) pieces[at - 1].starts_token();
    if (piece.is_one_of(",;:)]}") || is_stop(piece) || piece.side == Side::closing) piece.starts_no_sentence();
    if (at > first && !is_attached(pieces, at + 1)) cut_edges(pieces, first, at);
  }
}

}  // namespace srparse
