# Runs the kernels of each instruction set under an emulator, and compares their results with the plain path's.
# `make emulate` calls this from the project's root, on x86-64 Linux, and `make windows` calls its target `wine`.

ARM_CXX := aarch64-linux-gnu-g++
WINDOWS_CXX := x86_64-w64-mingw32-g++-posix
ifeq ($(MAKECMDGOALS),wine)
PACKAGES := g++-mingw-w64-x86-64-posix wine wine64
TOOLS := $(WINDOWS_CXX) wine
else
PACKAGES := g++-aarch64-linux-gnu qemu-user bochs bochs-term bochsbios vgabios
TOOLS := $(ARM_CXX) qemu-aarch64 bochs
endif
ifneq ($(shell for tool in $(TOOLS); do command -v $$tool > /dev/null || echo $$tool; done),)
$(error this needs emulators and a cross-compiler. On Debian: apt-get install $(PACKAGES))
endif

HERE := tests/native
CORE := srparse/native
OUT := build/emulate
CXXFLAGS := -std=c++20 -O3 -DNDEBUG -fPIC -Wall -Wextra -Wshadow -Wno-psabi -Werror -I$(CORE) -MMD -MP
# A path's own flags are those of the real build.
kernel_flags = -fno-math-errno -ffp-contract=off -DSRPARSE_KERNELS=$(1)_kernels -DSRPARSE_KERNELS_NAME='"$(1)"' \
  $(shell sed -n 's/^ *add_kernels($(1) \(.*\))$$/\1/p' CMakeLists.txt)

LINKED := $(wildcard $(HERE)/*.cpp $(CORE)/network/*.cpp $(CORE)/scoring/*.cpp) \
  $(patsubst %,$(CORE)/parsing/%.cpp,constraints forest parser search system tree_builder) \
  $(patsubst %,$(CORE)/%.cpp,kernels/dispatch teacher/rounded_matrix text/bundle text/sentence trees/batch trees/brackets trees/symbols)
# The rest of the core is only checked to compile for Arm. The bindings would need Arm's Python.
UNLINKED := $(filter-out $(LINKED) $(CORE)/python/% %/kernels.cpp,$(wildcard $(CORE)/*/*.cpp))

# Each is an emulator, a processor, and the path that the core must choose there.
RUNS := bochs/corei7_haswell_4770/avx2 bochs/corei7_skylake_x/avx512 bochs/corei7_icelake_u/avx512vnni \
  qemu/cortex-a72/plain qemu/neoverse-n1/neon

.PHONY: all wine
.DELETE_ON_ERROR:
all: $(RUNS) $(UNLINKED:%.cpp=$(OUT)/arm/%.checked)

# The output is filtered, because Bochs mixes its own with the program's.
define compare
	@sed '1s/plain/$(*F)/' $(OUT)/expected > $(OUT)/$(*D).expected
	@grep -a '^[a-z_]* = ' $(OUT)/$(*D).log | diff $(OUT)/$(*D).expected - || { echo "See $(OUT)/$(*D).log"; false; }
	@echo "$(*F) on $(*D): the same results as the plain path here"
endef

# Bochs waits in its debugger until told to continue, and reports even a shutdown as a failure.
bochs/%: $(OUT)/x86/rom $(OUT)/expected
	@echo continue | CPU=$(*D) ROM=$< TERM=vt100 timeout --foreground -s KILL 600 bochs -f $(HERE)/bochsrc > $(OUT)/$(*D).log 2>&1 || true
	$(compare)

qemu/%: $(OUT)/arm/check $(OUT)/expected
	@qemu-aarch64 -cpu $(*D) $< > $(OUT)/$(*D).log
	$(compare)

# The program for Windows, on each path that this processor has.
wine: $(OUT)/windows/check.exe $(OUT)/expected
	@for path in plain avx2 avx512 avx512vnni; do \
	  $(OUT)/x86/check $$path > $(OUT)/$$path.log 2> /dev/null || continue; \
	  sed "1s/plain/$$path/" $(OUT)/expected | diff - $(OUT)/$$path.log || exit 1; \
	  wine $< $$path | diff --strip-trailing-cr $(OUT)/$$path.log - || exit 1; \
	  echo "$$path under Wine: the same results as the plain path here"; \
	done

$(OUT)/expected: $(OUT)/x86/check
	$< plain > $@

$(OUT)/x86/rom: $(HERE)/rom.S $(OUT)/x86/check
	$(CXX) -nostdlib -static -DPROGRAM='"$(OUT)/x86/check"' -Wl,-Ttext=0xFFE00000,--oformat=binary,--build-id=none $< -o $@

$(OUT)/x86/check: $(LINKED:%.cpp=$(OUT)/x86/%.o) $(patsubst %,$(OUT)/x86/%.kernels.o,plain avx2 avx512 avx512vnni)
	$(CXX) -static -s $^ -o $@

$(OUT)/arm/check: $(LINKED:%.cpp=$(OUT)/arm/%.o) $(patsubst %,$(OUT)/arm/%.kernels.o,plain neon)
	$(ARM_CXX) -static $^ -o $@

$(OUT)/windows/check.exe: $(LINKED:%.cpp=$(OUT)/windows/%.o) $(patsubst %,$(OUT)/windows/%.kernels.o,plain avx2 avx512 avx512vnni)
	$(WINDOWS_CXX) -static -s $^ -o $@

$(OUT)/windows/%: COMPILE = mkdir -p $(@D) && $(WINDOWS_CXX) $(CXXFLAGS) -DSRPARSE_X86 -Wa,-muse-unaligned-vector-move
$(OUT)/x86/%: COMPILE = mkdir -p $(@D) && $(CXX) $(CXXFLAGS) -DSRPARSE_X86
$(OUT)/arm/%: COMPILE = mkdir -p $(@D) && $(ARM_CXX) $(CXXFLAGS) -DSRPARSE_ARM

$(OUT)/x86/%.kernels.o: $(CORE)/kernels/kernels.cpp CMakeLists.txt
	$(COMPILE) $(call kernel_flags,$*) -c $< -o $@
$(OUT)/arm/%.kernels.o: $(CORE)/kernels/kernels.cpp CMakeLists.txt
	$(COMPILE) $(call kernel_flags,$*) -c $< -o $@
$(OUT)/windows/%.kernels.o: $(CORE)/kernels/kernels.cpp CMakeLists.txt
	$(COMPILE) $(call kernel_flags,$*) -c $< -o $@
$(OUT)/windows/%.o: %.cpp
	$(COMPILE) -c $< -o $@
$(OUT)/x86/%.o: %.cpp
	$(COMPILE) -c $< -o $@
$(OUT)/arm/%.o: %.cpp
	$(COMPILE) -c $< -o $@
$(OUT)/arm/%.checked: %.cpp
	$(COMPILE) -fsyntax-only -MT $@ -MF $@.d $< && touch $@

-include $(shell find $(OUT) -name '*.d' 2> /dev/null)
