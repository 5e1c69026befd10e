# Every target sets up what it needs in a virtual environment of its own, .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint figures gallery verify campaign bars bench clean

run: .venv/.solver  ## solve the paper's base case into out/
	$(BIN)/femthaw run

test: .venv/.dev
	$(BIN)/pytest -n auto --dist worksteal

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

figures: .venv/.solver  ## the paper's nine result figures as PNG and PDF, into out/figures
	$(BIN)/python -m postprocess.figures.paper
	$(BIN)/python -m postprocess.figures.transport_laws

gallery: .venv/.solver  ## redraw the pictures of docs/gallery.md and docs/plots.md
	$(BIN)/python -m postprocess.figures.gallery

verify: .venv/.solver  ## the tables of docs/verification.md
	$(BIN)/femthaw converge cases/curved.py --time 200 --degree 1 -o out/verify/p1
	$(BIN)/femthaw converge cases/curved.py --time 200 --degree 2 -o out/verify/p2
	$(BIN)/python -m postprocess.verify

campaign: .venv/.solver  ## 2000 random cases of each family
	$(BIN)/python -m postprocess.campaign

bars: .venv/.solver  ## the figures of docs/errors.md
	$(BIN)/python -m postprocess.campaign.error_bars

bench: .venv/.bench  ## the tables of docs/performance.md
	$(BIN)/python -m postprocess.benchmarks.work_precision
	$(BIN)/python -m postprocess.benchmarks.scaling
	$(BIN)/python -m postprocess.benchmarks.earlier_version

clean:
	rm -rf .venv build dist out *.egg-info

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "femthaw needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.solver: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@ .venv/.solver
