PYTHON ?= python3
BIN := .venv/bin

.PHONY: app demo test test-emu test-windows lint pictures

demo: .venv/ready
	$(BIN)/picogauge demo

app: .venv/ready
	$(BIN)/picogauge app

# The emulator's tests take longer than all the rest together, so here they are skipped.
# Many tests start a Python of their own, which should not have to compile picogauge again.
test: lint
	PICOGAUGE_UF2= PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 2 --dist worksteal

test-emu: .venv/ready-dev
	$(BIN)/pytest -n 2 tests/emu

# A Windows Python under wine, on our wheel. The script says what must be installed first.
test-windows: .venv/ready
	$(BIN)/python tests/windows/under_wine.py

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
