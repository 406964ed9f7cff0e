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

define HELP
make tables          Write the tables again. This is the default
make verify          Prove the tables and the lookup, or else the tables in OUT
make page            Write every table into one web page, build/tables.html
make test            Run the tests
make venv            Only install everything
make clean           Remove build, and .venv if make created it
make help            Print this list

For work on tabgen itself:
make lint            Check the Python code; lint-page checks the page's
make test-long       Run the slow tests
make test-oldest     Test on the oldest libraries; test-newest on the newest Python
make test-platforms  Test on emulated Arm and Windows
make test-matrix     Run all of those tests, for a release
make mutants         Look for faults that the tests miss
make bench           Measure the speed, and write it into the manual
make validate        Do the same for the antenna's accuracy
make figures         Draw the manual's pictures

Variables, as in make tables ONLY=n04 DIGITS=60 OUT=dense:
ONLY="n04 n06"       Write only these tables
DIGITS=60            Their digits in place of 40; needs OUT
STEP=0.0001          Their step in wavelengths in place of 0.001; needs OUT
OUT=dense            Their directory. Tables that are already there and current are kept
JOBS=4               The processes to use; by default one for each core
PYTHON=python3.13    The Python to install with
VENV=.venv           The environment to install into
endef

# `make tables ONLY="n04 n06" DIGITS=60 STEP=0.0001 OUT=DIR`. Variables of the environment do not count.
is_given = $(filter command line,$(origin $(1)))
quoted = '$(subst ','\'',$(1))'
# dash and zsh leave the ~ of OUT=~/dense to make.
at_home = $(if $(filter ~ ~/%,$(firstword $(1))),$(subst <start>~,$(HOME),<start>$(1)),$(1))
value_of = $(call at_home,$($(1)))
given = $(if $(call is_given,$(1)),$(2) $(call quoted,$(call value_of,$(1))))
comma := ,
NAMES := $(if $(call is_given,ONLY),$(subst $(comma), ,$(ONLY)))
CHOICE := $(strip $(NAMES) $(call given,DIGITS,--digits) $(call given,STEP,--step) $(call given,OUT,--out))
JOBS_OPTION := $(call given,JOBS,--jobs)
IS_FORCED := $(findstring B,$(firstword -$(MAKEFLAGS)))
RESUME := $(if $(IS_FORCED),,$(if $(call is_given,OUT),--outdated))

GIVEN := $(foreach name,$(.VARIABLES),$(if $(call is_given,$(name)),$(name)))
SETTINGS := ONLY DIGITS STEP OUT JOBS
UNKNOWN := $(filter-out $(SETTINGS) PYTHON VENV NEWEST_PYTHON SHELL MAKE%,$(GIVEN))
$(if $(UNKNOWN),$(error tabgen's Makefile has no variable $(firstword $(UNKNOWN)): make help lists them))

ifneq ($(filter tables,$(or $(MAKECMDGOALS),tables)),)
WRONG_USE := $(shell sh scripts/wrong-use.sh $(foreach name,$(filter $(SETTINGS),$(GIVEN)),$(call quoted,$(name)=$(call value_of,$(name)))))
$(if $(WRONG_USE),$(error $(WRONG_USE)))
endif

.PHONY: tables verify test test-long test-oldest test-newest test-platforms test-matrix
.PHONY: mutants lint lint-page page bench figures validate venv clean help

# Only the whole catalogue in its own place brings the coefficients up to date too.
tables: needs-core
ifeq ($(CHOICE),)
	@$(if $(JOBS_OPTION),LOKY_MAX_CPU_COUNT=$(JOBS)) $(BIN)/python scripts/refit.py $(if $(IS_FORCED),--always)
endif
	$(BIN)/tabgen build $(CHOICE) $(JOBS_OPTION) $(RESUME)

help:
	@: $(info $(HELP))

verify: needs-verify
	$(BIN)/tabgen verify $(or $(call given,OUT),tables lookup) $(JOBS_OPTION)

# Each worker has a core, so threads within it would only get in the others' way.
test test-long test-oldest test-newest test-platforms test-matrix: export OPENBLAS_NUM_THREADS = 1

# $(call pytest,PROGRAMS,OPTIONS). Many tests start Python, which would compile the package each
# time if it may write no bytecode.
pytest = $(1)/python -m compileall -q tabgen && $(1)/pytest -q -n auto --dist worksteal $(2)
SHORT := -m 'not long and not platforms'
EVERY := -m 'not platforms' -k 'not firefox and not webkit'
# The tests of what leans most on Python and on the libraries, whose versions may matter.
ON_VERSIONS := -m 'not long and not platforms' $(addprefix tests/,engine lookup reader tabulation exporting workers \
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
