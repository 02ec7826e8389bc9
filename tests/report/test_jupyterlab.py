import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from playwright.sync_api import expect
from support import ROOT, load_case, results_in, wait_until

from seislib.runner.catalogue import default_case

DRIVEN = ["base_isolation_check"]


@pytest.fixture
def lab(tmp_path):
    """The address and token of a JupyterLab on loopback that serves a copy of the notebooks."""
    (tmp_path / "notebooks").mkdir()
    for study in DRIVEN:  # with the default case typed into the parameters cell, as a user would
        notebook = nbformat.read(ROOT / "notebooks" / f"{study}.ipynb", as_version=4)
        cell = next(cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
        cell.source += "".join(f"\n{name} = {value!r}" for name, value in load_case(default_case(study)).given.items())
        # As on a slow machine, where every loop tells of its progress.
        notebook.cells.insert(0, nbformat.v4.new_code_cell("import seislib.report.emit as e; e._PROGRESS_INTERVAL = 0"))
        nbformat.write(notebook, tmp_path / "notebooks" / f"{study}.ipynb")
    shutil.copy(ROOT / "notebooks/lessons/lesson_3_spectrum.ipynb", tmp_path / "notebooks")
    token, runtime = secrets.token_hex(), tmp_path / "runtime"
    environment = os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_RUNTIME_DIR": str(runtime),
        "JUPYTER_CONFIG_DIR": str(tmp_path / "config"),
        "JUPYTER_DATA_DIR": str(tmp_path / "data"),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"]
    offline = [
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options, *offline]
    with subprocess.Popen(command, cwd=tmp_path / "notebooks", env=environment, stderr=subprocess.DEVNULL) as server:
        try:
            deadline = time.monotonic() + 120
            while not (
                ports := [c.laddr.port for c in psutil.Process(server.pid).net_connections() if c.status == "LISTEN"]
            ):
                assert server.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.2)
            yield f"http://127.0.0.1:{ports[0]}", token
        finally:
            server.terminate()


def run_all(browser, lab, name):
    address, token = lab
    page = browser.new_page(viewport={"width": 1300, "height": 20_000})  # JupyterLab draws only what is in view
    page.goto(f"{address}/lab/tree/{name}.ipynb?token={token}")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'", timeout=120_000
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    return page


def complaints(page):
    return page.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_inner_texts()


@pytest.mark.parametrize("study", DRIVEN)
def test_run_all_shows_the_reports_findings_and_figures(default_reports, browser, lab, study):
    page = run_all(browser, lab, study)
    for finding in results_in(default_reports / study)["findings"]:
        expect(page.locator(".jp-OutputArea").get_by_text(finding)).to_be_attached(timeout=120_000)
    figures = len(list((default_reports / study / "figures").iterdir()))
    expect(page.locator(".jp-RenderedSVG img")).to_have_count(figures, timeout=120_000)
    assert complaints(page) == []


def test_moving_a_slider_changes_a_lessons_figure(browser, lab):
    page = run_all(browser, lab, "lesson_3_spectrum")
    expect(page.locator(".jp-OutputArea").get_by_text("What does a spectrum not tell")).to_be_attached(timeout=120_000)
    picture = page.locator("img.widget-image")

    def shown():
        return picture.evaluate("async image => [...new Uint8Array(await (await fetch(image.src)).arrayBuffer())]")

    wait_until(lambda: picture.evaluate("image => image.naturalWidth"))
    before, source = shown(), picture.get_attribute("src")
    page.locator(".noUi-base").first.click()  # its middle
    expect(picture).not_to_have_attribute("src", source, timeout=120_000)
    assert 1.9 < float(page.locator(".widget-readout").first.inner_text()) < 2.2
    assert bytes(shown()).startswith(b"\x89PNG")
    assert shown() != before
    assert complaints(page) == []
