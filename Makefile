PYTHON ?= python3
CORES ?= 2
BIN := .venv/bin
INSTALLED := .venv/installed
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

.PHONY: all install test test-all lint bench rules docs lock

all: $(INSTALLED)
	$(BIN)/popmomentum run --cores $(CORES)

install: $(INSTALLED)

test: $(INSTALLED)
	$(PYTEST) -m "not exhaustive"

test-all: $(INSTALLED)
	$(PYTEST)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks

rules: $(INSTALLED)
	$(BIN)/python scripts/write_rules.py

docs: $(INSTALLED)
	$(BIN)/python scripts/write_reference.py

# Unlike uv.lock, this lock holds no download addresses, so it works with any index.
lock: $(INSTALLED)
	$(BIN)/uv pip compile --quiet --universal --generate-hashes --no-header --python-version 3.11 \
		--extra dev --extra r pyproject.toml --output-file requirements.lock

# Without compiled bytecode, importing Great Expectations takes twice as long.
$(INSTALLED): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $$(grep -o '^uv==[0-9.]*' requirements.lock)
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --require-hashes -r requirements.lock
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q src
	touch $@
