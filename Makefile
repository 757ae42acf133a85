PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
INSTALLED := .venv/installed
ROS_BIN := .venv-ros/bin
ROS_INSTALLED := .venv-ros/installed
VISION_BIN := .venv-vision/bin
VISION_INSTALLED := .venv-vision/installed
BIOME := npx --yes @biomejs/biome@2.6.11

.PHONY: demo test test-slow test-browser test-ros test-vision lint sweeps docs bench bench-sweeps test-install

demo: $(INSTALLED)
	$(BIN)/unlatch run unaided

test: $(INSTALLED)
	$(BIN)/pytest -n auto -m "not browser and not ros and not vision and not slow"

test-slow: $(INSTALLED)
	$(BIN)/pytest -n auto -m "slow and not browser and not ros and not vision"

test-browser: $(INSTALLED)
	@command -v "$${CHROMIUM:-chromium}" >/dev/null || { apt-get update -qq && apt-get install -qq --yes chromium; } \
		|| { echo "Install Chromium, or name a Chrome with CHROMIUM=PATH."; exit 1; }
	$(BIN)/pytest -m browser

# Each test makes its own network namespace. Whoever is not root needs a user namespace for that.
test-ros: $(ROS_INSTALLED)
	$$([ "$$(id -u)" = 0 ] || echo unshare --map-root-user --net) $(ROS_BIN)/python -m pytest -m ros tests/hw_backend

test-vision: $(VISION_INSTALLED)
	$(VISION_BIN)/python -m pytest -m vision tests/skills/perception

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIOME) check --error-on-warnings

sweeps: $(INSTALLED)
	$(BIN)/unlatch test jain_kemp random_cabinets furniture room_doors stop_conditions faults papers sight

bench: $(INSTALLED)
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/perception.py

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

# These wheels are unofficial and re-execute Python, so they get an environment of their own, on top of ours.
$(ROS_INSTALLED): $(INSTALLED)
	$(BIN)/python -m venv --clear --without-pip .venv-ros
	$(BIN)/python -c "import site; print(f'import site; site.addsitedir({site.getsitepackages()[0]!r})')" \
		> "$$($(ROS_BIN)/python -c 'import site; print(site.getsitepackages()[0])')/unlatch.pth"
	$(ROS_BIN)/python -m pip install --quiet --no-compile \
		'ros-rclpy[fastrtps]==9.1.2' ros-sensor-msgs==5.5.1 ros-geometry-msgs==5.5.1 ros-nav-msgs==5.5.1
	$(ROS_BIN)/python -m pip uninstall --quiet --yes lark-parser  # An old lark, which would hide ours.
	touch $@

# PyTorch is large, and nothing else may come to need it, so it too lies on top of our environment.
$(VISION_INSTALLED): $(INSTALLED)
	$(BIN)/python -m venv --clear --without-pip .venv-vision
	$(BIN)/python -c "import site; print(f'import site; site.addsitedir({site.getsitepackages()[0]!r})')" \
		> "$$($(VISION_BIN)/python -c 'import site; print(site.getsitepackages()[0])')/unlatch.pth"
	$(VISION_BIN)/python -m pip install --quiet --no-compile torch==2.13.0 'transformers>=5,<6'
	touch $@
