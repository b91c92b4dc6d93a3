PYTHON ?= python3
BIN := .venv/bin
CORE := pyproject.toml CMakeLists.txt $(shell find srparse/native -type f)
ALL_TESTS := pytest --numprocesses auto --maxprocesses 4 --dist loadfile

ifneq ($(wildcard ../shared/data),)
export SRPARSE_MIRROR ?= $(abspath ../shared/data)
endif

# Words of eLife that `make run` parses, and further flags for `srpipe run` or the benchmark.
WORDS ?= 4000000
FLAGS ?=

.PHONY: run reproduce bundle test lint sanitize clang emulate windows lowest dist bench clean

run: .venv/installed
	@if $(BIN)/srpipe fetch craft > /dev/null && $(BIN)/srpipe fetch elife --max-words $(WORDS) > /dev/null; then \
	  set -x; $(BIN)/srpipe run --train craft --dev craft --test craft --raw elife --max-words $(WORDS) -o runs/craft $(FLAGS); \
	else \
	  echo "CRAFT or eLife cannot be reached, so the loop runs on the small built-in sample. Its scores mean little."; \
	  set -x; $(BIN)/srpipe run --train sample --dev sample --test sample --raw sample -o runs/sample $(FLAGS); \
	fi

reproduce: .venv/installed-all
	@echo "This takes about an hour and a half on two cores. If it is stopped, the same command goes on from there."
	$(BIN)/srpipe run benchmarks/reproduce.toml -o runs/reproduce $(FLAGS)

# Rebuilds the models and tables that ship in the packages. docs/model-card.md describes the steps.
bundle: .venv/installed-all
	@echo "This takes about nine hours on two cores. If it is stopped, the same command goes on from there."
	$(BIN)/python -m benchmarks.bundle_teacher runs/bundle-teacher
	cp runs/bundle-teacher/english-trf.model srparse/resources/
	$(BIN)/srpipe run benchmarks/english.toml -o runs/bundle $(FLAGS)
	cp runs/bundle/model runs/first-english.model
	$(BIN)/srpipe run benchmarks/english.toml -o runs/bundle --size large --set final.auto_passes=2 $(FLAGS)
	cp runs/bundle/model runs/first-english-large.model
	for name in english english-large; do \
	  $(BIN)/python -m benchmarks.bundle_students $$name runs/bundle-students --init runs/first-$$name.model && \
	  cp runs/bundle-students/$$name.model srparse/resources/ || exit 1; \
	done
	$(BIN)/srpipe run benchmarks/english_ud.toml -o runs/bundle-ud --init runs/first-english.model $(FLAGS)
	cp runs/bundle-ud/model srparse/resources/english-ud.model
	$(BIN)/srpipe mine silver:elife silver:english silver:web -o runs/bundle-tables --min-count 10 --sketch-min-count 4
	rm -r lexdeps/_english/*
	cd runs/bundle-tables && cp -r bins sketches bigrams trigrams $(abspath lexdeps/_english)

test: lint
	$(BIN)/$(ALL_TESTS)

lint: .venv/installed-all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

# Builds the core in build/TARGET, with warnings as errors and these further settings.
define build_core
	PATH="$(abspath $(BIN)):$$PATH" cmake -S . -B build/$@ -G Ninja -DSRPARSE_WERROR=ON $(1) \
	  -DPython_EXECUTABLE=$(abspath $(BIN))/python -Dnanobind_DIR="$$($(BIN)/python -m nanobind --cmake_dir)" > /dev/null
	$(BIN)/ninja -C build/$@ --quiet
endef

# The tests that drive the core, against a build by clang.
clang: .venv/installed-all
	$(call build_core,-DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Release)
	$(BIN)/pytest -m core --core=build/clang

# The same, against a build with the address and undefined-behaviour sanitizers.
sanitize: .venv/installed-all
	$(call build_core,-DSRPARSE_SANITIZE=ON)
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	  ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc $(BIN)/pytest -m core --capture=sys --core=build/sanitize

# The kernels that this processor may lack, under emulators. It says what to install.
emulate:
	@$(MAKE) --silent --keep-going -f tests/native/Makefile

# The native checks, a wheel and the tests, cross-compiled and run under Wine. CONTRIBUTING.md says what it needs.
windows: export WINEPREFIX := $(abspath build/windows/wine)
windows: export WINEDEBUG := -all
windows: .venv/installed-all
	@mkdir -p $(WINEPREFIX)
	@$(MAKE) --silent -f tests/native/Makefile wine
	WINDOWS_PYTHON=$(WINDOWS_PYTHON) tests/windows/run.sh $(FLAGS)

# The tests, with the lowest version of each dependency that pyproject.toml allows.
lowest:
	$(PYTHON) -m venv --clear build/lowest
	build/lowest/bin/pip install --quiet uv
	build/lowest/bin/uv pip compile --quiet --python build/lowest --resolution lowest-direct --no-deps \
	  --extra dask --extra spacy --extra teacher pyproject.toml > build/lowest/versions.txt
	build/lowest/bin/uv pip install --quiet --python build/lowest --constraints build/lowest/versions.txt \
	  --config-settings build-dir=build/lowest/core --editable '.[dask,spacy,teacher,test]'
	build/lowest/bin/$(ALL_TESTS)

# The source distribution, and a wheel that is built from it. The wheel is then tried in a new environment.
dist:
	rm -rf dist build/dist
	$(PYTHON) -m venv build/dist
	build/dist/bin/pip install --quiet build
	build/dist/bin/python -m build
	build/dist/bin/pip install --quiet dist/*.whl
	build/dist/bin/python tests/installed.py

bench: .venv/installed-all
	$(BIN)/python -m benchmarks.speed $(FLAGS)

clean:
	rm -rf .venv build

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: $(CORE) | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[network]'
	touch $@

.venv/installed-all: $(CORE) | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dask,spacy,teacher,dev]'
	touch .venv/installed $@
