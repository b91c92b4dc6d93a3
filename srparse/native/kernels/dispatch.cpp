#include "kernels/dispatch.h"

#include <atomic>
#include <stdexcept>

#if defined(SRPARSE_ARM) && defined(__linux__)
#include <sys/auxv.h>
#endif

namespace srparse {

extern const Kernels plain_kernels, avx2_kernels, avx512_kernels, avx512vnni_kernels, neon_kernels;

namespace {

std::vector<const Kernels*> usable() {
  std::vector<const Kernels*> found;
#ifdef SRPARSE_X86
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) {
      if (__builtin_cpu_supports("avx512vnni")) found.push_back(&avx512vnni_kernels);
      found.push_back(&avx512_kernels);
    }
    found.push_back(&avx2_kernels);
  }
#elif defined(SRPARSE_ARM) && defined(__linux__)
  if (getauxval(AT_HWCAP) & HWCAP_ASIMDDP) found.push_back(&neon_kernels);
#elif defined(SRPARSE_ARM) && defined(__APPLE__)
  found.push_back(&neon_kernels);  // every Arm Mac has the dot product
#endif
  found.push_back(&plain_kernels);
  return found;
}

std::atomic<const Kernels*> chosen = usable().front();

}  // namespace

const Kernels& kernels() { return *chosen.load(std::memory_order_relaxed); }

std::vector<std::string> vector_paths() {
  std::vector<std::string> names;
  for (const Kernels* path : usable()) names.emplace_back(path->name);
  return names;
}

void use_vector_path(const std::string& name) {
  for (const Kernels* path : usable())
    if (name == path->name) return chosen.store(path);
  throw std::invalid_argument("this processor has no vector path named " + name);
}

}  // namespace srparse
