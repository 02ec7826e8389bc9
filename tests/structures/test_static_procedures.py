from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from seislib import InputError, Spectrum
from seislib.spectra.codes import asce7_05 as asce_spectra
from seislib.spectra.codes import nch2745 as chilean_spectra
from seislib.structures import Bilinear, FrictionPendulum, IsolatedBuilding, Linear
from seislib.structures.codes import asce7_05, nch2745
from seislib.units import G

MASS = 6e5
PERIODS = np.geomspace(0.02, 20, 50)
FALLING = Spectrum(PERIODS, 0.6 * G / PERIODS)
LINEAR = IsolatedBuilding(
    base_mass=2e5,
    floor_masses=[2e5, 2e5],
    storey_stiffnesses=[4e8, 2e8],
    isolator=Linear.sized(MASS, period=2.5, damping=0.2),
)
SHAPE = {"storey_heights": [4, 3], "response_modification": 8}


@pytest.mark.parametrize("sd1", [None, 0.6 * G])
def test_a_linear_isolator_by_hand(sd1):
    found = asce7_05.lateral_force(LINEAR, FALLING, sd1=sd1, torsion=1.2, **SHAPE)
    dd = G * 0.6 * 2.5 / (4 * np.pi**2 * 1.5)
    vb = LINEAR.isolator.stiffness * dd
    assert_allclose([found.design.displacement, found.maximum.displacement, found.design.damping], [dd, 1.5 * dd, 0.2])
    assert_allclose([found.base_shear, found.superstructure_shear, found.restoring_force], [vb, vb / 2, 0.6 * vb])
    assert_allclose(found.floor_forces, vb / 2 * np.array([4, 7]) / 11)
    assert_allclose(found.drift_ratios, [vb / 4e8 / 4, vb * 7 / 11 / 2e8 / 3])
    relief = np.hypot(1, LINEAR.fixed_base_periods[0] / 2.5)
    assert_allclose(
        list(found.floors(regular=True).values()),
        [0.9 * 1.2 * dd / relief, 0.8 * 1.8 * dd / relief, 0.9 * vb, 0.3 * vb],
    )
    assert found.floors(regular=False)["Vs"] == pytest.approx(0.4 * vb)
    assert all(found.static_conditions(regular=True, s1=0.59 * G, site_class="D").values())
    unmet = found.static_conditions(regular=False, s1=0.6 * G, site_class="E")
    assert sum(not met for met in unmet.values()) == 3


@given(st.floats(1.5, 6), st.floats(0.01, 0.3), st.floats(0.02, 1.2), st.floats(1, 1.8))
def test_the_iteration_satisfies_the_codes_equations(period, ratio, sd1, spread):
    lower = Bilinear.sized(MASS, period=period, strength_ratio=ratio, yield_displacement=0.01)
    upper = lower.bounded(strength=spread, stiffness=spread)
    found = asce7_05.lateral_force(replace(LINEAR, isolator=lower), FALLING, upper=upper, sd1=sd1 * G, **SHAPE)
    d = found.design.displacement
    secant = lower.post_yield_stiffness + lower.strength / max(d, 0.01)
    damping = 4 * lower.strength * max(d - 0.01, 0) / (2 * np.pi * spread * secant * d**2)
    effective_period = 2 * np.pi * np.sqrt(MASS / secant)
    assert d == pytest.approx(
        G * sd1 * effective_period / (4 * np.pi**2 * asce_spectra.damping_coefficient(damping)), rel=1e-6
    )
    assert found.base_shear == pytest.approx(spread * secant * d)
    assert found.superstructure_shear >= 1.5 * spread * (lower.strength + 0.01 * lower.post_yield_stiffness) * (
        1 - 1e-12
    )


def test_a_pendulum_has_the_textbook_damping():
    pendulum = FrictionPendulum(radius=2.2, friction=0.06, slow_friction=0.03, rate=40, yield_displacement=1e-6)
    design = asce7_05.lateral_force(replace(LINEAR, isolator=pendulum), FALLING, **SHAPE).design
    assert design.damping == pytest.approx(2 / np.pi * 0.06 / (0.06 + design.displacement / 2.2), rel=1e-4)


def test_the_lower_limits_on_vs():
    def shear(**changes):
        return asce7_05.lateral_force(LINEAR, FALLING, **SHAPE | changes).superstructure_shear

    assert shear(wind_shear=9e6) == 9e6
    assert shear(response_modification=1) == pytest.approx(0.6 * G / 2.5 * MASS)
    assert shear(least_coefficient=0.3) == pytest.approx(0.3 * G * MASS)


def test_torsion():
    assert asce7_05.torsion_factor((20, 20)) == pytest.approx(1.15)
    assert asce7_05.torsion_factor((10, 30), eccentricity=1) == pytest.approx(1 + 12 * 2.5 * 16 / 1000)
    assert asce7_05.torsion_factor(None) == pytest.approx(asce7_05.torsion_factor((1e4, 1)))


def test_swapped_bounds_are_refused():
    with pytest.raises(InputError, match="stronger than upper"):
        nch2745.displacements(LINEAR.isolator.bounded(strength=1.2), LINEAR.isolator, mass=MASS, zone=3, soil="I")


def test_a_spectrum_that_stops_short_gives_no_number():
    with pytest.raises(InputError, match=r"covers 0\.1 to 2 s"):
        asce7_05.lateral_force(LINEAR, Spectrum([0.1, 2], [9, 3]), **SHAPE)


@pytest.mark.parametrize(("soil", "reach"), [("I", 0.2), ("II", 0.3), ("III", 0.33)])
def test_nch2745_displacements(soil, reach):
    design, maximum = nch2745.displacements(LINEAR.isolator, mass=MASS, zone=3, soil=soil)
    assert_allclose([design.displacement, maximum.displacement], np.array([1, 1.2]) * 1.25 * reach / 1.94)
    lead = Bilinear.sized(MASS, period=3, strength_ratio=0.05, yield_displacement=0.01)
    design, _ = nch2745.displacements(lead, mass=MASS, zone=2, soil=soil)
    assert design.displacement * chilean_spectra.damping_coefficient(design.damping) == pytest.approx(reach)
