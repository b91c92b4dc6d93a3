cmake_minimum_required(VERSION 3.26)
project(srparse LANGUAGES CXX)

option(SRPARSE_WERROR "Treat compiler warnings as errors" OFF)
option(SRPARSE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(MSVC)
  message(FATAL_ERROR "The core needs GCC or clang. Install a wheel; or, with MinGW-w64, set CXX=g++ and CMAKE_GENERATOR=Ninja.")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

set(NATIVE ${CMAKE_CURRENT_SOURCE_DIR}/srparse/native)

add_library(core_options INTERFACE)
target_include_directories(core_options INTERFACE ${NATIVE})
target_compile_options(core_options INTERFACE -Wall -Wextra -Wshadow -Wno-psabi)
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # On Windows, GCC spills AVX registers to a stack that it does not align (its bug 54412).
  target_compile_options(core_options INTERFACE -Wa,-muse-unaligned-vector-move)
endif()
if(SRPARSE_WERROR)
  target_compile_options(core_options INTERFACE -Werror)
endif()
if(SRPARSE_SANITIZE)
  set(SANITIZERS -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(core_options INTERFACE ${SANITIZERS} -O1 -g1)
  target_link_options(core_options INTERFACE ${SANITIZERS})
endif()

file(GLOB_RECURSE SOURCES CONFIGURE_DEPENDS ${NATIVE}/*.cpp)
list(FILTER SOURCES EXCLUDE REGEX "/kernels\\.cpp$")
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${SOURCES})
target_link_libraries(_core PRIVATE core_options Threads::Threads)
if(MINGW)
  # Users have none of MinGW's libraries.
  target_link_options(_core PRIVATE -static)
endif()

# One source, built once for each instruction set. The choice is made at run time, so wheels travel.
# Fused multiply-adds would round floats differently on each.
function(add_kernels name)
  add_library(kernels_${name} OBJECT ${NATIVE}/kernels/kernels.cpp)
  target_compile_definitions(kernels_${name} PRIVATE SRPARSE_KERNELS=${name}_kernels SRPARSE_KERNELS_NAME="${name}")
  target_compile_options(kernels_${name} PRIVATE -fno-math-errno -ffp-contract=off ${ARGN})
  # Our pragmas to unroll are hints, and clang warns when it does not take one.
  target_compile_options(kernels_${name} PRIVATE $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-pass-failed>)
  target_link_libraries(kernels_${name} PRIVATE core_options)
  target_link_libraries(_core PRIVATE kernels_${name})
endfunction()

add_kernels(plain)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernels(avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
  add_kernels(avx512 -mavx512f -mavx512bw -mavx512vl -mbmi -mbmi2 -mpopcnt)
  add_kernels(avx512vnni -mavx512f -mavx512bw -mavx512vl -mavx512vnni -mbmi -mbmi2 -mpopcnt)
  target_compile_definitions(_core PRIVATE SRPARSE_X86)
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-mamx-int8 COMPILER_HAS_AMX)
  if(COMPILER_HAS_AMX AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
    add_kernels(amx -mamx-tile -mamx-int8 -mavx512f -mavx512bw -mavx512vl -mavx512vnni -mbmi -mbmi2 -mpopcnt)
    set_source_files_properties(${NATIVE}/kernels/dispatch.cpp PROPERTIES COMPILE_DEFINITIONS SRPARSE_AMX)
  endif()
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  add_kernels(neon -march=armv8.2-a+dotprod)
  target_compile_definitions(_core PRIVATE SRPARSE_ARM)
endif()

install(TARGETS _core LIBRARY DESTINATION srparse)
