PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: install demo test test-all lint

install: $(VENV)/compiled

# The only step that uses the network.
$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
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
