PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
INSTALLED := .venv/installed
BIOME := npx --yes @biomejs/biome@2.6.11

.PHONY: demo test test-browser lint sweeps docs bench bench-sweeps test-install

demo: $(INSTALLED)
	$(BIN)/unlatch run cabinet

test: $(INSTALLED)
	$(BIN)/pytest -n auto -m "not browser and not ros"

test-browser: $(INSTALLED)
	@command -v "$${CHROMIUM:-chromium}" >/dev/null || { apt-get update -qq && apt-get install -qq --yes chromium; } \
		|| { echo "Install Chromium, or name a Chrome with CHROMIUM=PATH."; exit 1; }
	$(BIN)/pytest -m browser

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIOME) check --error-on-warnings

sweeps: $(INSTALLED)
	$(BIN)/unlatch test jain_kemp random_cabinets furniture room_doors stop_conditions faults papers

bench: $(INSTALLED)
	$(BIN)/python benchmarks/speed.py

bench-sweeps: $(INSTALLED)
	$(BIN)/python benchmarks/sweep_scaling.py

test-install:
	PYTHON=$(PYTHON) .ci/check-install

docs: $(INSTALLED)
	$(BIN)/unlatch export nodes -o docs/nodes.md

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
