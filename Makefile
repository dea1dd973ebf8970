# Every target makes .venv and installs what it needs. Choose the interpreter with `make run PYTHON=python3.12`.
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin

.PHONY: run benchmark test test-slow test-slurm lint notebooks docs

run: .venv/.installed  # compare a regular with an irregular ensemble
	$(BIN)/ldpcsim run experiment=regular_vs_irregular

test: .venv/.installed-dev
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

test-slow: .venv/.installed-dev  # the long statistical checks
	$(BIN)/python -m pytest -m slow

test-slurm: .venv/.installed-dev  # a sweep on a real one-node Slurm; needs root, slurm-wlm and munge
	tests/simulation/one_node_slurm.sh $(BIN)/python -m pytest -m slow tests/simulation/test_slurm.py

benchmark: .venv/.installed-dev  # speed beside the peers; optionally AFF3CT=binary SRSRAN=binary PEER_PYTHON=python ETHERNET=alist
	$(BIN)/python -m experiments.benchmark $(if $(AFF3CT),--aff3ct "$(AFF3CT)") $(if $(PEER_PYTHON),--python "$(PEER_PYTHON)") \
		$(if $(SRSRAN),--srsran "$(SRSRAN)") $(if $(ETHERNET),--ethernet "$(ETHERNET)")
	$(BIN)/python experiments/encoder_scaling.py
	$(BIN)/python experiments/coordinator_cost.py

lint: .venv/.installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

notebooks: .venv/.installed-dev  # execute every notebook, and leave the files as they are
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter-execute notebooks/*.ipynb

docs: .venv/.installed-dev  # build the site, offline and with warnings as errors; then open site/index.html
	NO_MKDOCS_2_WARNING=1 $(BIN)/python -m mkdocs build

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "ldpcsim needs Python 3.11, 3.12 or 3.13. Name one: make PYTHON=..." >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch .venv/.installed $@
