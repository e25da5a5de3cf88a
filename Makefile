PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PINNED := --quiet --constraint constraints.txt
PIP := $(BIN)/python -m pip install --no-compile $(PINNED)
PROJECT := --editable '.[dev]'
UNUSED := /tests/|/ray/(data|llm|rllib|serve|train|tune)/

.PHONY: install demo test test-all lint

install: $(VENV)/compiled

# The only step that uses the network. pip would compile on one core, and what is never imported.
$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
ifdef WITH_UV
	$(PIP) uv
	$(BIN)/uv pip install --python $(BIN)/python $(PINNED) $(PROJECT) || $(PIP) $(PROJECT)
else
	$(PIP) $(PROJECT)
endif
	$(BIN)/python -m compileall -qq -j 0 -x '$(UNUSED)' $(VENV)/lib || true
	touch $@

$(VENV)/compiled: $(VENV)/installed
	$(BIN)/python -m compileall -q distopt
	@echo "Compiling the search, which takes about a minute."
	$(BIN)/python -c "import distopt; distopt.solve('example:mill', iterations=1, cluster='inline')"
	touch $@

demo: install
	$(BIN)/distopt solve instance=example:mill time_limit=30 out=runs/demo overwrite=true

test: install
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal -m "not slow"

test-all: install
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
