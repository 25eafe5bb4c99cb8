PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

# The tests start hundreds of processes, and without cached bytecode each takes three times as long to start.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test quick lint lint-page openapi public-names bench-deps

run: .venv/installed
	@exec $(BIN)/setcover up $(ARGS)

test: .venv/installed-dev
	@$(MAKE) --no-print-directory --jobs=2 lint compiled
	$(BIN)/pytest --numprocesses=4 --dist=worksteal $(ARGS)

quick: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/pytest --exitfirst $(or $(ARGS),tests/service/test_question.py)

lint: .venv/installed-dev lint-page
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

ifneq ($(shell command -v npm)$(REQUIRE_ALL_TOOLS),)
lint-page: node_modules/.package-lock.json
	npm run --silent lint
else
lint-page:
	@echo "The page's JavaScript is NOT CHECKED, because npm is not installed."
endif

.PHONY: compiled
compiled: .venv/installed-dev
	$(BIN)/setcover compile

openapi: .venv/installed
	$(BIN)/python -m service.api.openapi > openapi.yaml

public-names: .venv/installed
	$(BIN)/python -m tests.support.public_names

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

node_modules/.package-lock.json: package.json package-lock.json
	@echo "Installing the page's checks into node_modules"
	@npm ci --silent --no-audit --no-fund --ignore-scripts --prefer-offline
