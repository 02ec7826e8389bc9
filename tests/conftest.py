import json
import os
import platform
import shutil
import sys
import warnings

import pytest
from filelock import FileLock
from hypothesis import settings
from support import ROOT, noise, notebook, seislib, unavailable, write_columns

from seislib import _files
from seislib.report import emit
from seislib.report._items import MIME

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Outside reference data, which may not be redistributed and so lie beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "data" / "records").is_dir():
        unavailable("the reference data in ../shared are not here")
    return folder


@pytest.fixture(scope="session")
def records(shared):
    return shared / "data" / "records"


@pytest.fixture(scope="session")
def hazard_data(shared):
    return shared / "data" / "hazard"


@pytest.fixture(scope="session")
def usgs_model(hazard_data):
    from seislib.hazard import read_usgs_model

    return read_usgs_model(hazard_data / "usgs2008-model")


@pytest.fixture(autouse=True)
def no_download(monkeypatch):
    """No test may reach for the real data set; those of downloading put a loopback server here."""
    monkeypatch.delenv("SEISLIB_DATA", raising=False)
    monkeypatch.setattr("seislib.hazard.datasets.ADDRESS", "nowhere://")
    monkeypatch.setattr("seislib.records.maule.ADDRESS", "nowhere://")


@pytest.fixture(scope="session")
def default_reports(tmp_path_factory):
    """The folder of `seislib run --all`, made once for all of pytest's workers."""
    base = tmp_path_factory.getbasetemp()
    out = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "default-reports"
    with FileLock(f"{out}.lock"):
        if not out.exists():
            run = seislib("run", "--all", "--out", out)
            assert run.returncode == 0, run.stderr
    return out


@pytest.fixture
def browser():
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("SEISLIB_BROWSER", "chromium"), "chromium-browser", "google-chrome"]
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        unavailable("no Chromium on the path; set SEISLIB_BROWSER to one")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=executable, args=["--disable-quic"])
        yield launched
        launched.close()


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Run a notebook's code with these parameters, in a folder of synthetic inputs, and return its items."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(emit, "to_svg", lambda figure: "")
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)
    monkeypatch.setattr(_files, "_listener", None)
    for seed, name in enumerate("abc"):
        write_columns(tmp_path / f"{name}.csv", noise(seed, 3000))
    (tmp_path / "flat.csv").write_text("Period (s),PSA (g)\n0,1\n2,1\n")

    def execute(study, edit=str, **parameters):
        items, namespace = [], {}
        monkeypatch.setattr(emit, "_display", lambda bundle: items.append(json.loads(json.dumps(bundle[MIME]))))
        for cell in notebook(study).cells:
            if cell.cell_type == "code":
                exec(edit(cell.source), namespace)
                namespace |= parameters if "parameters" in cell.metadata.get("tags", ()) else {}
        return items

    return execute


@pytest.fixture
def opensees():
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        pytest.skip("OpenSeesPy is installed on x86-64 Linux only")
    try:
        import opensees_model
    except (ImportError, OSError, RuntimeError) as error:
        unavailable(f"OpenSeesPy does not load: {error}")
    return opensees_model
