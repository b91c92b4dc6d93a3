#include "text/units.h"

#include <algorithm>
#include <functional>

namespace srparse {
namespace {

// In pieces. It keeps a scan that starts at each piece of a long string from taking quadratic time.
constexpr size_t kLongestName = 64;

// Reads pieces that no space parts. Once a step fails, the scan is false and so is all that follows from it.
class Scan {
 public:
  Scan(const Pieces& pieces, size_t first) : pieces_(&pieces), first_(first), end_(first) {}

  explicit operator bool() const { return end_ != kFailed; }
  size_t end() const { return end_; }
  size_t size() const { return end_ - first_; }
  const Piece& last() const { return (*pieces_)[end_ - 1]; }
  std::string_view text() const { return text_of((*pieces_)[first_], last()); }
  // The piece just before the scan, unless a space is between.
  const Piece* before() const { return (*pieces_)[first_].after_space ? nullptr : &(*pieces_)[first_ - 1]; }

  template <class Test>
  Scan then(Test&& test) const {
    const bool found = *this && (end_ == first_ || is_attached(*pieces_, end_)) && std::invoke(test, (*pieces_)[end_]);
    return up_to(found ? end_ + 1 : kFailed);
  }
  template <class Test>
  Scan any(Test&& test, size_t most = SIZE_MAX) const {
    Scan scan = *this;
    for (Scan longer = then(test); longer && longer.size() <= most; longer = longer.then(test)) scan = longer;
    return scan;
  }
  Scan symbol(std::string_view set) const {
    return then([&](const Piece& piece) { return piece.is_one_of(set); });
  }
  Scan symbols(std::string_view set) const {
    return any([&](const Piece& piece) { return piece.is_one_of(set); });
  }
  Scan digits(size_t fewest = 1, size_t most = SIZE_MAX) const {
    return then([&](const Piece& p) { return p.is_digits() && p.text.size() >= fewest && p.text.size() <= most; });
  }
  Scan letters() const {
    return then(&Piece::is_letters);
  }
  // In lower case, capitals or both.
  Scan word(std::initializer_list<std::string_view> set) const {
    const auto same_letter = [](char a, char b) { return (a | 32) == b; };
    return then([&](const Piece& piece) {
      return std::ranges::any_of(set, [&](std::string_view each) { return std::ranges::equal(piece.text, each, same_letter); });
    });
  }

  Scan only_if(bool condition) const { return condition ? *this : up_to(kFailed); }
  Scan otherwise(const Scan& other) const { return *this ? *this : other; }
  Scan shortened() const { return up_to(end_ - 1); }
  bool is_before_alphanumeric() const { return letters() || digits(); }

 private:
  static constexpr size_t kFailed = SIZE_MAX;

  Scan up_to(size_t end) const {
    Scan scan = *this;
    scan.end_ = end;
    return scan;
  }

