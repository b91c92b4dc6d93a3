// Chooses the kernels that this processor can run.
#pragma once

#include <string>
#include <vector>

#include "kernels/kernels.h"

namespace srparse {

const Kernels& kernels();
// The names of the usable kernels, fastest first.
std::vector<std::string> vector_paths();
void use_vector_path(const std::string& name);
// Whether the processor multiplies bfloat16 itself, so that torch need not emulate it.
bool has_bfloat16();

}  // namespace srparse
