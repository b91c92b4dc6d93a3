#include "text/segmenter.h"

#include <stdexcept>

#include "text/unicode.h"

namespace srparse {
namespace {

enum Boundary : int32_t { kInside = 1, kToken, kSentence };

struct Piece {
  std::string_view text;
  int32_t start, end;
  Character kind;
  bool after_space;
  Boundary marked;
};

// English "don't" is `do n't`: the one token boundary that falls between two letters.
bool starts_negation(std::string_view rest) {
  return (rest[0] == 'n' || rest[0] == 'N') &&
         (rest.substr(1).starts_with("'t") || rest.substr(1).starts_with("’t") || rest.substr(1).starts_with("'T"));
}

// Calls `visit` with the pieces of each paragraph. A blank line ends a paragraph.
template <class Visit>
void for_each_paragraph(std::string_view text, Visit&& visit) {
  if (text.size() > INT32_MAX) throw std::length_error("the text is too long");
  std::vector<Piece> pieces;
  int32_t index = 0;
  int line_breaks = 0;
  bool space = true;
  Boundary marked = kInside;
  for (size_t at = 0; at < text.size(); ++index) {
    const size_t from = at;
    const uint32_t c = next_character(text, at);
    const Character kind = classify(c);
    if (kind == Character::space) {
      line_breaks += c == '\n' || (c == '\r' && !text.substr(at).starts_with('\n')) ? 1 : c == 0x2029 || c == '\f' ? 2 : 0;
      space |= c != 1 && c != 2;
      marked = std::max(marked, c == 2 ? kSentence : kToken);
      continue;
    }
    if (line_breaks > 1 && !pieces.empty()) {
      visit(pieces);
      pieces.clear();
    }
    const bool adjacent = marked == kInside && !pieces.empty();
    const bool same_run = adjacent && kind == pieces.back().kind &&
                          (kind == Character::digit || (kind == Character::letter && !starts_negation(text.substr(from))));
    if (same_run || (adjacent && kind == Character::mark)) {
      Piece& piece = pieces.back();
      piece.text = {piece.text.data(), piece.text.size() + at - from};
      ++piece.end;
    } else {
      pieces.push_back({text.substr(from, at - from), index, index + 1, kind, space, marked});
    }
    line_breaks = 0;
    space = false;
    marked = kInside;
  }
  if (!pieces.empty()) visit(pieces);
}

bool is_t(const Piece& piece) { return piece.text == "t" || piece.text == "T"; }

// Whether piece `at` is the apostrophe of n't, 've, 're, 'll, 'd or 'm. Formal treebanks have none to learn from.
bool is_contraction(const std::vector<Piece>& pieces, size_t at) {
  if (at == 0 || at + 1 >= pieces.size() || (pieces[at].text != "'" && pieces[at].text != "’")) return false;
  if (pieces[at].after_space || pieces[at + 1].after_space || pieces[at - 1].kind != Character::letter) return false;
  const std::string_view before = pieces[at - 1].text, after = pieces[at + 1].text;
  if (is_t(pieces[at + 1])) return before == "n" || before == "N";
  return after == "ve" || after == "re" || after == "ll" || after == "d" || after == "m";
}

// Just past the web address that starts at piece `first`; `first` if none does.
size_t address_end(const std::vector<Piece>& pieces, size_t first) {
  const std::string_view scheme = pieces[first].text;
  if (scheme != "http" && scheme != "https" && scheme != "ftp") return first;
  if (first + 1 == pieces.size() || pieces[first + 1].text != ":") return first;
  const auto is_one_of = [&](size_t at, std::string_view set) { return set.find(pieces[at].text[0]) != set.npos; };
  size_t end = first + 1;
  while (end < pieces.size() && !pieces[end].after_space && static_cast<uint8_t>(pieces[end].text[0]) < 0x80 &&
         !is_one_of(end, "()[]{}<>\"'"))
    ++end;
  while (is_one_of(end - 1, ".,;:!?")) --end;
  return end;
}

// Leaves untagged only the pieces that are in doubt.
void encode(const std::vector<Piece>& pieces, Sentence& sentence) {
  sentence.words.clear();
  for (const Piece& piece : pieces) sentence.words.push_back(piece.text);
  sentence.encode();
  for (int i = 0; i < sentence.size(); ++i) {
    sentence.field(i, token::space) = pieces[i].after_space ? 2 : 1;
    sentence.field(i, token::depth) = std::min(sentence.field(i, token::depth), 1);
    if (i == 0) sentence.field(i, token::tag) = kSentence;
    else if (pieces[i].after_space && pieces[i - 1].kind != Character::symbol) sentence.field(i, token::tag) = kToken;
    else if (is_contraction(pieces, i - 1) || (is_contraction(pieces, i) && is_t(pieces[i + 1])))
      sentence.field(i, token::tag) = kInside;
  }
  for (size_t i = 0; i < pieces.size(); ++i)
    for (const size_t end = address_end(pieces, i); i + 1 < end;) sentence.field(static_cast<int>(++i), token::tag) = kInside;
}

std::string_view spell(const Spellings& spellings, std::span<const Piece> pieces, size_t first, size_t last) {
  const char* start = pieces[first].text.data();
  const std::string_view word(start, pieces[last].text.data() + pieces[last].text.size() - start);
  if (first == last && pieces[first].kind != Character::symbol) return word;
  const auto spelling = spellings.find(word);
  if (spelling == spellings.end()) return word;
  const bool opens = (first == 0 || pieces[first].after_space || pieces[first - 1].text == "(" || pieces[first - 1].text == "[") &&
                     last + 1 < pieces.size() && !pieces[last + 1].after_space;
  return opens ? spelling->second.first : spelling->second.second;
}

}  // namespace

Segments segment(const Tagger& tagger, const Spellings& spellings, std::string_view text) {
  Segments out;
  Tagging tagging(tagger.plans);
  Sentence sentence;
  Lattice lattice;
  for_each_paragraph(text, [&](const std::vector<Piece>& pieces) {
    encode(pieces, sentence);
    tagging.tag(tagger.weights, sentence, lattice, 0);
    for (size_t first = 0, last = 0; last < pieces.size(); ++last) {
      const int32_t next = last + 1 < pieces.size() ? lattice.entries[last + 1].tag : kSentence;
      if (next == kInside && pieces[last + 1].marked == kInside) continue;
      out.lines += spell(spellings, pieces, first, last);
      out.lines += next == kSentence ? '\n' : ' ';
      out.starts.push_back(pieces[first].start);
      out.ends.push_back(pieces[last].end);
      if (next == kSentence) out.bounds.push_back(static_cast<int32_t>(out.starts.size()));
      first = last + 1;
    }
  });
  return out;
}

void learn_segments(const TaggerPlans& plans, Perceptron& perceptron, std::string_view text, int margin) {
  Tagging tagging(plans);
  Sentence sentence;
  std::vector<int32_t> gold;
  for_each_paragraph(text, [&](const std::vector<Piece>& pieces) {
    encode(pieces, sentence);
    gold.clear();
    for (const Piece& piece : pieces) gold.push_back(piece.marked);
    tagging.learn(perceptron, sentence, gold, margin);
  });
}

}  // namespace srparse
