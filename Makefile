PYTHON ?= python3
BIN := .venv/bin
LOWEST ?= .venv-lowest

.PHONY: app demo test test-emu test-lowest test-windows lint pictures

demo: .venv/ready
	$(BIN)/picogauge demo

app: .venv/ready
	$(BIN)/picogauge app

# The emulator's tests take longer than all the rest together, so here they are skipped.
# Many tests start a Python of their own, which should not have to compile picogauge again.
test: lint
	PICOGAUGE_UF2= PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 2 --dist worksteal

test-emu: .venv/ready-dev
	$(BIN)/pytest tests/emu

# A Windows Python under wine, on our wheel. The script says what must be installed first.
test-windows: .venv/ready
	$(BIN)/python tests/windows/under_wine.py

# The oldest Python and libraries that pyproject.toml allows. If that Python is not on PATH, give PYTHON=its path.
test-lowest: PYTHON = python3.10
test-lowest:
	$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info[:2] == (3, 10) else "give PYTHON= a Python 3.10")'
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/pip install --quiet uv
	$(LOWEST)/bin/uv pip install --python $(LOWEST) --only-binary :all: --resolution lowest-direct --requirement pyproject.toml
	$(LOWEST)/bin/uv pip install --python $(LOWEST) --quiet --editable . \
		httpx hypothesis littlefs-python meshio playwright pytest pytest-timeout
	PYTHONDONTWRITEBYTECODE= $(LOWEST)/bin/pytest --disable-warnings @tests/lowest.txt

lint: .venv/ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --config-file firmware/mypy.ini

pictures: .venv/ready-dev
	$(BIN)/python docs/make_pictures.py
	$(BIN)/python docs/make_app_pictures.py

.venv/ready: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/ready-dev: .venv/ready
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(BIN)/pip install --quiet --upgrade --target .venv/typings 'micropython-rp2-rpi-pico-stubs==1.25.*'
	touch $@
