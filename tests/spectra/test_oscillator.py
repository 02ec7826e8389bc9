import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal
from support import noise

from seislib import InputError, Record, response_spectrum
from seislib.records import chopra_el_centro
from seislib.spectra import response_history, response_spectra

seeds = st.integers(0, 10_000)
periods = st.floats(0.004, 30)
dampings = st.one_of(st.just(0.0), st.floats(0, 0.999))


def by_scipy(record, period, damping, divisions=1):
    """Displacement, velocity and total acceleration from the matrix exponential, on a resampled record."""
    omega = 2 * np.pi / period
    time = np.linspace(0, record.duration, (record.acceleration.size - 1) * divisions + 1)
    dynamics = [[0, 1], [-(omega**2), -2 * damping * omega]]
    system = (dynamics, [[0], [-1]], [[1, 0], [0, 1], dynamics[1]], np.zeros((3, 1)))
    return signal.lsim(system, np.interp(time, record.time, record.acceleration), time)[1].T


def test_chopras_el_centro_displacements():
    spectrum = response_spectrum(chopra_el_centro(), periods=[0.5, 1, 2], damping=0.02)
    assert_allclose(spectrum.sd / 0.0254, [2.67, 5.97, 7.47], atol=0.01, rtol=0)


@given(seeds, periods, dampings)
def test_history_equals_the_matrix_exponential(seed, period, damping):
    record = noise(seed, 150)
    history = response_history(record, period=period, damping=damping)
    ours = (history.displacement, history.velocity, history.total_acceleration)
    for found, expected in zip(ours, by_scipy(record, period, damping), strict=True):
        assert_allclose(found, expected, atol=1e-9 * np.abs(expected).max() + 1e-14, rtol=0)


@given(seeds, periods, dampings)
def test_peaks_between_samples_equal_those_of_a_resampled_record(seed, period, damping):
    record = noise(seed, 100)
    spectrum = response_spectrum(record, periods=[period], damping=damping, true_peaks=True)
    expected = np.abs(by_scipy(record, period, damping, int(np.ceil(0.1 / period - 1e-9)))).max(axis=1)
    assert_allclose(
        [spectrum.sd[0], spectrum.relative_velocity[0], spectrum.total_acceleration[0]], expected, rtol=1e-8
    )


@pytest.mark.parametrize("damping", [0, 0.05, 0.6])
def test_sudden_load_overshoots_by_the_closed_form(damping):
    root = np.sqrt(1 - damping**2)
    record = Record(np.ones(300), 0.005 / root, units="m/s2")  # a sample falls on the first peak
    assert_allclose(
        response_spectrum(record, periods=[1], damping=damping).psa, 1 + np.exp(-np.pi * damping / root), rtol=1e-11
    )


def test_steady_resonance_amplifies_by_q():
    record = Record(np.sin(2 * np.pi * np.arange(60_000) * 0.001), 0.001, units="m/s2")
    assert_allclose(response_spectrum(record, periods=[1], damping=0.05).psa, 10, rtol=1e-5)


def test_a_very_long_period_gives_the_ground_displacement():
    record = Record(np.linspace(0, 1, 10_001), 1e-4, units="m/s2")  # a = t, so the ground moves t³/6
    assert_allclose(response_spectrum(record, periods=[1e4], damping=0).sd, 1 / 6, rtol=1e-7)


def test_a_rigid_oscillator_follows_the_ground():
    record = noise(1)
    spectrum = response_spectrum(record, periods=[0], true_peaks=True)
    assert (spectrum.psa[0], spectrum.total_acceleration[0]) == (record.pga, record.pga)
    assert spectrum.sd[0] == spectrum.psv[0] == spectrum.relative_velocity[0] == 0
    assert_array_equal(response_history(record, period=0).total_acceleration, record.acceleration)


@pytest.mark.parametrize("interpolation", ["linear", "none"])
def test_a_period_far_below_the_step_gives_nearly_the_pga(interpolation):
    coarse = Record(chopra_el_centro().acceleration, 0.05, units="m/s2")
    assert_allclose(response_spectrum(coarse, periods=[0.01], interpolation=interpolation).psa, coarse.pga, rtol=0.03)


def test_pseudo_and_true_acceleration_part_at_high_damping():
    record = chopra_el_centro()
    heavy, undamped = (response_spectrum(record, periods=[5], damping=z, true_peaks=True) for z in (0.3, 0))
    assert heavy.total_acceleration[0] > 1.3 * heavy.psa[0]
    assert_allclose(undamped.total_acceleration, undamped.psa, rtol=1e-12)
    assert response_spectrum(record, periods=[5]).total_acceleration is None


@given(seeds, st.lists(st.one_of(st.just(0.0), periods), min_size=1, max_size=40), st.booleans())
def test_an_ordinate_does_not_depend_on_the_other_periods(seed, listed, free):
    record = noise(seed)
    alone = [response_spectrum(record, periods=[period], free_vibration=free).psa[0] for period in listed]
    assert_allclose(response_spectrum(record, periods=listed, free_vibration=free).psa, alone, rtol=1e-13)


