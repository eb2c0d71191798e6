SUITS := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11 /usr/bin/python3; \
	do $$p -c '$(SUITS)' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
ARGS ?= --demo

.PHONY: run test check bench screenshots

run: .venv/installed
	@$(BIN)/logview $(ARGS)

test: .venv/installed
	$(BIN)/python -m pytest -q -n 2

check: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed
	@$(BIN)/python -m compileall -q logview logview/widgets/
	@$(BIN)/python -m benchmarks $(ONLY)

screenshots: .venv/installed
	$(BIN)/python screenshots/make.py

.venv/installed: pyproject.toml
	@$(or $(PYTHON),python3) -c '$(SUITS)' || { \
		echo "logview needs Python 3.11 or later. Install one, as with: apt install python3.11-venv" >&2; \
		echo "If you have one that is not on PATH, name it: make PYTHON=/path/to/python3.11" >&2; \
		exit 1; }
	$(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q logview logview/widgets/
	@touch $@
