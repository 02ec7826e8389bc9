import dataclasses

import numpy as np
import pytest
from numpy.testing import assert_allclose

from seislib import InputError, Spectrum, read_spectrum
from seislib.units import G


def test_pseudo_quantities_and_immutability():
    psa = np.array([1.0, 2.0])
    spectrum = Spectrum(periods=[2 * np.pi, np.pi], psa=psa, damping=0.05)
    psa[0] = 9
    assert_allclose([spectrum.psv, spectrum.sd], [[1, 1], [1, 0.5]])
    with pytest.raises(dataclasses.FrozenInstanceError):
        spectrum.damping = 0.1
    with pytest.raises(ValueError, match="read-only"):
        spectrum.psa[0] = 3


def test_interpolation_keeps_a_power_law_and_never_extrapolates():
    spectrum = Spectrum([4, 0, 1], [0.25, 0.5, 1])
    assert_allclose(spectrum.psa_at([0, 0.5, 1, 2, 4]), [0.5, 0.75, 1, 0.5, 0.25])
    with pytest.raises(InputError, match="not extrapolated"):
        spectrum.psa_at([4.1])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Period (s),PSA (g)\n0.1,1\n0.5,0.8\n2,0.2\n", {}),
        ("Período [s];Sa [g]\n0,1;1\n0,5;0,8\n2;0,2\n", {}),
        ("Frequency (Hz) Spectral acceleration (g)\n0.5 0.2\n2 0.8\n10 1\n", {}),
        ("f,Sa/g\n0.5,0.2\n2,0.8\n10,1\n", {}),
        ("Units: g\nT (msec),Sa 2% in 50 yr\n100,1\n500,0.8\n2000,0.2\n", {}),
        ("Period (s),Frequency (Hz),Sa (g)\n0.1,10,1\n0.5,2,0.8\n2,0.5,0.2\n", {}),
        ("2 0.2\n0.5 0.8\n0.1 1\n", {"units": "g"}),
        ("Frequency (Hz),Sa (%g)\n0.5,20\n2,80\n10,100\n", {}),
        ("Sa (g),T (s)\n1,0.1\n0.8,0.5\n0.2,2\n", {}),
        ("T (s),SD (m),PSA (g)\n0.1,5,1\n0.5,6,0.8\n2,7,0.2\n", {}),
        ("T,A (g),B (g)\n0.1,5,1\n0.5,6,0.8\n2,7,0.2\n", {"column": 2}),
        ("T,A (g),B (g)\n0.1,5,1\n0.5,6,0.8\n2,7,0.2\n", {"column": "b (g)"}),
        ("T,Sa (g),remark\n0.1,1,plateau\n0.5,0.8,\n2,0.2,tail\n", {}),
    ],
)
def test_tables_as_people_write_them(tmp_path, text, options):
    (path := tmp_path / "s.csv").write_text(text, encoding="utf-8")
    spectrum = read_spectrum(path, **options)
    assert_allclose([spectrum.periods, spectrum.psa / G], [[0.1, 0.5, 2], [1, 0.8, 0.2]])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("0.1,1\n0.5,0.8\n", {}, "does not state its unit"),
        ("T,Sa (g)\n0.1,1\n0.5,0.8\n", {"units": "m/s2"}, "Leave units out"),
        ("T,Sd (cm)\n0.1,1\n0.5,0.8\n", {"units": "g"}, "not an acceleration"),
        ("T,A (g),B (g)\n0.1,1,2\n0.5,0.8,2\n", {}, "choose with column"),
        ("Period (s) Spectral displacement (cm)\n0.1 1\n0.5 0.8\n", {"units": "g"}, "not an acceleration"),
        ("T (s),2%,5%\n0.1,1,1\n0.5,0.8,1\n", {"units": "g", "column": "2%"}, "may give a damping"),
        ("w (rad/s),Sa (g)\n0.1,1\n0.5,0.8\n", {}, "must be period"),
        ("T,Sa (g)\n0.1,1\n0.1,0.8\n", {}, "line 3"),
        ("T,Sa (g)\n0.1,1\n0.2,-0.8\n", {}, "line 3"),
        ("T,Sa (g)\nabout 0,0.4\n0.1,1\n0.2,0.8\n", {"units": "g"}, "line 2"),
        ("time (s),acc (g)\n0.1,1\n0.2,0.8\n", {}, "must be period"),
        ("T,PSA at 2 % damping (g)\n0.1,1\n0.2,0.8\n", {"damping": 0.05}, "is for 2 % damping"),
    ],
)
def test_doubtful_tables_are_refused(tmp_path, text, options, message):
    (path := tmp_path / "s.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_spectrum(path, **options)


@pytest.mark.parametrize(
    "header",
    [
        "Damping ratio: 2%\nT,Sa",
        "damping = 0.02\nT,Sa",
        "# 2% damping",
        "T,Sa ζ=2%",
        "T,Sa 2% of critical",
        "Amortiguamiento 2%",
    ],
)
def test_a_stated_damping_and_a_row_for_the_ground(tmp_path, header):
    (path := tmp_path / "s.csv").write_text(f"{header}\nPGA,0.4\n0.1,1.0\n0.5,0.8\n", encoding="utf-8")
    spectrum = read_spectrum(path, units="g")
    assert (spectrum.damping, spectrum.periods.tolist()) == (0.02, [0, 0.1, 0.5])
