// Required brackets. While one is open it acts as the whole sentence, so no search can dead-end in it.
#pragma once

#include "parsing/system.h"

namespace srparse {

struct Required {
  int32_t start, end;           // in words
  std::vector<int32_t> labels;  // those that satisfy it; empty if the model has none
};

// Writes the actions that the system allows in a state and that keep every required bracket possible.
void constrained_legal(const System& system, std::span<const Required> required, const int32_t* memory,
                       int32_t state, int words, uint32_t* bits);

}  // namespace srparse
