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

# NumPy needs functions that Wine 8's own C library lacks, so Microsoft's is used, which comes with that Python.
export WINEDLLOVERRIDES=ucrtbase=n,b WINEDEBUG=-all
# Under Wine, Python starts only if its standard streams are pipes.
in_wine() { true | wine "$@" 2>&1 | cat; }

python=$out/venv/Scripts/python.exe
[ -e "$python" ] || in_wine "$WINDOWS_PYTHON/python.exe" -m venv "Z:$out/venv"
wheel=Z:$(echo "$out"/dist/*.whl)
# Beam imports cryptography, whose newer versions do not load under Wine 8.
in_wine "$python" -m pip install --quiet --no-compile --only-binary :all: "$wheel" "cryptography<43"
in_wine "$python" -m pip install --quiet --no-compile --force-reinstall --no-deps "$wheel"
in_wine "$python" tests/installed.py

in_wine "$python" -m pip install --quiet --no-compile conllu hypothesis pytest
# A copy of the tests, so that they import the installed packages and not the checkout's.
rm -rf "$out/checkout" && mkdir "$out/checkout"
cp -r tests benchmarks data_manifests docs README.md pyproject.toml "$out/checkout"
cd "$out/checkout" && in_wine "$python" -m pytest -q "$@"
