# Every target builds the .venv it needs. ARGS goes to the program: make test ARGS="-k sacn"
PYTHON ?= python3
BIN := .venv/bin

.PHONY: help demo test quick lint bench soak firmware dashboard gallery fuzz

help:
	@echo "make demo      run two virtual boards from a built-in sender"
	@echo "make test      run the tests, in parallel"
	@echo "make quick     run the quick tests, for use while working"
	@echo "make lint      check style, types and imports"
	@echo "make bench     measure speed and memory against the targets (Linux, as root)"
	@echo "make soak      run for long, with faults, and fail on growth or loss (Linux, as root)"
	@echo "make firmware  rebuild outputs/pixelgate.uf2 from firmware/"
	@echo "make dashboard rebuild the Grafana dashboard's JSON"
	@echo "make gallery   redraw the manual's pictures of the effects"
	@echo "make fuzz      fuzz each parser for 40 s"

demo: .venv/has-pixelgate
	$(BIN)/pixelgate demo $(ARGS)

# The tests start pixelgate hundreds of times, and each start would compile it without bytecode.
COMPILE := $(BIN)/python -m compileall -qq benchmarks controller firmware outputs protocols
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto --dist loadgroup --no-loadscope-reorder

test: .venv/has-tools
	-@$(COMPILE)
	$(PYTEST) $(ARGS)

quick: .venv/has-tools
	$(PYTEST) --quick -rfE $(ARGS)

lint: .venv/has-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-tools
	@$(BIN)/python -m benchmarks $(ARGS)

soak: .venv/has-tools
	$(BIN)/python -m benchmarks.soak $(ARGS)

firmware: .venv/has-tools
	$(BIN)/python -m firmware.build $(ARGS)

dashboard: .venv/has-tools
	$(BIN)/python deploy/grafana/dashboard.py

gallery: .venv/has-tools
	$(BIN)/python docs/gallery/draw.py

fuzz: .venv/has-tools
	$(INSTALL) '.[fuzz]'
	$(BIN)/python -m tests.fuzz.run $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
	  echo "pixelgate needs Python 3.11 or later, and '$(PYTHON)' is older or missing."; \
	  echo "Install one and name it, as in: make $(MAKECMDGOALS) PYTHON=python3.12"; exit 1; } >&2
	@$(PYTHON) -c 'import ensurepip, venv' 2>/dev/null || { \
	  echo "'$(PYTHON)' cannot make virtual environments."; \
	  echo "On Debian, Ubuntu or Raspberry Pi OS: sudo apt install python3-venv"; exit 1; } >&2
	$(PYTHON) -m venv .venv

INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.venv/has-pixelgate: pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	@touch $@

.venv/has-tools: pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[dev]'
	@touch $@ .venv/has-pixelgate
