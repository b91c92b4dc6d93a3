#include "kernels/dispatch.h"

#include <atomic>
#include <stdexcept>

#if defined(SRPARSE_ARM) && defined(__linux__)
#include <sys/auxv.h>
#endif
#ifdef SRPARSE_AMX
#include <cpuid.h>
#include <sys/syscall.h>
#include <unistd.h>
#endif

namespace srparse {

extern const Kernels plain_kernels, avx2_kernels, avx512_kernels, avx512vnni_kernels, amx_kernels, neon_kernels;

namespace {

#ifdef SRPARSE_AMX
// Linux lets a process use the tiles only once it has asked.
bool may_use_amx() {
  constexpr unsigned kTileAndInt8 = 3u << 24;
  constexpr int kRequestPermission = 0x1023, kTileData = 18;
  unsigned eax, ebx, ecx, edx;
  return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) && (edx & kTileAndInt8) == kTileAndInt8 &&
         syscall(SYS_arch_prctl, kRequestPermission, kTileData) == 0;
}
#endif

// Each test covers every flag that CMakeLists.txt gives that build.
std::vector<const Kernels*> usable() {
  std::vector<const Kernels*> found;
#ifdef SRPARSE_X86
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                    __builtin_cpu_supports("popcnt");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
  const bool vnni = avx512 && __builtin_cpu_supports("avx512vnni");
#ifdef SRPARSE_AMX
  if (vnni && may_use_amx()) found.push_back(&amx_kernels);
#endif
  if (vnni) found.push_back(&avx512vnni_kernels);
  if (avx512) found.push_back(&avx512_kernels);
  if (avx2) found.push_back(&avx2_kernels);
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

bool has_bfloat16() {
#ifdef SRPARSE_X86
  return __builtin_cpu_supports("avx512bf16");
#else
  return false;
#endif
}

void use_vector_path(const std::string& name) {
  for (const Kernels* path : usable())
    if (name == path->name) return chosen.store(path);
  throw std::invalid_argument("this processor has no vector path named " + name);
}

}  // namespace srparse
