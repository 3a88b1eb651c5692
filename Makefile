PYTHON ?= python3
BIN := .venv/bin
# PyTorch is large, so its tests have an environment of their own.
TORCH_VENV ?= .venv/torch

.PHONY: demo docs test test-torch benchmarks

demo: .venv/.demo
	$(BIN)/pepit-hinv sweep 5

docs: .venv/.dev
	rm -rf docs/_build docs/reference
	$(BIN)/sphinx-build --quiet --fail-on-warning docs docs/_build/html

test: .venv/.dev docs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest -q -n auto --maxprocesses 4

test-torch: $(TORCH_VENV)/.ready
	$(TORCH_VENV)/bin/pytest -q -m torch tests/running
	$(TORCH_VENV)/bin/pytest -q tests/methods/test_iterates.py

benchmarks: .venv/.demo
	status=0; for script in benchmarks/bench_*.py; do $(BIN)/python $$script || status=1; done; exit $$status

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.demo: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev,docs]"
	touch $@ .venv/.demo

$(TORCH_VENV)/.ready: pyproject.toml
	$(PYTHON) -m venv $(TORCH_VENV)
	$(TORCH_VENV)/bin/python -m pip install --quiet --editable . torch==2.13.0 equinox hypothesis pytest
	touch $@
