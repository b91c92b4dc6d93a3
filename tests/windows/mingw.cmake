# Builds for Windows on Linux, with Debian's MinGW, against the Python in the folder WINDOWS_PYTHON.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)

set(Python_INCLUDE_DIR $ENV{WINDOWS_PYTHON}/include)
file(GLOB Python_LIBRARY $ENV{WINDOWS_PYTHON}/libs/python3?*.lib)

# nanobind would ask the Python that runs the build.
set(NB_SUFFIX .pyd)
