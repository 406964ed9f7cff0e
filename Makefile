# Every target first installs what it needs into .venv; all that takes is Python 3.11 or later.
# scripts/install.sh looks for one, unless PYTHON= names it.
export PYTHON
# Windows keeps an environment's programs in Scripts. This is asked only once that exists.
programs = $(1)/$(shell test -d $(1)/Scripts && echo Scripts || echo bin)
VENV = .venv
BIN = $(call programs,$(VENV))
OLDEST = $(call programs,build/oldest)
ENGINE := $(wildcard tabgen/engine/*.py tabgen/engine/*/*.py tabgen/engine/dense/limbs/*.py)
PIECES := $(foreach name,pieces anchors,$(addprefix tabgen/engine/fast/$(name),.npy .sha256))
ANSWERS := tabgen/engine/answers.json
SOURCES := $(ENGINE) $(wildcard tabgen/tabulation/*.py tabgen/tabulation/*/*.py)
FIT_SOURCES := $(ENGINE) tabgen/lookup/_fit.py tabgen/lookup/_scheme.py
COEFFICIENTS := $(foreach name,tiles poles short,$(addprefix tabgen/lookup/data/$(name),.npy .sha256))

# `make tables ONLY="n04 n06" DIGITS=60 STEP=0.0001 OUT=DIR`. Variables of the environment do not count.
is_given = $(filter command line,$(origin $(1)))
quoted = '$(subst ','\'',$(1))'
given = $(if $(call is_given,$(1)),$(2) $(call quoted,$($(1))))
comma := ,
CHOICE := $(if $(call is_given,ONLY),$(subst $(comma), ,$(ONLY)))
CHOICE := $(strip $(CHOICE) $(call given,DIGITS,--digits) $(call given,STEP,--step) $(call given,OUT,--out))

ifneq ($(filter tables,$(or $(MAKECMDGOALS),tables)),)
# The likely slips are passed on too, to be refused.
VARIABLES := ONLY STEP DIGITS OUT only step digits out STEPS DIGIT OUTPUT
SETTINGS := $(foreach name,$(VARIABLES),$(if $(call is_given,$(name)),$(call quoted,$(name)=$($(name)))))
WRONG_USE := $(shell sh scripts/wrong-use.sh $(SETTINGS))
$(if $(WRONG_USE),$(error $(WRONG_USE)))
endif

.PHONY: tables verify test test-long test-oldest mutants lint lint-page page bench figures validate venv clean

ifeq ($(CHOICE),)
# A change of source rebuilds everything. Otherwise only missing or altered tables are rebuilt.
tables: build/tables.stamp build/lookup.stamp | needs-core
	$(BIN)/tabgen build --outdated
else
tables: needs-core
	$(BIN)/tabgen build $(CHOICE)
endif

build/pieces.stamp: $(ENGINE) $(PIECES) $(ANSWERS) | needs-core
	$(BIN)/python -m tabgen.engine.write_answers
	$(BIN)/python -m tabgen.engine.fast.fitting
	@mkdir -p build && touch $@

build/tables.stamp: $(SOURCES) build/pieces.stamp | needs-core
	$(BIN)/tabgen build
	@mkdir -p build && touch $@

build/lookup.stamp: $(FIT_SOURCES) $(COEFFICIENTS) | needs-core
	$(BIN)/python -m tabgen.lookup._fit tabgen/lookup/data
	@mkdir -p build && touch $@

# A missing file has nothing to do here, but outdates the stamp above.
$(COEFFICIENTS) $(PIECES) $(ANSWERS):

verify: needs-verify
	$(BIN)/tabgen verify $(or $(call given,OUT),tables lookup)

# Each worker has a core, so threads within it would only get in the others' way.
test test-long test-oldest: export OPENBLAS_NUM_THREADS = 1

# Many tests start Python, which would compile the package each time if it may write no bytecode.
test test-long: needs-dev
	$(BIN)/python -m compileall -q tabgen
	$(BIN)/pytest -q -n auto --dist worksteal -m '$(if $(filter test,$@),not long,long)'

test-oldest: needs-oldest
	$(OLDEST)/pip install --quiet --disable-pip-version-check -c constraints-oldest.txt sympy
	$(OLDEST)/python -m compileall -q tabgen
	$(OLDEST)/pytest -q -n auto --dist worksteal -k 'not firefox and not webkit'

# One job keeps the tests' work in the process that has the mutant.
mutants: export LOKY_MAX_CPU_COUNT = 1
mutants: export OPENBLAS_NUM_THREADS = 1
mutants: needs-mutants
	$(BIN)/mutmut run $(call given,ONLY)
	$(BIN)/mutmut results

lint: needs-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Biome comes from npm, so this alone needs Node.js.
lint-page:
	npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings

page: needs-page
	@mkdir -p build
	$(BIN)/tabgen export --out build/tables.html

bench: needs-dev
	$(BIN)/python -m benchmarks

figures: needs-plot
	$(BIN)/tabgen plot --out docs/figures
	$(BIN)/tabgen antenna --dipole 20.5m --diameter 2mm --material copper \
		--frequency 7.1MHz,14.2MHz,21.3MHz --pattern docs/figures/pattern.png
	$(BIN)/tabgen antenna --dipole 20.5m --diameter 2mm \
		--frequency 6MHz,7.1MHz,14.2MHz,21.7MHz --along docs/figures/along.png

validate: needs-plot
	$(BIN)/python -m validation

venv: needs-dev

needs-oldest:
	@KEEP_PINS=1 sh scripts/install.sh build/oldest constraints-oldest.txt test

needs-%:
	@sh scripts/install.sh $(VENV) constraints.txt $*

clean:
	rm -rf .venv build
