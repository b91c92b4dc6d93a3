// How rounded strips are stored. A quad is one row's values in four columns, and fills a 32-bit lane.
//
// Left:  [row / 4][column / 4][row % 4] quads.
// Right: [run][starting sums, then column / 4][row] quads.
#pragma once

#include "kernels/byte_products.h"

namespace srparse {
namespace {

using Floats = float __attribute__((vector_size(kVectorBytes)));

constexpr int kLeftTileRows = 4, kRunQuads = kRunColumns / 4;

// Most instruction sets multiply an unsigned byte by a signed one, so left values are stored with 128 added.
// The starting sums take away what that adds.
#if defined(__ARM_FEATURE_DOTPROD)
constexpr uint32_t kLeftZeros = 0;
#else
constexpr uint32_t kLeftZeros = 0x80808080;
#endif

}  // namespace
}  // namespace srparse
