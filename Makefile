PYTHON ?= python3
BIN := .venv/bin
DRILLS ?= drill
# Each process has services of its own, and takes whole files in the order that tests/conftest.py gives.
PYTEST := $(BIN)/python -m pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder

# Without cached bytecode, every process that a test starts would compile all of Forewarn again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install demo quick test drills soak lint install-check constraints

install: .venv/installed

demo: .venv/installed
	$(BIN)/forewarn demo

quick: .venv/installed-dev
	$(PYTEST) -m 'not service and not drill'

test: .venv/installed-dev
	$(BIN)/forewarn fetch
	$(PYTEST)

drills: .venv/installed-dev
	$(BIN)/forewarn fetch
	$(PYTEST) -m '$(DRILLS)'

# For example: make soak SOAK='--faults 10 --seed 7'
soak: .venv/installed-dev
	$(BIN)/forewarn fetch
	$(BIN)/python -m tests.soak $(SOAK)

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

install-check: .venv/installed-dev
	bash .ci/install-check

# Pins the newest versions that pyproject.toml allows.
constraints:
	$(PYTHON) -m venv --clear build/constraints
	build/constraints/bin/python -m pip install --quiet --editable '.[dev]'
	echo '# The versions that the tests run with. `make constraints` renews them.' > constraints.txt
	build/constraints/bin/python -m pip freeze --exclude-editable >> constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("Forewarn needs Python 3.11 to 3.14. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	touch $@ .venv/installed