@given(seeds, st.floats(0.01, 100), st.sampled_from([0.5, 2, 4]))
def test_scaling_in_amplitude_and_in_time(seed, amplitude, stretch):
    record, t = noise(seed), np.geomspace(0.013, 5, 20)
    scaled = Record(-amplitude * record.acceleration, stretch * record.dt, units="m/s2")
    assert_allclose(
        response_spectrum(scaled, periods=stretch * t).psa, amplitude * response_spectrum(record, periods=t).psa
    )


@given(seeds, st.floats(0.5, 10), st.floats(0.01, 0.95))
def test_free_vibration_equals_padding_with_zeros(seed, period, damping):
    record = noise(seed, 60, dt=0.002)
    found = response_spectrum(record, periods=[period], damping=damping, free_vibration=True, true_peaks=True)
    history = response_history(record, period=period, damping=damping, extra_time=2 * period)
    expected = [np.abs(series).max() for series in (history.displacement, history.velocity, history.total_acceleration)]
    assert_allclose([found.sd[0], found.relative_velocity[0], found.total_acceleration[0]], expected, rtol=3e-4)


def test_free_vibration_is_off_by_default_and_nothing_wraps_around():
    pulse = Record([0, 1, 0], 0.01, units="m/s2")  # leaves a velocity of 0.01 m/s
    assert_allclose(response_spectrum(pulse, periods=[10], damping=0).sd, 1e-4, rtol=1e-4)
    assert_allclose(response_spectrum(pulse, periods=[10], damping=0, free_vibration=True).psv, 0.01, rtol=1e-4)


def test_band_limited_interpolation_recovers_a_coarsely_sampled_sine():
    def burst(dt):
        time = np.arange(round(8 / dt)) * dt
        return Record(np.sin(2 * np.pi * 13 * time + 0.7) * np.exp(-((time - 4) ** 2)), dt, units="m/s2")

    t = [0, 0.03, 1 / 13, 0.2]
    truth = response_spectrum(burst(0.0002), periods=t).psa
    assert_allclose(response_spectrum(burst(0.02), periods=t, interpolation="band-limited").psa, truth, rtol=2e-3)
    assert response_spectrum(burst(0.02), periods=t).psa[2] < 0.85 * truth[2]


def test_samples_only_is_the_peak_of_the_history():
    record = noise(3)
    sampled = response_spectrum(record, periods=[0.03], interpolation="none").sd[0]
    assert sampled == pytest.approx(np.abs(response_history(record, period=0.03).displacement).max(), rel=1e-12)
    assert sampled < response_spectrum(record, periods=[0.03]).sd[0]


@pytest.mark.parametrize("threads", [1, 3])
def test_a_batch_equals_its_spectra_one_by_one(threads):
    suite, ratios = [noise(1, 300, 0.02), noise(2, 900), noise(3, 50, 0.005)], [0, 0.05, 0.3]
    batch = response_spectra(suite, dampings=ratios, threads=threads)
    for record, row in zip(suite, batch, strict=True):
        for damping, spectrum in zip(ratios, row, strict=True):
            assert spectrum.damping == damping
            assert_array_equal(spectrum.psa, response_spectrum(record, damping=damping).psa)


def test_memory_does_not_grow_with_samples_times_periods():
    record, t = noise(1, 50_000), np.geomspace(0.01, 10, 1000)
    response_spectrum(record, periods=[1])
    tracemalloc.start()  # numba allocates through Python, so its arrays are counted
    response_spectrum(record, periods=t, true_peaks=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2e6  # the histories would take 400 MB


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"damping": 5}, "write 0.05"),
        ({"damping": 1}, "below 1"),
        ({"damping": -0.01}, "damping"),
        ({"damping": "5 %"}, "damping"),
        ({"periods": []}, "periods"),
        ({"periods": [1, -1]}, "periods: -1"),
        ({"periods": [1, np.nan]}, "index 1"),
        ({"periods": [[1, 2]]}, "one dimension"),
        ({"periods": [1e-9]}, "Use 0"),
        ({"periods": np.ones(100_001)}, "100,000"),
        ({"interpolation": "liner"}, "Did you mean linear"),
        ({"free_vibration": "false"}, "True or False"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        response_spectrum(noise(1), **arguments)


@given(seeds, periods, dampings, st.integers(1, 30), st.integers(2, 300))
def test_leaping_over_quiet_steps_misses_no_peak(seed, period, damping, smoothness, samples):
    record = Record(np.convolve(noise(seed, samples).acceleration, np.hanning(smoothness + 2)), 0.01, units="m/s2")
    expected = np.abs(by_scipy(record, period, damping, int(np.ceil(0.1 / period - 1e-9)))[0]).max()
    assert_allclose(response_spectrum(record, periods=[period], damping=damping).sd, expected, rtol=1e-8)
