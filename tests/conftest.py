import os
import shutil

import pytest
from filelock import FileLock
from hypothesis import settings
from support import ROOT, seislib, unavailable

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
