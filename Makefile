# Each target sets up the environment that it needs. PYTHON must be 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
STUDIES := $(basename $(notdir $(wildcard notebooks/*.ipynb)))
INSTALL := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check -c constraints.txt -e

.PHONY: reports test lint lab bench gallery constraints

reports: $(VENV)/.base
	"$(BIN)/seislib" run --all

test: $(VENV)/.test
	"$(BIN)/python" -m pytest -n auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/.test
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

lab: $(VENV)/.lab
	PATH="$(abspath $(BIN)):$$PATH" jupyter lab notebooks

bench: $(VENV)/.bench
	"$(BIN)/python" benchmarks/spectra.py
	"$(BIN)/python" benchmarks/reading.py
	"$(BIN)/python" benchmarks/isolation.py
	"$(BIN)/python" benchmarks/hazard.py
	"$(BIN)/python" benchmarks/matching.py
	"$(BIN)/python" benchmarks/site_response.py
	"$(BIN)/python" benchmarks/sizes.py
	"$(BIN)/python" benchmarks/reports.py

gallery: reports
	mkdir -p reports/gallery
	for study in $(STUDIES); do cp reports/$$study/report.pdf reports/gallery/$$study.pdf; done
	"$(BIN)/seislib" run parameters/chstp/palmdale.yaml parameters/chstp/class_f.yaml
	"$(BIN)/seislib" run lesson_3_spectrum
	cp reports/lesson_3_spectrum/key/report.pdf reports/gallery/lesson_3_spectrum.pdf
	for site in palmdale class_f; do cp reports/$$site/report.pdf reports/gallery/chstp_$$site.pdf; done

# Pin the newest versions that pyproject.toml allows.
constraints:
	scratch=$$(mktemp -d) && $(PYTHON) -m venv "$$scratch" && \
	"$$scratch/bin/python" -m pip install --quiet -e ".[lab,test,bench]" && \
	{ echo "# The versions that seislib is tested with. Written by: make constraints"; \
	  "$$scratch/bin/python" -m pip list --format=freeze --exclude pip --exclude setuptools --exclude-editable; \
	} > constraints.txt && rm -rf "$$scratch"

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "seislib needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv "$(VENV)"

$(VENV)/.base: pyproject.toml constraints.txt | $(VENV)/pyvenv.cfg
	$(INSTALL) .
	touch "$@"

$(VENV)/.test $(VENV)/.lab $(VENV)/.bench: $(VENV)/.%: pyproject.toml constraints.txt | $(VENV)/pyvenv.cfg
	$(INSTALL) ".[$*]"
	touch "$@"
