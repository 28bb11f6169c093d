# Every target sets up what it needs: in .venv, and for the sanitizers under build/.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip --disable-pip-version-check --quiet
NATIVE := $(shell find ie_nerve/_native -name '*.cpp' -o -name '*.hpp' -o -name '*.inc')
SOURCES := CMakeLists.txt pyproject.toml $(NATIVE) $(shell find ie_nerve -name '*.py')

# What `make fuzz` may spend on further seeds, beyond the time of `make sanitize`.
MINUTES ?= 30
# The processes that run tests under a sanitizer.
SANITIZED_JOBS ?= 2
# For `make bench`: a folder of formulas (by default it generates some), and further options.
FOLDER ?=
OPTIONS ?=
# For `make test-clang`, with any flags.
CLANG ?= clang++
# For `make test-lowest`, and for `make test-aarch64` the prefix of a Python for that processor.
OLDEST_PYTHON ?= python3.10
AARCH64_PYTHON ?=

# The packages of one extra of pyproject.toml, without building the project again.
extra = $(shell sed -n 's/^$(1) = \[\(.*\)\]$$/\1/p' pyproject.toml | sed 's/", /" /g')

# Those of a list of pyproject.toml, each at its lowest version.
lowest = $(subst >=,==,$(call extra,$(1)))

# Builds the project in build/$(1), and installs it with the further pip options $(2).
install = PATH="$(CURDIR)/$(BIN):$$PATH" $(PIP) install --no-build-isolation \
  --config-settings=build-dir=build/$(1) --config-settings=install.strip=false $(2)

# Runs pytest on the build in build/$(1), with the sanitizer's library $(2) loaded first. Without
# site, the editable install in .venv does not take over, so its packages are named here.
sanitized = LD_PRELOAD="$$($(CXX) -print-file-name=$(2)) $$($(CXX) -print-file-name=libstdc++.so)" \
  PYTHONPATH="$(CURDIR)/build/$(1)/site:$$(echo $(CURDIR)/.venv/lib/python*/site-packages)" \
  ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
  TSAN_OPTIONS=halt_on_error=1:suppressions=$(CURDIR)/tests/thread_sanitizer.supp \
  setarch -R $(BIN)/python -S $(BIN)/pytest -q -rfEs --capture=sys \
  --dist=worksteal --tx "$(SANITIZED_JOBS)*popen//python=$(CURDIR)/$(BIN)/python -S"

# Tests the package in build/$(1)/venv. From the checkout, child processes would import its source.
installed_tests = cd build/$(1) && venv/bin/pytest -q -n auto --maxprocesses 8 "$(CURDIR)/tests"

.PHONY: test-clang test-lowest test-aarch64 dist
.PHONY: run test lint format sanitize sanitize-threads fuzz bench build clean
.PRECIOUS: .venv/extra-%

run: build
	$(BIN)/ienerve count data

test: build .venv/extra-test
	$(BIN)/pytest -q -n auto --maxprocesses 8
	$(BIN)/ienerve check data/counts.csv

lint: build .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	@$(BIN)/clang-format --dry-run --Werror $(NATIVE)

format: .venv/extra-lint
	$(BIN)/ruff format .
	@$(BIN)/clang-format -i $(NATIVE)

sanitize: build/address/installed .venv/extra-test
	$(call sanitized,address,libasan.so) tests/counting tests/queries tests/formula \
	  tests/batches/test_manifest.py

sanitize-threads: build/thread/installed .venv/extra-test
	$(call sanitized,thread,libtsan.so) tests/counting -k threads

fuzz: export IENERVE_FUZZ_MINUTES = $(MINUTES)
fuzz: sanitize

test-clang:
	$(PYTHON) -m venv build/clang/venv
	CXX="$(CLANG)" build/clang/venv/bin/pip install --quiet \
	  --config-settings=cmake.define.IENERVE_STRICT=ON '.[test]'
	$(call installed_tests,clang)

test-lowest:
	$(OLDEST_PYTHON) -m venv build/lowest/venv
	build/lowest/venv/bin/pip install --quiet $(call lowest,requires) $(call lowest,dependencies) \
	  $(call lowest,cluster) cmake==3.26.3 ninja $(call extra,test)
	PATH="$(CURDIR)/build/lowest/venv/bin:$$PATH" pip install --quiet --no-build-isolation --no-deps .
	$(call installed_tests,lowest)

test-aarch64: .venv/ready
	PATH="$(CURDIR)/$(BIN):$$PATH" tests/on_aarch64.sh "$(AARCH64_PYTHON)" \
	  $(call extra,dependencies) psutil pytest pytest-xdist

dist: .venv/extra-dist
	rm -rf dist build/dist
	$(BIN)/python -m build --outdir build/dist
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --wheel-dir dist build/dist/*.whl
	mv build/dist/*.tar.gz dist

bench: build .venv/extra-peers .venv/extra-bench
	$(BIN)/python -m benchmarks run $(FOLDER) $(OPTIONS)
	$(BIN)/python -m benchmarks map

build: .venv/built

.venv/ready:
	$(PYTHON) -m venv .venv
	$(PIP) install scikit-build-core nanobind cmake ninja
	touch $@

.venv/built: .venv/ready $(SOURCES)
	$(call install,release,--config-settings=cmake.define.IENERVE_STRICT=$(if $(CI),ON,OFF) --editable .)
	$(BIN)/python -m compileall -q ie_nerve
	touch $@

.venv/extra-%: .venv/ready pyproject.toml
	$(PIP) install $(call extra,$*)
	touch $@

# pyganak's wheel overwrites pyapproxmc's module with one that miscounts.
.venv/extra-peers: .venv/ready pyproject.toml
	$(PIP) install $(call extra,peers)
	-$(PIP) install --force-reinstall --no-deps --only-binary :all: $(call extra,estimate)
	touch $@

build/address/installed: SANITIZERS = address,undefined
build/thread/installed: SANITIZERS = thread
build/%/installed: .venv/built
	$(call install,$*,--config-settings=cmake.define.IENERVE_SANITIZE=$(SANITIZERS) \
	  --no-deps --upgrade --target build/$*/site .)
	touch $@

clean:
	rm -rf .venv build dist
