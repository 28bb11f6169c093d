# Every target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip --disable-pip-version-check --quiet
NATIVE := CMakeLists.txt $(shell find ie_nerve/_native -name '*.cpp' -o -name '*.hpp' -o -name '*.inc')

# The packages of one extra of pyproject.toml, without building the project again.
extra = $(shell sed -n 's/^$(1) = \[\(.*\)\]$$/\1/p' pyproject.toml | sed 's/", /" /g')

.PHONY: run test lint format build clean

run: build
	$(BIN)/ienerve count data

test: build .venv/extra-test
	$(BIN)/pytest -q
	$(BIN)/ienerve check data/counts.csv

lint: build .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror $(filter-out CMakeLists.txt,$(NATIVE))

format: .venv/extra-lint
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(filter-out CMakeLists.txt,$(NATIVE))

build: .venv/built

.venv/ready:
	$(PYTHON) -m venv .venv
	$(PIP) install scikit-build-core nanobind cmake ninja
	touch $@

.venv/built: .venv/ready pyproject.toml $(NATIVE)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(PIP) install --no-build-isolation \
	  --config-settings=build-dir=build/release \
	  --config-settings=cmake.define.IENERVE_STRICT=$(if $(CI),ON,OFF) --editable .
	touch $@

.venv/extra-%: .venv/ready pyproject.toml
	$(PIP) install $(call extra,$*)
	touch $@

clean:
	rm -rf .venv build
