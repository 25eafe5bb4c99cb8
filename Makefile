PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

# The tests start hundreds of processes, and without cached bytecode each takes three times as long to start.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test quick lint openapi bench-deps

run: .venv/installed
	@exec $(BIN)/setcover up $(ARGS)

test: .venv/installed-dev
	@$(MAKE) --no-print-directory --jobs=2 lint compiled
	$(BIN)/pytest --numprocesses=4 --dist=worksteal $(ARGS)

quick: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/pytest --exitfirst $(or $(ARGS),tests/service/test_question.py)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.PHONY: compiled
compiled: .venv/installed-dev
	$(BIN)/setcover compile

openapi: .venv/installed
	$(BIN)/python -m service.api.openapi > openapi.yaml

bench-deps: .venv/installed-dev
	$(PIP) --editable '.[bench]'

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "setcover needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing setcover into .venv"
	@$(PIP) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing setcover and its test tools into .venv"
	@$(PIP) --no-compile --editable '.[dev]'
	@touch $@ .venv/installed
