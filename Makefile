PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# Tests and workers start many processes, and each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-slow lint bench snapshot lock

run: $(VENV)/.runtime
	$(BIN)/hyeto serve --example

test: $(VENV)/.dev
	$(BIN)/pytest -n 2 --dist loadgroup -m "not slow"

test-slow: $(VENV)/.dev
	$(BIN)/pytest -n 2 --dist loadgroup -m slow

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

# ONLY=study runs one benchmark; `python -m benchmarks --help` lists them.
bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks $(ONLY)

# Records a grown API or a new storage format; it refuses a breaking change.
snapshot: $(VENV)/.dev
	$(BIN)/python -m tests.promises.snapshot

# Needs uv.
lock:
	uv pip compile pyproject.toml -q --universal --python-version 3.11 --no-header --no-annotate -o requirements.lock
	uv pip compile pyproject.toml -q --universal --python-version 3.11 --no-header --no-annotate --all-extras -c requirements.lock -o requirements-dev.lock

$(VENV)/.runtime: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Hyeto needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv $(VENV)
	$(PIP) -r requirements.lock
	$(PIP) --no-deps -e .
	@touch $@

$(VENV)/.dev: $(VENV)/.runtime requirements-dev.lock
	$(PIP) -r requirements-dev.lock
	@touch $@
