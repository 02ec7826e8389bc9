"""Files as earlier releases wrote or accepted them. Never edit a format's folder: add another."""

import shutil
from pathlib import Path

import pytest
from support import load_case

from seislib import read_spectrum
from seislib.runner.folders import ReportFolder
from seislib.units import G

FORMAT_1 = Path(__file__).parent / "format_1"


@pytest.mark.parametrize(
    ("name", "parameter", "value"),
    [
        ("lsst_design_spectra", "design_life", 30),
        ("damping_comparison", "damping", 0.02),
        ("base_isolation_check", "moat", "0.8 m"),
        ("own_building", "plan", ["30.0 m", "20.0 m"]),
    ],
)
def test_case_files_keep_their_meaning(name, parameter, value):
    assert load_case(FORMAT_1 / f"{name}.yaml").recorded[parameter] == value


def test_a_spectrum_reads_back():
    spectrum = read_spectrum(FORMAT_1 / "design_horizontal.csv")
    assert spectrum.psa_at([0, 0.2]) / G == pytest.approx([0.440, 1.217], abs=1e-3)


def test_a_report_folder_is_recognised(tmp_path):
    (tmp_path / "case").mkdir()
    shutil.copy(FORMAT_1 / "results.json", tmp_path / "case")
    assert ReportFolder(tmp_path, "case").replace({"results.json": b"{}"}) == []
