# Every target first installs what it needs into .venv; all that takes is Python 3.11 or later.
# scripts/install.sh looks for one, unless PYTHON= names it.
export PYTHON
# Windows keeps an environment's programs in Scripts. This is asked only once that exists.
programs = $(1)/$(shell test -d $(1)/Scripts && echo Scripts || echo bin)
VENV = .venv
BIN = $(call programs,$(VENV))
OLDEST = $(call programs,build/oldest)
NEWEST = $(call programs,build/newest)
# The newest Python that conda-forge has, and that every dependency has wheels for.
NEWEST_PYTHON := 3.15
ENGINE := $(wildcard tabgen/engine/*.py tabgen/engine/*/*.py tabgen/engine/dense/limbs/*.py)
PIECES := $(foreach name,pieces anchors,$(addprefix tabgen/engine/fast/$(name),.npy .sha256))
ANSWERS := tabgen/engine/answers.json
SOURCES := $(ENGINE) $(wildcard tabgen/tabulation/*.py tabgen/tabulation/*/*.py tabgen/tabulation/*/*/*.csv)
FIT_SOURCES := $(ENGINE) tabgen/lookup/_fit.py tabgen/lookup/_scheme.py
COEFFICIENTS := $(foreach name,tiles poles short,$(addprefix tabgen/lookup/data/$(name),.npy .sha256))

# `make tables ONLY="n04 n06" DIGITS=60 STEP=0.0001 OUT=DIR`. Variables of the environment do not count.
is_given = $(filter command line,$(origin $(1)))
quoted = '$(subst ','\'',$(1))'
# dash and zsh leave the ~ of OUT=~/dense to make.
at_home = $(if $(filter ~ ~/%,$(firstword $(1))),$(subst <start>~,$(HOME),<start>$(1)),$(1))
value_of = $(call at_home,$($(1)))
given = $(if $(call is_given,$(1)),$(2) $(call quoted,$(call value_of,$(1))))
comma := ,
CHOICE := $(if $(call is_given,ONLY),$(subst $(comma), ,$(ONLY)))
CHOICE := $(strip $(CHOICE) $(call given,DIGITS,--digits) $(call given,STEP,--step) $(call given,OUT,--out))

ifneq ($(filter tables,$(or $(MAKECMDGOALS),tables)),)
# The likely slips are passed on too, to be refused.
VARIABLES := ONLY STEP DIGITS OUT only step digits out STEPS DIGIT OUTPUT
SETTINGS := $(foreach name,$(VARIABLES),$(if $(call is_given,$(name)),$(call quoted,$(name)=$(call value_of,$(name)))))
WRONG_USE := $(shell sh scripts/wrong-use.sh $(SETTINGS))
$(if $(WRONG_USE),$(error $(WRONG_USE)))
endif

.PHONY: tables verify test test-long test-oldest test-newest test-platforms test-matrix
.PHONY: mutants lint lint-page page bench figures validate venv clean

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
test test-long test-oldest test-newest test-platforms test-matrix: export OPENBLAS_NUM_THREADS = 1

# $(call pytest,PROGRAMS,OPTIONS). Many tests start Python, which would compile the package each
# time if it may write no bytecode.
pytest = $(1)/python -m compileall -q tabgen && $(1)/pytest -q -n auto --dist worksteal $(2)
SHORT := -m 'not long and not platforms'
EVERY := -m 'not platforms' -k 'not firefox and not webkit'
# The tests of what leans most on Python and on the libraries, whose versions may matter.
ON_VERSIONS := -m 'not long and not platforms' $(addprefix tests/,engine lookup reader tabulation workers \
	test_package.py test_floating_point.py cli/test_commands.py cli/test_terminal.py antenna/test_objects.py \
	crosscheck/test_check.py crosscheck/test_testing.py verify/test_agreement.py)

test: needs-dev
	$(call pytest,$(BIN),$(SHORT))

test-long: needs-dev
	$(call pytest,$(BIN),-m long)

test-oldest: needs-oldest
	$(call pytest,$(OLDEST),$(ON_VERSIONS))

test-newest: needs-newest
	$(call pytest,$(NEWEST),$(ON_VERSIONS))

test-platforms: needs-dev
	sh scripts/emulate-aarch64.sh build/platforms
	sh scripts/emulate-windows.sh build/platforms
	export PATH="$(CURDIR)/build/platforms:$$PATH" && $(call pytest,$(BIN),-m platforms)

# For a release: every test on every set of versions, and the other platforms.
test-matrix: test test-long test-platforms needs-oldest needs-newest
	$(call pytest,$(OLDEST),$(EVERY))
	$(call pytest,$(NEWEST),$(EVERY))

# One job keeps the tests' work in the process that has the mutant.
mutants: export LOKY_MAX_CPU_COUNT = 1
mutants: export OPENBLAS_NUM_THREADS = 1
# A mutant may allocate without end, so each process gets 4 GB of address space.
mutants: needs-mutants
	ulimit -v 4000000; $(BIN)/mutmut run $(call given,ONLY)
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
	@$(OLDEST)/pip install --quiet --disable-pip-version-check -c constraints-oldest.txt sympy

needs-newest: build/python$(NEWEST_PYTHON)/bin/python
	@PYTHON="$(CURDIR)/$<" sh scripts/install.sh build/newest constraints.txt test

build/python$(NEWEST_PYTHON)/bin/python:
	micromamba create -q -y -p "$(CURDIR)/build/python$(NEWEST_PYTHON)" -c conda-forge python=$(NEWEST_PYTHON) pip

needs-%:
	@sh scripts/install.sh $(VENV) constraints.txt $*

# An environment that make did not create is the user's own.
clean:
	rm -rf build
	if [ -e $(VENV)/made-by-make ]; then rm -rf $(VENV); fi
