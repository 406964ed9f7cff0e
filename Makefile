# Every target makes its own virtual environment first; all it needs is Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
SOURCES := $(wildcard tabgen/engine/*.py tabgen/tabulation/*.py) tabgen/crosscheck/vectors.py
FIT_SOURCES := $(wildcard tabgen/engine/*.py) tabgen/lookup/_fit.py tabgen/lookup/_scheme.py
COEFFICIENTS := $(addprefix tabgen/lookup/data/,panels.npy poles.npy short.npy)

.PHONY: tables verify test lint bench figures validate venv clean

# A change of source rebuilds everything. Otherwise only missing or altered tables are rebuilt.
tables: build/tables.stamp build/lookup.stamp
	$(BIN)/tabgen build --outdated

build/tables.stamp: $(SOURCES) | venv
	$(BIN)/tabgen build
	@mkdir -p build && touch $@

build/lookup.stamp: $(FIT_SOURCES) $(COEFFICIENTS) | venv
	$(BIN)/python -m tabgen.lookup._fit
	@mkdir -p build && touch $@

# A missing file has nothing to do here, but outdates the stamp above.
$(COEFFICIENTS):

verify: venv
	$(BIN)/tabgen verify tables

test: venv
	$(BIN)/pytest -q -n auto

lint: venv
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: venv
	$(BIN)/python -m benchmarks.lookup_speed
	$(BIN)/python -m benchmarks.generation

figures: venv
	$(BIN)/tabgen plot --out docs/figures

validate: venv
	$(BIN)/python -m validation.sweep

# Contents are compared, not dates, so that `make -B tables` does not install again.
venv:
	@cat pyproject.toml constraints.txt | cmp -s - $(INSTALLED) || { \
	  echo "installing into .venv" && \
	  $(PYTHON) -m venv .venv && \
	  $(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]' && \
	  cat pyproject.toml constraints.txt > $(INSTALLED); }

clean:
	rm -rf .venv build
