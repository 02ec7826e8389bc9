import json
import shutil

import pytest
from support import STUDIES, load_case, noise, results_in, write_columns, write_notebook

from seislib.runner.cases import make_case
from seislib.runner.catalogue import default_case, find_study
from seislib.runner.cli import main

MODEL = """
from pydantic import Field
from seislib.studies import InputFile, StudyParameters

class Parameters(StudyParameters):
    motion: InputFile | None = Field(None, description="A record")
"""


@pytest.fixture
def verify(tmp_path, monkeypatch, capsys):
    """Verifies the report of a small study in tmp_path/job, from another folder."""
    (job := tmp_path / "job").mkdir()
    monkeypatch.chdir(tmp_path)
    (job / "peak.py").write_text(MODEL)
    write_notebook(
        job / "peak.ipynb",
        "from peak import Parameters\nfrom seislib.report import Report\nreport = Report(Parameters, globals())",
        "parameters:default = report.defaults()\nmotion = default.motion",
        "from seislib import read_record\npga = read_record(report.start().motion).pga\n"
        "report.result('pga', pga, unit='m/s2', label='PGA')\nreport.table('peaks', 'Peaks', {'PGA': [pga]})",
    )
    write_columns(job / "a.csv", noise(1))
    (job / "peak.yaml").write_text("study: peak.ipynb\nmotion: a.csv\n")
    assert main(["run", "job/peak.yaml"]) == 0, capsys.readouterr().err

    def run(*options):
        capsys.readouterr()
        return main(["verify", "reports/peak", "--quiet", *options]), "".join(capsys.readouterr()).partition(
            "peak: taking"
        )[0]

    return run


def test_an_untouched_report_verifies_and_a_changed_input_is_named(verify, tmp_path):
    assert verify() == (0, "reports/peak: every file is the same.\n")
    write_columns(tmp_path / "job/a.csv", noise(2))
    status, told = verify()
    assert status == 4
    assert all(text in told for text in ("input a.csv: has changed", "result pga: was", "tables/peaks.csv: line 2"))


def test_an_edited_report_is_found_out(verify, tmp_path):
    page = tmp_path / "reports/peak/report.html"
    page.write_bytes(page.read_bytes().replace(b"Peaks", b"Means"))
    assert verify() == (4, "file report.html: is not what the new run wrote\nreports/peak: 1 difference.\n")
    results = results_in(page.parent)
    results["results"]["pga"]["value"] *= 1.001
    (page.parent / "results.json").write_text(json.dumps(results))
    assert "result pga: was" in verify()[1]
    (page.parent / "results.json").write_text(json.dumps(results | {"checks": None}))
    assert "is damaged" in verify()[1]


def test_a_copied_project_is_held_against_its_own_inputs(verify, tmp_path, monkeypatch):
    for name in ("job", "reports"):
        shutil.copytree(tmp_path / name, tmp_path / "copy" / name)
    write_columns(tmp_path / "copy/job/a.csv", noise(2))
    monkeypatch.chdir(tmp_path / "copy")
    assert "input a.csv: has changed" in verify()[1]


def test_an_absolute_path_is_not_taken_for_another_file_of_its_name(verify, tmp_path):
    assert main(["run", "job/peak.yaml", "--set", f"motion={write_columns(tmp_path / 'a.csv', noise(3))}"]) == 0
    assert verify()[0] == 0


def test_inputs_that_have_moved_are_asked_for(verify, tmp_path):
    shutil.move(tmp_path / "job", tmp_path / "moved")
    status, told = verify()
    assert (status, "--inputs" in told) == (2, True)
    assert verify("--inputs", "moved")[0] == 0


@pytest.mark.parametrize("study", STUDIES)
def test_recorded_parameters_give_the_same_case_again(tmp_path, study):
    recorded = json.loads(json.dumps(load_case(default_case(study)).recorded))
    assert make_case(study, find_study(study, tmp_path), recorded, tmp_path, "results.json").recorded == recorded


def test_a_bundled_report_verifies(default_reports, capsys):
    assert main(["verify", str(default_reports / "lsst_design_spectra")]) == 0
    assert "every file is the same" in capsys.readouterr().out
