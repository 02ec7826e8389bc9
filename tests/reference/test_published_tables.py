"""Against the tables of the codes and papers, read from the fact sheets in place."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from seislib.spectra.codes import asce7_05, nch433, nch2369, nch2745
from seislib.spectra.damping import damping_factor, rezaeian_2014
from seislib.studies.lsst_design_spectra import Design
from seislib.units import G


@pytest.fixture
def table(shared):
    def find(sheet, heading):
        """The rows of the Markdown table that starts with `heading`, that row included, as (label, numbers)."""
        text = (shared / "facts" / sheet).read_text(encoding="utf-8")
        lines = [line for line in text[text.index(heading) :].split("\n\n")[0].splitlines() if "---" not in line]
        cells = [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]
        numbers = [[float(n[0]) for cell in row[1:] if (n := re.search(r"\d+\.?\d*", cell))] for row in cells]
        assert len(cells) > 1
        return [(row[0], values) for row, values in zip(cells, numbers, strict=True)]

    return find


def test_nch2745_ordinates_and_damping(table):
    (_, periods), *soils = table("chile.md", "| T (s) | 0 |")
    for soil, expected in soils:
        assert_allclose(nch2745.spectrum(periods, zone=3, soil=soil).psa / G, expected, atol=0.0011)
    (_, percents), (_, expected) = table("chile.md", "| β (%)")
    assert_allclose([nch2745.damping_coefficient(percent / 100) for percent in percents], expected)


def test_nch2369_and_nch433_constants(table):
    for label, caps in table("chile.md", "| R | 1")[1:]:
        ours = [
            nch2369.spectrum([0], zone=3, soil="I", damping=float(label[4:]), reduction=r).psa[0] for r in range(1, 6)
        ]
        assert_allclose(np.array(ours) / G, caps)
    for key, (_, expected) in zip(("T'", "n"), table("chile.md", "| Soil | I | II")[1:], strict=True):
        assert [nch2369.constants(zone=3, soil=soil)[key] for soil in ("I", "II", "III", "IV")] == expected
    for soil, (_, s, t0, _, _, p) in table("chile.md", "| Soil | Vs30")[1:]:
        assert nch433.constants(zone=2, soil=soil) == {"A0": 0.3, "S": s, "T0": t0, "p": p}


def test_asce7_site_coefficients(table):
    for index, heading in enumerate(("| Fa at Ss", "| Fv at S1")):
        (_, mapped), *classes = table("asce7-05.md", heading)
        for site_class, expected in classes:
            ours = [asce7_05.design_accelerations(ss=s * G, s1=s * G, site_class=site_class)[index] for s in mapped]
            assert_allclose(1.5 * np.array(ours) / G / mapped, expected)


def test_lsst_recommended_spectra(table):
    for years, expected in table("chile.md", "| Years | F")[1:]:
        recipe = {
            "zone": 3,
            "soil": "I",
            "exponent": 0.25,
            "damping_rule": "square_root",
            "vertical_rule": "two_thirds",
        }
        design, bare = (Design(return_period=float(years), damping=z, **recipe) for z in (0.05, 0.02))
        ours = np.r_[design.horizontal([0, 0.2, 0.5, 1]).psa, design.vertical([0.2]).psa, bare.plateau] / G
        assert_allclose([design.scale, *ours], expected, atol=0.0013)


def test_newmark_and_halls_table(table):
    rows = {float(percent) / 100: np.array(factors) for percent, factors in table("damping.md", "| ζ | αA | αV")[1:]}
    rules = [f"newmark_hall_{region}_{level}" for level in ("median", "84th") for region in "avd"]
    for damping, factors in rows.items():
        assert_allclose([damping_factor(damping, rule=rule) for rule in rules], factors / rows[0.05], rtol=0.007)


def test_code_multipliers(table):
    rules = ("newmark_hall_a_median", "eurocode8", "asce41", "asce7", "nch2745", "nch2369", "square_root")
    for percent, expected in table("damping.md", "| ζ | Newmark-Hall")[1:]:
        assert_allclose([damping_factor(float(percent) / 100, rule=rule) for rule in rules], expected, atol=0.003)
    (_, percents), (_, divisors) = table("damping.md", "| ζ | ≤2")
    assert_allclose([1 / damping_factor(percent / 100, rule="asce7") for percent in percents], divisors)


def test_rezaeian_values_and_every_coefficient(shared, table):
    (_, periods), *rows = table("damping.md", "| ζ | 0.02 s")
    for percent, expected in rows:
        assert_allclose(
            rezaeian_2014(periods, damping=float(percent) / 100, magnitude=7, distance=1e4).median,
            expected,
            atol=5.1e-4,
        )
    periods, *b, a0, a1 = np.loadtxt(shared / "facts/damping/rezaeian2014_rotd50.csv", delimiter=",", skiprows=1).T
    log, ratio = np.log(17), np.log(17 / 5)
    constant, by_magnitude, by_distance = (b[i] + b[i + 1] * log + b[i + 2] * log**2 for i in (0, 3, 6))
    ours = rezaeian_2014(periods, damping=0.17, magnitude=6.2, distance=43e3)
    assert_allclose(ours.median, np.exp(constant + 6.2 * by_magnitude + np.log(44) * by_distance), rtol=1e-12)
    assert_allclose(ours.sigma, np.abs(a0 * ratio + a1 * ratio**2), rtol=1e-12)
