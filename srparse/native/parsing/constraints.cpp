#include "parsing/constraints.h"

#include <algorithm>

#include "records.h"

namespace srparse {
namespace {

bool accepts(const Required& bracket, int32_t label) { return std::ranges::count(bracket.labels, label) > 0; }

// Keeps only the wanted actions, unless none of them is legal.
template <class Wanted>
void prefer(const System& system, uint32_t* bits, Wanted&& wanted) {
  bool any = false;
  for (int id = 0; id < system.size(); ++id) any |= (bits[id / 32] >> id % 32 & 1) && wanted(system.action(id));
  for (int id = 0; any && id < system.size(); ++id)
    if (!wanted(system.action(id))) bits[id / 32] &= ~(1u << id % 32);
}

bool satisfied(const Required& bracket, const int32_t* memory, int32_t node) {
  for (; node != kNull; node = memory[node + state::only])
    if (accepts(bracket, memory[node + state::label])) return true;
  return false;
}

bool has_unary(const System& system, const Required& bracket) {
  for (int id = 0; id < system.size(); ++id)
    if (system.action(id).op == Op::unary && accepts(bracket, system.action(id).label)) return true;
  return false;
}

}  // namespace

void constrained_legal(const System& system, std::span<const Required> required, const int32_t* memory,
                       int32_t top, int words, uint32_t* bits) {
  const int32_t second = memory[top + state::below], third = memory[second + state::below];
  const int32_t start = position_of(memory[top + state::first]), end = position_of(memory[top + state::next]);
  const Required* open = nullptr;
  for (const Required& bracket : required) {
    const int32_t size = bracket.end - bracket.start;
    if (bracket.start <= start && end <= bracket.end && size > end - start && (!open || size < open->end - open->start))
      open = &bracket;
  }
  auto kind = [&](int32_t item) {
    return open && memory[item + state::first] < token_at(open->start) ? kWall : memory[item + state::kind];
  };
  system.legal(memory[top + state::kind], kind(second), kind(third), end == (open ? open->end : words), bits);

  for (const Required& bracket : required)
    if (bracket.start == start && bracket.end == end && !satisfied(bracket, memory, top))
      return prefer(system, bits, [&](const Action& a) { return a.op == Op::unary && accepts(bracket, a.label); });
  // A label that no unary action can add must come from the reduction that completes the bracket.
  if (open && end == open->end && kind(second) != kWall && kind(third) == kWall && !has_unary(system, *open))
    prefer(system, bits, [&](const Action& a) { return accepts(*open, a.label); });
}

}  // namespace srparse
