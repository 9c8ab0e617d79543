# Each target first sets up what it needs in .venv, and rebuilds the kernel if that has changed.

PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$python && break; done)

BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
KERNEL := $(shell find kernel -name '*.cpp' -o -name '*.hpp')
STUB := src/berge/_kernel.pyi

.PHONY: demo test lint format bench paper clean

demo: .venv/built
	$(BIN)/berge roster examples/ward.txt --time-limit 20

test: .venv/dev
	$(BIN)/python -m pytest --quiet --numprocesses auto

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

.venv/peers: benchmarks/requirements.txt | .venv/built
	$(PIP) --requirement $<
	@touch $@

# mypy reads the source tree, and the build puts the kernel's types beside the installed kernel.
$(STUB): .venv/built
	cp .venv/lib/python*/site-packages/berge/_kernel.pyi $@
