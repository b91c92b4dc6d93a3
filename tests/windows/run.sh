#!/usr/bin/env bash
# Cross-compiles a wheel for Windows, installs it under Wine, and runs the tests there. `make windows` calls this.
# WINDOWS_PYTHON is the folder of a Python for Windows, of the same minor version as .venv's. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/../.."
: "${WINDOWS_PYTHON:?must name the folder of a Python for Windows; CONTRIBUTING.md says how to get one}"

out=$PWD/build/windows
version=$(.venv/bin/python -c 'import sysconfig; print(sysconfig.get_config_var("py_version_nodot"))')
rm -rf "$out/dist"
# The build's tools are .venv's, since pip would fetch those for Windows.
PATH=$PWD/.venv/bin:$PATH SRPARSE_WERROR=ON _PYTHON_HOST_PLATFORM=win-amd64 SETUPTOOLS_EXT_SUFFIX=".cp$version-win_amd64.pyd" \
  pip wheel --quiet --no-build-isolation --no-deps --wheel-dir "$out/dist" \
  --config-settings cmake.args="--toolchain=$PWD/tests/windows/mingw.cmake" .

# Wine 8's own C library lacks functions that NumPy needs, so Microsoft's is used, which comes with that Python.
# Nor can Wine tell torch's threads where to run.
export WINEDLLOVERRIDES=ucrtbase=n,b KMP_AFFINITY=disabled
# Wine's symlink succeeds but makes no link. Most accounts on Windows may make none either.
export HF_HUB_DISABLE_SYMLINKS=1
# Under Wine, Python starts only if its standard streams are pipes.
in_wine() { true | wine "$@" 2>&1 | cat; }
install() { in_wine "$python" -m pip install --quiet --no-compile "$@"; }

python=$out/venv/Scripts/python.exe
[ -e "$python" ] || in_wine "$WINDOWS_PYTHON/python.exe" -m venv "Z:$out/venv"
x86_64-w64-mingw32-g++-posix -shared -static tests/windows/bcryptprimitives.cpp \
  -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"

wheel=Z:$(echo "$out"/dist/*.whl)
install --force-reinstall --no-deps "$wheel"
install --only-binary :all: "$wheel"
in_wine "$python" tests/installed.py

install "${wheel}[dask,spacy,teacher,test]"
# A copy of the tests, so that they import the installed packages and not the checkout's.
rm -rf "$out/checkout" && mkdir "$out/checkout"
cp -r tests benchmarks data_manifests docs ./*.md LICENSE pyproject.toml "$out/checkout"
cd "$out/checkout"
# Dask waits for ever for a clock as coarse as that of Windows. Chromium is not installed for Wine.
in_wine "$python" -m pytest -q --numprocesses 2 --dist loadfile -k "not dask and not test_browser" "$@"
