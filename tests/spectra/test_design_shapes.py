import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seislib.spectra import Spectrum
from seislib.spectra.codes.asce7_05 import deterministic_lower_limit
from seislib.spectra.damping import newmark_hall_spectrum
from seislib.spectra.smoothing import fill_troughs, not_overtaken
from seislib.units import G


def test_a_trough_is_bridged_from_peak_to_peak():
    assert fill_troughs(Spectrum(range(7), [2, 1, 6, 1, 2, 2.4, 1])).psa == pytest.approx([2, 1, 6, 4, 3, 2.4, 1])


def test_a_ripple_is_levelled_and_makes_no_peak():
    assert fill_troughs(Spectrum(range(6), [1, 1.004, 1.001, 1.1, 9, 1])).psa.tolist() == [1, 1.004, 1.004, 1.1, 9, 1]


def test_smoothing_keeps_two_directions_in_their_order():
    stronger, weaker = (Spectrum(range(6), psa) for psa in ([1, 6, 1.5, 1.5, 1.5, 0.1], [1, 6, 1, 1, 1.5, 0.2]))
    found = not_overtaken((stronger, fill_troughs(stronger)), (weaker, fill_troughs(weaker)))
    assert found.psa == pytest.approx([1, 6, 3, 2, 1.5, 0.1])


@given(st.lists(st.floats(0.1, 9), min_size=1, max_size=40))
def test_smoothing_lowers_nothing_and_leaves_one_peak(values):
    smooth = fill_troughs(Spectrum(range(len(values)), values)).psa
    slopes = np.sign(np.diff(smooth))
    assert (smooth >= values).all()
    assert (np.diff(slopes[slopes != 0]) < 0).sum() <= 1
    assert smooth.max() == max(values)


@pytest.mark.parametrize(("damping", "factors"), [(0.02, (2.74, 2.03, 1.63)), (0.10, (1.64, 1.37, 1.20))])
def test_each_newmark_hall_region_takes_its_tabulated_factor(damping, factors):
    periods = np.array([0, 0.03, 0.2, 1.5, 10])
    spectrum = Spectrum(periods, [0.4, 0.4, 1, 0.5 / 1.5, 0.5 * 4 / 100])
    expected = [1, 1, *np.divide(factors, (2.12, 1.65, 1.385))]
    assert newmark_hall_spectrum(spectrum, damping).psa / spectrum.psa == pytest.approx(expected, rel=0.005)


def test_a_vertical_spectrums_early_peak_gets_the_whole_factor():
    spectrum = Spectrum([0, 0.06, 1, 10], [1, 3, 0.4, 0.01])
    assert newmark_hall_spectrum(spectrum, 0.02).psa[:2] == pytest.approx([1, 3 * 2.74 / 2.12], rel=0.005)


def test_heavy_damping_leaves_no_trough_below_the_ground_acceleration():
    spectrum = Spectrum([0, 0.1, 0.3, 0.5, 3, 10], [1.2, 1.5, 1.8, 1.7, 0.6, 0.1])
    assert newmark_hall_spectrum(spectrum, 0.2).psa[:4] == pytest.approx([1.2, 1.2, 1.2, 1.2 * 1.7 / 1.8])


def test_the_deterministic_lower_limit():
    periods = [0, 0.12, 0.6, 2, 10]
    assert deterministic_lower_limit(periods, site_class="D").psa / G == pytest.approx([1.5, 1.5, 1.5, 0.45, 0.09])
    assert deterministic_lower_limit(periods, site_class="D", tl=8).psa / G == pytest.approx(
        [0.6, 1.5, 1.5, 0.45, 0.072]
    )
    assert deterministic_lower_limit([1, 2], site_class="E").psa / G == pytest.approx([1.35, 0.72])
