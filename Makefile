PYTHON ?= python3
PEER_PYTHON ?= python3.12
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run cluster test proofs lint bench

run: .venv/.run
	@exec $(BIN)/python serve.py $(ARGS)

cluster: .venv/.dev
	@exec $(BIN)/python -m bench.local_cluster $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest -q -rfEs -n logical $(ARGS)

proofs: .venv/.dev
	PROOFS=long $(BIN)/python -m pytest -q tests/proofs $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev .venv/evennia
	$(BIN)/python -m bench $(ARGS)

# A peer for the benchmarks, which needs a newer Python than we do. Without one, it is left out.
.venv/evennia: | $(BIN)/python
	-$(PEER_PYTHON) -m venv $@ && $@/bin/python -m pip install --quiet evennia==6.1.0 || rm -rf $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Interspace needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Interspace's packages into .venv"
	@$(INSTALL) --editable .
	@$(BIN)/python -m compileall -q server scripts db
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Interspace's packages and test tools into .venv"
	@$(INSTALL) --editable '.[dev]'
	@$(BIN)/python -m compileall -q server scripts db
	@touch $@ .venv/.run
