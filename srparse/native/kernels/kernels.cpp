#include "kernels/score.h"
#include "kernels/select.h"

namespace srparse {

extern const Kernels SRPARSE_KERNELS;
const Kernels SRPARSE_KERNELS = {
    kVectorBytes == 64 ? "avx512" : kVectorBytes == 32 ? "avx2" : "plain",
    score_states, list_features, shortlist, sort_short, argmax,
};

}  // namespace srparse
