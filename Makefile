PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: demo lab test test-slow lint docs

demo: $(INSTALLED)
	$(BIN)/workbench front R107_C1_25 --plot front.png

lab: $(INSTALLED)
	$(BIN)/workbench lab

test: $(INSTALLED)
	$(BIN)/python -m pytest -n 2

# Every notebook, the widgets in a browser (needs Chromium), and the wheel.
test-slow: $(INSTALLED)
	$(BIN)/python -m pytest -n 2 -m slow

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy workbench

# The site, in build/site. It runs only the notebooks that have changed since their last run.
docs: $(INSTALLED)-docs
	$(BIN)/python -m docs.builder

$(INSTALLED)-docs: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