  const Pieces* pieces_;
  size_t first_, end_;
};

bool is_alphanumeric(const Piece& piece) { return piece.is_letters() || piece.is_digits(); }

Scan without_final(Scan scan, std::string_view symbols) {
  while (scan && scan.size() > 1 && scan.last().is_one_of(symbols)) scan = scan.shortened();
  return scan;
}

// The rest of a web address. Brackets belong to it where they pair up, as in /wiki/Mole_(animal).
Scan with_path(Scan scan) {
  Scan balanced = scan;
  int depth = 0;
  const auto belongs = [](const Piece& p) { return is_alphanumeric(p) || p.is_one_of("-._~:/?#@!$&*+,;=%()[]"); };
  while ((scan = scan.then(belongs))) {
    if (scan.last().is_one_of("([")) ++depth;
    if (scan.last().is_one_of(")]")) --depth;
    if (depth < 0 || (depth > 0 && scan.size() > balanced.size() + kLongestName)) break;
    if (depth == 0) balanced = scan;
  }
  return without_final(balanced, ".,;:!?*");
}

// Letters and digits, and the given symbols between them.
Scan name(Scan from, std::string_view symbols) {
  const auto belongs = [&](const Piece& piece) { return is_alphanumeric(piece) || piece.is_one_of(symbols); };
  return from.then(is_alphanumeric).any(belongs, kLongestName);
}

Scan web_address(Scan start) {
  const Scan scheme = start.letters().digits().otherwise(start.letters()).symbol(":").symbol("/").symbol("/");
  const Scan doi = start.digits(2, 2).symbol(".").digits(4, 9).symbol("/");
  const Scan known = scheme.otherwise(start.word({"www"}).symbol(".").then(is_alphanumeric))
                         .otherwise(start.word({"mailto"}).symbol(":").then(is_alphanumeric))
                         .otherwise(doi.only_if(doi && doi.text().starts_with("10")));
  return known ? with_path(known) : known;
}

Scan mail_address(Scan start) {
  const Scan user = name(start, "._+-%");
  const Scan whole_user = name(user.then(&Piece::is_apostrophe), "._+-%").otherwise(user);
  return without_final(name(whole_user.symbol("@"), ".-"), ".-");
}

// A site or a file, known by its ending: example.org/about, notes.txt.
Scan site_or_file(Scan start) {
  for (Scan scan = without_final(name(start, "._-"), "._-"); scan && scan.size() > 2; scan = scan.shortened()) {
    const Scan stem = scan.shortened().shortened();
    const Scan site = stem.symbol(".").word({"com", "org", "net", "edu", "gov", "mil", "info", "io", "uk", "de", "fr", "eu",
                                             "ca", "au", "jp", "cn", "ch", "nl", "ru", "nz", "biz", "tv"});
    // In "it works.Net income rose", the capital starts a sentence.
    const auto is_ending = [&](const Scan& ending) {
      const std::string_view last = ending ? ending.last().text : "";
      return ending && !ending.digits() && (!is_capitalised(last) || is_capitalised(last.substr(1)) || last == "Com");
    };
    if (is_ending(site)) return site.symbol("/") || site.symbol(":").digits() ? with_path(site) : site;
    const Scan file = stem.symbol(".").word({"pdf", "doc", "docx", "xls", "xlsx", "ppt", "pptx", "txt", "csv", "htm", "html", "php",
                                             "xml", "json", "jpg", "jpeg", "png", "gif", "zip", "gz", "exe", "py"});
    if (is_ending(file)) return file;
  }
  return start.only_if(false);
}

// A newsgroup, a host or a module: three or more words in lower case, with full stops between.
Scan dotted_name(Scan start) {
  const auto is_part = [](const Piece& piece) { return piece.is_letters() && piece.text.size() > 1 && !is_capitalised(piece.text); };
  Scan scan = start.then(is_part).symbol(".").then(is_part).symbol(".").then(is_part);
  while (const Scan longer = scan.symbol(".").then(is_part)) scan = longer;
  return scan.only_if(!scan.digits());
}

Scan address(Scan start) {
  const Piece* before = start.before();
  if (before && is_alphanumeric(*before)) return start.only_if(false);
  if (const Scan tag = start.symbol("@#").letters()) return tag.any([](const Piece& p) { return is_alphanumeric(p) || p.is('_'); });
  if (const Scan found = web_address(start)) return found;
  // Each of these has a full stop or an @ inside.
  const Scan plain = start.any([](const Piece& piece) { return !piece.is_one_of(".@"); }, kLongestName);
  if (!plain.symbol(".@").then([](const Piece&) { return true; })) return start.only_if(false);
  return mail_address(start).otherwise(site_or_file(start)).otherwise(dotted_name(start));
}

int value_of(const Piece& digits) {
  int value = 0;
  for (const char digit : digits.text.substr(0, 4)) value = 10 * value + digit - '0';
  return value;
}

Scan up_to_value(Scan scan, int most) { return scan.only_if(scan && value_of(scan.last()) <= most); }

Scan time_of_day(Scan start) {
  const Scan minutes = up_to_value(up_to_value(start.digits(1, 2), 24).symbol(":").digits(2, 2), 59);
  const Scan whole = up_to_value(minutes.symbol(":").digits(2, 2), 59).otherwise(minutes);
  return whole.only_if(!whole.symbol(":,").digits(3) && !whole.symbol(":").digits());
}

Scan date(Scan start) {
  for (const std::string_view mark : {"/", "-"}) {
    const auto day_or_month = [](Scan scan) { return up_to_value(scan.digits(1, 2), 31); };
    const Scan year_last = day_or_month(day_or_month(start).symbol(mark)).symbol(mark);
    const Scan year_first = day_or_month(day_or_month(start.digits(4, 4).symbol(mark)).symbol(mark));
    const Scan found = year_last.digits(4, 4).otherwise(year_last.digits(2, 2)).otherwise(year_first);
    if (found && !found.symbol(mark).digits()) return time_of_day(found.word({"t"})).otherwise(found);
  }
  return start.only_if(false);
}

Scan telephone_number(Scan start) {
  const Scan area = start.digits(1, 1).symbol("-").digits(3, 3).otherwise(start.digits(3, 3));
  return area.symbol("-").digits(3, 3).symbol("-").digits(4, 4);
}

Scan with_decimals(Scan scan) {
  while (const Scan longer = scan.symbol(".").digits()) scan = longer;
  // 1.200,50
  const Scan cents = scan.symbol(",").digits(2, 2);
  return cents && scan.size() > 2 && scan.last().text.size() == 3 && !cents.symbol(".,").digits() ? cents : scan;
}

// 1,200.50; 2.1.3; 1e-5; 1990s; 21st. In a list such as [98,101,102] the commas part numbers.
Scan quantity(Scan start) {
  Scan scan = start.digits();
  const Piece* before = start.before();
  if (start.digits(1, 3) && !(before && before->is_one_of("[,"))) {
    Scan grouped = scan;
    while (const Scan longer = grouped.symbol(",").digits(3, 3)) grouped = longer;
    if (!grouped.symbol(",").digits() && !grouped.symbol("]")) scan = grouped;
  }
  scan = with_decimals(scan);
  const Scan exponent = scan.symbol("eE");
  if (const Scan scientific = exponent.symbol("-+").otherwise(exponent).digits(1, 3); scientific && !scientific.letters())
    return scientific;
  const Scan decade = start.digits(4, 4).otherwise(start.digits(2, 2));
  return decade.word({"s"})
      .only_if(decade && decade.text().ends_with('0'))
      .otherwise(scan.word({"st", "nd", "rd", "th"}))
      .otherwise(scan);
}

Scan number(Scan start) {
  const Piece* before = start.before();
  if (!start.digits()) {
    const Scan fraction = start.symbol(".").digits(), decade = start.then(&Piece::is_apostrophe).digits(2, 2).word({"s"});
    return fraction.otherwise(decade).only_if(!before || before->is_one_of("(=<>$-+"));
  }
  if (before && before->is_letters()) return with_decimals(start.digits());  // E12.5
  if (before && before->is_one_of(":/")) return date(start).otherwise(quantity(start));
  return date(start).otherwise(time_of_day(start)).otherwise(telephone_number(start)).otherwise(quantity(start));
}

// U.S, e.g and Ph.D: all but the last full stop, which may end a sentence.
Scan initialism(Scan start, const Lexicon& lexicon) {
  const Piece* before = start.before();
  Scan scan = start.letters().only_if(!before || !is_alphanumeric(*before)), longest = start.only_if(false);
  bool single_letters = scan && scan.last().text.size() == 1;
  while ((scan = scan.symbol(".").letters()) && scan.size() < kLongestName) {
    single_letters &= scan.last().text.size() == 1;
    if (single_letters || lexicon.as_written(std::string(scan.text()) + ".").any()) longest = scan;
  }
  return longest.only_if(!longest.digits());
}

// b/c, w/o, w/ and O'Neill.
Scan shorthand(Scan start) {
  const Scan with = start.symbol("w").symbol("/");
  const Scan found = start.symbol("b").symbol("/").symbol("c").otherwise(with.symbol("o")).otherwise(with);
  const Scan irish = start.symbol("Oo").then(&Piece::is_apostrophe).letters();
  if (irish && irish.last().text.size() > 2) return irish;
  return found.only_if(!start.before() && !found.is_before_alphanumeric());
}

// Ca2+ and Fe3+, but not the genotype in Sp3+/+.
Scan ion(Scan start) {
  const auto is_element = [](const Piece& p) { return p.text.size() == 2 && is_capitalised(p.text) && between(p.text[1], 'a', 'z'); };
  const Scan found = start.then(is_element).symbol("23").symbol("+"), slash = found.symbol("/");
  return found.only_if(!found.is_before_alphanumeric() && !found.symbol("+") && (!slash || slash.letters()));
}

Scan emoticon(Scan start) {
  const Scan eyes = start.symbol(":;="), nose = eyes.symbol("-'^").otherwise(eyes);
  const Scan mouth = nose.symbol(")").symbols(")").otherwise(nose.symbol("(DPpO/|")).otherwise(start.symbol("<").symbol("3"));
  const Piece* before = start.before();
  const bool apart = !before || before->is_one_of(".!?");
  return mouth.only_if(apart && !mouth.is_before_alphanumeric() && !mouth.symbol("/") && !mouth.symbol(".").digits());
}

// ... and -- and ?! and `` and a rule of stars.
Scan run_of_marks(Scan start) {
  if (const Scan quote = start.symbol("`").symbol("`").otherwise(start.symbol("'").symbol("'"))) return quote;
  if (const Scan stops = start.symbol("?!").otherwise(start.symbol(".").symbol("."))) return stops.symbols(".?!");
  const Scan first = start.symbol("-=*_~+#$<>\\");
  return first ? first.symbols(first.last().is_one_of("-=") ? "-=" : first.text()) : first;
}

// The first stop of "Inc.." or "U.S..".
bool ends_abbreviation_and_sentence(Scan start, const Lexicon& lexicon) {
  const Piece* word = start.before();
  const Scan two = start.symbol(".").symbol(".");
  if (!two || two.symbol(".") || !word || !word->is_letters()) return false;
  return word->text.size() == 1 || lexicon.as_written(text_of(*word, start.symbol(".").last())).has(Use::abbreviation);
}

struct Found {
  Scan scan;
  Unit unit;
};

Found unit_at(Scan start, const Lexicon& lexicon) {
  if (const Scan scan = address(start)) return {scan, Unit::address};
  if (const Scan scan = number(start)) return {scan, Unit::number};
  if (const Scan scan = initialism(start, lexicon)) return {scan, Unit::initialism};
  if (const Scan scan = shorthand(start)) return {scan, Unit::none};
  if (const Scan scan = ion(start)) return {scan, Unit::none};
  if (ends_abbreviation_and_sentence(start, lexicon)) return {start.symbol("."), Unit::none};
  if (const Scan scan = emoticon(start)) return {scan, Unit::emoticon};
  return {run_of_marks(start), Unit::none};
}

// A quick test that spares most pieces the search.
bool starts_no_unit(const Pieces& pieces, size_t at) {
  if (!is_attached(pieces, at + 1)) return true;
  const bool hyphenated_word = pieces[at].is_letters() && pieces[at + 1].is('-') && !is_attached(pieces, at + 3);
  if (hyphenated_word) return true;
  if (pieces[at].is_symbol()) return !pieces[at].is_one_of("@#.:;=<>?!-*_~+$\\`'") && !pieces[at].is_apostrophe();
  return pieces[at + 1].is_one_of(".,;:?!)") && !is_attached(pieces, at + 2);
}

}  // namespace

void merge_units(Pieces& pieces, const Lexicon& lexicon) {
  size_t kept = 0;
  for (size_t at = 0; at < pieces.size();) {
    Piece piece = pieces[at];
    size_t end = at + 1;
    if (!starts_no_unit(pieces, at)) {
      if (const Found found = unit_at(Scan(pieces, at), lexicon); found.scan && found.scan.size() > 1) {
        piece.text = found.scan.text();
        piece.end = found.scan.last().end;
        piece.unit = found.unit;
        if (found.unit == Unit::address) piece.kind = Character::letter;
        if (found.unit == Unit::number) piece.kind = Character::digit;
        end = found.scan.end();
      }
    }
    // The next scan looks back at piece `end - 1`. This write reaches it only if that is this very piece.
    pieces[kept++] = piece;
    at = end;
  }
  pieces.resize(kept);
}

}  // namespace srparse
