import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import noise

from seislib import InputError, Record, response_spectrum, rotd
from seislib.records import packaged_records

PERIODS = np.r_[0, np.geomspace(0.012, 8, 19)]
LEVELS = (0, 16.5, 50, 100)


def along(h1, h2, degrees):
    angle = np.radians(degrees)
    return Record(h1.acceleration * np.cos(angle) + h2.acceleration * np.sin(angle), h1.dt, units="m/s2")


def assert_equals_brute_force(h1, h2, **options):
    every = [response_spectrum(along(h1, h2, angle), periods=PERIODS, **options).psa for angle in range(180)]
    found = rotd(h1, h2, periods=PERIODS, percentiles=LEVELS, **options)
    for level in LEVELS:
        assert_allclose(found[level].psa, np.percentile(every, level, axis=0), rtol=1e-9, atol=1e-12)


@given(st.integers(0, 1000), st.sampled_from([1, 0.2, 1e-3, 0]), st.floats(-2, 2), st.floats(0, 0.5), st.booleans())
def test_skipping_points_is_exact_for_any_polarisation(seed, spread, slope, damping, free):
    h1 = noise(seed)
    h2 = Record(slope * h1.acceleration + spread * noise(seed + 1).acceleration, h1.dt, units="m/s2")
    assert_equals_brute_force(h1, h2, damping=damping, free_vibration=free)


@pytest.mark.parametrize("interpolation", ["linear", "none", "band-limited"])
def test_a_real_pair_equals_brute_force(interpolation):
    station = packaged_records()[1]
    assert_equals_brute_force(station.h1, station.h2, interpolation=interpolation)


def test_turning_the_instrument_changes_nothing():
    h1, h2 = noise(1), noise(2)
    assert_allclose(rotd(along(h1, h2, 37), along(h1, h2, 127))[50].psa, rotd(h1, h2)[50].psa, rtol=1e-10)


def test_one_silent_component_gives_the_closed_form():
    h1 = noise(1)
    found = rotd(h1, Record([0, 0], h1.dt, units="g"))  # also shorter, so it is extended
    assert_allclose(found[100].psa, response_spectrum(h1).psa, rtol=1e-12)
    assert_allclose(found[50].psa, response_spectrum(h1).psa / np.sqrt(2), rtol=1e-12)


def test_bad_pairs_and_percentiles_are_refused():
    with pytest.raises(InputError, match="steps differ"):
        rotd(noise(1), noise(2, dt=0.02))
    with pytest.raises(InputError, match="percentiles: 101"):
        rotd(noise(1), noise(2), percentiles=[101])
