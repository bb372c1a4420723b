PYTHON ?= python3
BIN := .venv/bin

.PHONY: serve test test-slow lint lint-page generated lock

# Flags go in ARGS, as in: make serve ARGS="--port 9000"
serve: .venv/runtime
	exec $(BIN)/cavalieri serve $(ARGS)

test: .venv/dev
	$(BIN)/python -m pytest --numprocesses auto -m "not slow" $(ARGS)

# The browser, the deployment, and other tests that take seconds each.
test-slow: .venv/dev
	$(BIN)/python -m pytest --numprocesses auto -m slow $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32

# Needs npm. It also installs axe, without which the page's accessibility tests skip.
lint-page: node_modules/.package-lock.json
	npm run --silent lint

generated: .venv/dev
	$(BIN)/python -c 'import json; from cavalieri.api.app import create_app; \
		print(json.dumps(create_app().openapi(), indent=2))' > openapi/openapi.json
	$(BIN)/python -m tests.common.warnings_page

# Needs uv.
LOCK := uv pip compile --quiet --universal --python-version 3.11 --generate-hashes \
	--custom-compile-command "make lock" pyproject.toml
lock:
	$(LOCK) --output-file requirements.lock
	$(LOCK) --group dev --constraint requirements.lock --output-file requirements-dev.lock

.venv/runtime: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Cavalieri needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --require-hashes --requirement requirements.lock
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

node_modules/.package-lock.json: package-lock.json
	npm ci --silent --ignore-scripts --no-audit --no-fund

.venv/dev: .venv/runtime requirements-dev.lock
	$(BIN)/pip install --quiet --require-hashes --requirement requirements-dev.lock
	touch $@
