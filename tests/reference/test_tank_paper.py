"""The Sharif University paper's tank, with its figures read from the fact sheet."""

import re

import numpy as np
import pytest

from seislib import Spectrum
from seislib.spectra.codes import standard2800
from seislib.structures.codes import api650, eurocode8
from seislib.studies.tank_inputs import PAPER_TANK
from seislib.units import G


@pytest.fixture
def sheet(shared):
    return (shared / "facts" / "tank.md").read_text(encoding="utf-8")


def test_its_static_calculation(sheet):
    def printed(name):
        return float(re.search(rf"\b{name} = (\d+\.\d{{2,}})", sheet.partition("## 5.")[2])[1])

    tank = PAPER_TANK.build("nearest")
    periods = [tank.impulsive.period, tank.convective.period]
    assert (tank.impulsive.mass, tank.convective.mass) == pytest.approx((printed("mi"), printed("mc")), abs=0.01)
    assert periods == pytest.approx([10 * printed("Timp"), printed("Tcon")], abs=5e-6)  # the first is misprinted
    spectrum = standard2800.spectrum(periods, hazard="very_high", soil="II")
    assert spectrum.psa / (0.35 * G) == pytest.approx([printed("Bi"), printed("Bc")], abs=1e-5)
    as_printed = Spectrum(periods, 0.35 * 9.81 * np.array([printed("Bi"), printed("Bc")]))
    assert eurocode8.tank_actions(tank, as_printed, damping_rule=None).base_shear == pytest.approx(
        printed("Q"), abs=0.1
    )
    impulsive, convective = api650.tank_modes(tank)
    assert np.array([impulsive.mass, convective.mass]) / tank.liquid_mass == pytest.approx([0.714, 0.300], abs=5e-4)


def test_its_finite_elements(sheet):
    tank = PAPER_TANK.build("nearest")
    frequencies = [float(re.search(rf"{name} = ([\d.]+) Hz", sheet)[1]) for name in ("fi", "fc")]
    assert [1 / tank.impulsive.period, 1 / tank.sloshing(1)[0].period] == pytest.approx(frequencies, rel=0.03)
    spectrum = standard2800.spectrum(np.geomspace(0.01, 5, 500), hazard="very_high", soil="II")
    ours = eurocode8.tank_actions(tank, spectrum, damping_rule=None)
    shear, stress, _, _, wave = map(float, re.findall(r"\*\*Mean\*\* \| (.*) \|", sheet)[-1].split("|"))
    assert ours.shear_stress / ours.base_shear == pytest.approx(stress / shear, rel=0.06)
    assert ours.wave_height == pytest.approx(wave, rel=0.06)
