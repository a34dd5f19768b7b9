# Needs only make and Python 3.11 or newer. Everything is installed into .venv, at the versions in requirements.lock.

NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11; do \
	$$name -c '$(NEW_ENOUGH)' 2>/dev/null && echo $$name && break; done)
UV ?= uv
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.lock

.PHONY: help demo serve test quick lint hooks install dev kernels lock
.NOTPARALLEL:

help:
	@echo 'make demo     balance the made-up example through a throw-away service'
	@echo 'make serve    keep the service up           (ARGS="--port 8080")'
	@echo 'make test     run the tests                 (ARGS="tests/worker -x")'
	@echo 'make quick    run those that need no server or browser'
	@echo 'make lint     check style, types and imports'
	@echo 'make hooks    have git run those checks before each commit'
	@echo 'make install  only install, and compile the kernels'
	@echo 'make lock     update requirements.lock      (needs uv; ARGS=--upgrade)'

demo: install
	@$(BIN)/taktline demo

serve: install
	@exec $(BIN)/taktline serve $(ARGS)

# Much of the time goes into waiting for other processes, so three keep two cores busy.
test: dev kernels
	$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder $(ARGS)

quick: dev kernels
	CI= QUICK_TESTS=true $(BIN)/pytest --numprocesses auto --dist worksteal -q -r fE -m "not slow" $(ARGS)

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

hooks: dev
	$(BIN)/pre-commit install

install: .venv/installed kernels

dev: .venv/installed-dev

kernels: .venv/installed
	@$(BIN)/python -m compileall -q balancing service worker
	@$(BIN)/python -c 'from balancing.solver import warm_up; warm_up(print)'

lock:
	$(UV) pip compile pyproject.toml --all-extras --universal --python-version 3.11 --quiet \
		--no-annotate --custom-compile-command 'make lock' --output-file requirements.lock $(ARGS)

$(BIN)/pip:
	@'$(PYTHON)' -c '$(NEW_ENOUGH)' 2>/dev/null || \
		{ echo 'Taktline needs Python 3.11 or newer. Name one: make PYTHON=/path/to/python3' >&2; exit 1; }
	'$(PYTHON)' -m venv .venv

.venv/installed: pyproject.toml requirements.lock | $(BIN)/pip
	@echo 'Installing Taktline into .venv...'
	@$(INSTALL) --editable .
	@touch $@

.venv/installed-%: .venv/installed
	@echo 'Installing the $* tools into .venv...'
	@$(INSTALL) --editable '.[$*]'
	@touch $@
