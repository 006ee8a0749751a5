PYTHON ?= python3
VENV ?= .venv
PRECOMPILE = $(VENV)/bin/python -m compileall -q symapsp explicit && $(VENV)/bin/python -m symapsp._saturation.machine

.PHONY: demo test test-networkx lint docs

demo: $(VENV)/.installed
	$(VENV)/bin/symapsp solve hanoi:64

test: $(VENV)/.installed-dev
	$(VENV)/bin/python -m pytest -n 2 -q

test-networkx: $(VENV)/.installed-dev
	env -u NETWORKX_FALLBACK_TO_NX NETWORKX_TEST_BACKEND=symapsp $(VENV)/bin/python tests/explicit/interfaces/networkx_suite.py

lint: $(VENV)/.installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/lint-imports
	$(VENV)/bin/mypy

docs: $(VENV)/.installed-dev
	$(VENV)/bin/python docs/site/build.py

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --editable .
	$(PRECOMPILE)
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --editable ".[dev]"
	$(PRECOMPILE)
	touch $@
