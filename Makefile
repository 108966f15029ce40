PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
OLD := .venv-minimums
INSTALL := $(BIN)/python -m pip install --quiet
PARALLEL := --numprocesses auto --maxprocesses 4 --dist loadfile
QUICK := tests/api tests/core/data tests/core/dimension tests/core/reading tests/core/results \
	tests/core/sizing vcsample vcsample_core

.PHONY: run test quick lint test-minimums constraints benchmark-tools

run: $(VENV)/.app
	$(BIN)/vcsample app

test: $(VENV)/.test
	$(BIN)/pytest $(PARALLEL)

quick: $(VENV)/.test
	$(BIN)/pytest --quiet $(PARALLEL) $(QUICK)

lint: $(VENV)/.test $(VENV)/.lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests that need no extra, on the oldest release that pyproject.toml allows of each dependency.
test-minimums:
	$(PYTHON) -m venv --clear $(OLD)
	sed -nE '/^dependencies/,/^]/s/^ *"([a-z-]+)[^>]*>=([0-9.]+).*/\1==\2.*/p' pyproject.toml >$(OLD)/pins
	$(OLD)/bin/python -m pip install --quiet --constraint $(OLD)/pins --editable '.[test]'
	$(OLD)/bin/pytest $(PARALLEL)

# Pin the development environment anew, at the newest releases that pyproject.toml allows.
constraints:
	$(PYTHON) -m venv --clear $(VENV)
	$(INSTALL) --editable '.[test,lint]'
	{ echo '# Written by `make constraints`.'; $(BIN)/python -m pip list --format freeze \
		--exclude vcsample --exclude pip --exclude setuptools; } >constraints.txt

benchmark-tools: $(VENV)/.benchmark

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.app: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --constraint constraints.txt --editable .
	touch $@

# The other markers are named for the extras in pyproject.toml.
$(VENV)/.test $(VENV)/.lint $(VENV)/.benchmark: $(VENV)/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --constraint constraints.txt --editable '.[$*]'
	touch $@
