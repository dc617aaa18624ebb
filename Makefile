PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: demo lab test test-slow lint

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

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
