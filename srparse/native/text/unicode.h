// The little that the core knows of Unicode. Stored models depend on it, so it does not follow
// the locale or a library's version.
#pragma once

#include <cstdint>
#include <string_view>

namespace srparse {

// Reads the character at `at` and moves past it. A stray byte stands for itself.
inline uint32_t next_character(std::string_view text, size_t& at) {
  uint32_t c = static_cast<uint8_t>(text[at++]);
  if (c < 0xC0) return c;
  int rest = c < 0xE0 ? 1 : c < 0xF0 ? 2 : 3;
  c &= 0x3Fu >> rest;
  for (; rest && at < text.size() && (text[at] & 0xC0) == 0x80; --rest) c = c << 6 | (text[at++] & 0x3F);
  return c;
}

constexpr bool between(uint32_t c, uint32_t first, uint32_t last) { return c - first <= last - first; }

// Latin, Greek and Cyrillic.
constexpr uint32_t to_lower(uint32_t c) {
  if (c < 0x80) return between(c, 'A', 'Z') ? c + 32 : c;
  if ((between(c, 0xC0, 0xDE) && c != 0xD7) || between(c, 0x391, 0x3AB) || between(c, 0x410, 0x42F)) return c + 32;
  if (between(c, 0x400, 0x40F)) return c + 80;
  if (between(c, 0x100, 0x137) || between(c, 0x14A, 0x177)) return c | 1;
  if (between(c, 0x139, 0x148) || between(c, 0x179, 0x17E)) return c + (c & 1);
  return c;
}

enum class Character : uint8_t { space, letter, digit, ideograph, symbol, mark };

constexpr Character classify(uint32_t c) {
  using enum Character;
  if (c < 0x80) {
    if (between(c | 32, 'a', 'z')) return letter;
    return between(c, '0', '9') ? digit : c <= ' ' || c == 0x7F ? space : symbol;
  }
  if (c <= 0xA0 || c == 0x1680 || between(c, 0x2000, 0x200B) || c == 0x2028 || c == 0x2029 || c == 0x202F ||
      c == 0x205F || c == 0x3000 || c == 0xFEFF)
    return space;
  if (between(c, 0x300, 0x36F) || c == 0xAD || between(c, 0x200C, 0x200F) || between(c, 0x2060, 0x2064) ||
      between(c, 0x20D0, 0x20FF) || between(c, 0xFE00, 0xFE0F) || between(c, 0x1F3FB, 0x1F3FF))
    return mark;
  if (c == 0xAA || c == 0xB5 || c == 0xBA) return letter;
  if (between(c, 0xFF10, 0xFF19)) return digit;
  if (c <= 0xBF || c == 0xD7 || c == 0xF7 || between(c, 0x2010, 0x2BFF) || between(c, 0x3001, 0x303F) ||
      between(c, 0xFE10, 0xFE6F) || between(c, 0xFF01, 0xFF20) || between(c, 0xFF3B, 0xFF40) ||
      between(c, 0xFF5B, 0xFF65) || between(c, 0x1F000, 0x1FAFF))
    return symbol;
  if (between(c, 0x3040, 0x9FFF) || between(c, 0xF900, 0xFAFF) || between(c, 0x20000, 0x3FFFF)) return ideograph;
  return letter;
}

}  // namespace srparse
