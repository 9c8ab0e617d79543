# Each target first sets up what it needs in .venv, and rebuilds the kernel if that has changed.

PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$python && break; done)

BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
KERNEL := $(shell find kernel -name '*.cpp' -o -name '*.hpp')
STUB := src/berge/_kernel.pyi
SITE = $(shell $(BIN)/python -c 'import site; print(site.getsitepackages()[0])')
library = $(shell $(CXX) -print-file-name=lib$(1).so)

.PHONY: demo test tsan asan fuzz lint format packages bench paper clean

demo: .venv/built
	$(BIN)/berge roster examples/ward.txt --time-limit 20

test: .venv/dev
	$(BIN)/python -m pytest --quiet --numprocesses auto --dist worksteal

tsan: SANITIZE = thread
tsan: RUNTIME = $(call library,tsan)
asan fuzz: SANITIZE = address
asan: RUNTIME = $(call library,asan) $(call library,ubsan)
# The compiler's own runtime would take the hooks by which atheris sees coverage.
fuzz: RUNTIME = $(SITE)/asan_with_fuzzer.so
tsan asan: RUN = pytest --quiet --capture=sys $(or $(ARGS),tests/test_threads.py)
fuzz: RUN = fuzz $(ARGS)
fuzz: .venv/fuzz
# Python is not instrumented, so the runtime is preloaded. -S keeps the installed kernel out.
tsan asan fuzz: .venv/dev
	PATH="$(abspath $(BIN)):$$PATH" cmake -B build/$(SANITIZE) -G Ninja -DBERGE_SANITIZE=$(SANITIZE) \
		-DCMAKE_BUILD_TYPE=None -DPython_EXECUTABLE=$(abspath $(BIN))/python \
		-Dnanobind_DIR="$$($(BIN)/python -m nanobind --cmake_dir)"
	$(BIN)/cmake --build build/$(SANITIZE)
	rm -rf build/$(SANITIZE)/berge && cp -r src/berge build/$(SANITIZE)
	cp build/$(SANITIZE)/_kernel*.so build/$(SANITIZE)/berge
	PYTHONPATH="$(CURDIR)/build/$(SANITIZE):$(SITE)" LD_PRELOAD="$(RUNTIME) $(call library,stdc++)" \
	TSAN_OPTIONS=halt_on_error=1 ASAN_OPTIONS=detect_leaks=0 OPENBLAS_NUM_THREADS=1 \
		$(BIN)/python -S -m $(RUN)

lint: .venv/dev $(STUB)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@echo $(BIN)/clang-format --dry-run --Werror kernel/...
	@$(BIN)/clang-format --dry-run --Werror $(KERNEL)
	$(BIN)/mypy

format: .venv/dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	@$(BIN)/clang-format -i $(KERNEL)

packages:
	PYTHON=$(PYTHON) .ci/packages

# ARGS chooses the suites, as in: make bench ARGS="clash noise"
bench: .venv/peers
	$(BIN)/python -m benchmarks compare $(ARGS)
	$(BIN)/python -m benchmarks ablate

paper: .venv/peers
	$(BIN)/python -m benchmarks paper $(ARGS)

clean:
	rm -rf .venv build dist $(STUB)

# The build tools live in .venv, not in a throwaway environment, so rebuilds are incremental.
.venv/tools:
	$(if $(PYTHON),,$(error Berge needs Python 3.11 or later; name it with PYTHON=...))
	$(PYTHON) -m venv .venv
	$(PIP) scikit-build-core nanobind cmake ninja
	@touch $@

.venv/built: .venv/tools pyproject.toml CMakeLists.txt $(KERNEL)
	@echo "Building the kernel. The first time takes a few minutes."
	PATH="$(CURDIR)/$(BIN):$$PATH" $(PIP) --no-build-isolation --editable .
	@touch $@

.venv/dev: pyproject.toml | .venv/built
	PATH="$(CURDIR)/$(BIN):$$PATH" $(PIP) --no-build-isolation --editable '.[dev]'
	@touch $@

.venv/fuzz: pyproject.toml | .venv/dev
	PATH="$(CURDIR)/$(BIN):$$PATH" $(PIP) --no-build-isolation --editable '.[fuzz]'
	@touch $@

.venv/peers: benchmarks/requirements.txt | .venv/built
	$(PIP) --requirement $<
	@touch $@

# mypy reads the source tree, and the build puts the kernel's types beside the installed kernel.
$(STUB): .venv/built | .venv/dev
	cp .venv/lib/python*/site-packages/berge/_kernel.pyi $@
