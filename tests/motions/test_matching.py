import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import noise

from seislib import InputError, Record, Spectrum, response_spectrum
from seislib._least_squares import normal_matrix, solve_damped
from seislib.motions import _wavelets as wavelets
from seislib.motions import match_spectrum
from seislib.motions.suites import matched_set
from seislib.records import RecordSet, correct_baseline, correlation, integrate, packaged_records
from seislib.spectra import response_history
from seislib.spectra._oscillator import crests
from seislib.spectra._sampling import plan_sampling
from seislib.spectra.codes import nch2745

TARGET = nch2745.spectrum(np.geomspace(0.01, 9.9, 300), zone=2, soil="II")


@pytest.fixture(scope="module")
def corralitos():
    return packaged_records()[2]


@given(st.floats(0.2, 3), st.floats(0.2, 3), st.floats(0.01, 0.3))
def test_a_wavelets_influence_is_the_oscillators_response(period, own_period, damping):
    shape = np.array([2 * np.pi / own_period]), np.array([15.0]), wavelets.width(np.array([own_period]))
    samples, time = np.zeros(40_000), np.arange(40_000) * 0.001
    wavelets.add_wavelets(samples, 0.001, np.ones(1), *shape)
    assert samples == pytest.approx(np.cos(shape[0] * (time - 15)) * np.exp(-(((time - 15) / shape[2]) ** 2)), abs=3e-6)
    omega = 2 * np.pi / period
    exact = (
        omega**2 * response_history(Record(samples, 0.001, units="m/s2"), period=period, damping=damping).displacement
    )
    found = wavelets.influence(np.full(400, omega), time[::100].copy(), damping, *shape)[:, 0]
    assert found == pytest.approx(exact[::100], abs=1e-3)


def test_a_wavelet_gives_its_oscillator_what_the_fact_sheet_says():
    periods, times = np.array([0.05, 4.0]), np.array([30.0, 30.0])
    shapes = 2 * np.pi / periods * np.sqrt(1 - 0.05**2), wavelets.centre(periods, 0.05, times), wavelets.width(periods)
    assert sorted(np.diag(wavelets.influence(2 * np.pi / periods, times, 0.05, *shapes))) == pytest.approx(
        [-3.7, -3.0], abs=0.1
    )


@given(st.integers(0, 1000))
def test_the_largest_crest_is_the_spectrums_peak(seed):
    record, periods = noise(seed), np.geomspace(0.03, 2, 21)
    sampling, peaks = plan_sampling(periods, record.dt, "linear"), response_spectrum(record, periods=periods).sd
    lane, _, value = crests(record.acceleration, record.dt, sampling.omegas, sampling.divisions, 0.05, 0.7 * peaks).T
    assert [np.abs(value[lane == index]).max() for index in range(21)] == pytest.approx(peaks, rel=1e-12)


@given(st.integers(0, 1000))
def test_damped_least_squares(seed):
    matrix, right = np.random.default_rng(seed).normal(size=(30, 12)), np.arange(12.0)
    assert solve_damped(normal_matrix(matrix), right, 0.5) == pytest.approx(
        np.linalg.solve(matrix.T @ matrix + 0.5 * np.eye(12), right)
    )


def test_a_record_that_fits_comes_back_as_it_was(corralitos):
    own = response_spectrum(corralitos.h1, periods=np.geomspace(0.04, 5, 900))
    assert match_spectrum(corralitos.h1, own).record is corralitos.h1
    once = match_spectrum(corralitos.h1, TARGET).record
    assert match_spectrum(once, TARGET).record is once


def test_the_seed_shows_through_at_its_lead(corralitos):
    match = match_spectrum(corralitos.h2, TARGET)
    start = round(match.lead / 0.005)
    assert np.corrcoef(match.record.acceleration[start : start + 7999], corralitos.h2.acceleration)[0, 1] > 0.75


def test_a_target_at_another_damping_and_a_seed_that_drifts(corralitos):
    seed, target = (
        Record(corralitos.h1.acceleration + 0.05, 0.005, units="m/s2"),
        Spectrum(TARGET.periods, TARGET.psa, damping=0.02),
    )
    matched, periods = match_spectrum(seed, target, band=(0.1, 2), tolerance=0.08).record, np.geomspace(0.1, 2, 177)
    assert response_spectrum(matched, periods=periods, damping=0.02).psa == pytest.approx(
        target.psa_at(periods), rel=0.09
    )
    assert abs(integrate(matched)[1][-1]) < 1e-9


def test_a_target_that_no_record_can_have_is_flagged(corralitos):
    notched = Spectrum([0.05, 0.49, 0.5, 0.51, 4], [5, 5, 0.5, 5, 5])
    with pytest.warns(RuntimeWarning, match="did not converge"):
        assert not match_spectrum(corralitos.h1, notched, band=(0.2, 1), iterations=15).converged


def test_correlated_horizontals_are_parted(corralitos):
    x, y = corralitos.h1.acceleration, corralitos.h2.acceleration[:7997]
    station = RecordSet(name="Mixed", h1=corralitos.h1, h2=Record(0.8 * x + 0.6 * y, 0.005, units="m/s2"))
    made = matched_set(station, {"h1": TARGET, "h2": TARGET}, band=(0.1, 2), tolerance=0.05)
    assert correlation(*made.seeds.values()) > 0.7
    assert abs(correlation(*made.records.values())) <= 0.3
    assert made.unmixed > 0


def test_a_downward_vertical_is_turned_up_and_all_share_a_clock():
    pacoima = packaged_records()[1]
    made = matched_set(pacoima, dict.fromkeys(("h1", "h2", "vertical"), TARGET), band=(0.03, 1), tolerance=0.1)
    assert {(record.dt, record.acceleration.size) for record in (*made.records.values(), *made.seeds.values())} == {
        (0.005, made.records["h1"].acceleration.size)
    }
    assert min(correlation(made.seeds[part], made.records[part]) for part in made.records) > 0.7
    assert made.seeds["vertical"].acceleration.max() == pytest.approx(
        -made.scales["vertical"] * pacoima.vertical.acceleration.min()
    )


@given(st.floats(-1, 1), st.floats(-0.1, 0.1))
def test_the_baseline_correction_removes_an_offset_and_a_tilt(offset, tilt):
    clean = correct_baseline(noise(1))
    drifting = Record(clean.acceleration + offset + tilt * clean.time, clean.dt, units="m/s2")
    assert correct_baseline(drifting).acceleration == pytest.approx(clean.acceleration, abs=1e-10)


def test_integration_is_exact_for_a_ramp():
    velocity, displacement = integrate(Record(np.arange(11.0), 1, units="m/s2"))
    assert (velocity[-1], displacement[-1]) == pytest.approx((50, 1000 / 6))


@pytest.mark.parametrize(
    ("record", "options", "message"),
    [
        (noise(1), {"band": (4, 0.05)}, "the shorter first"),
        (noise(1), {"band": (0.05, 12)}, "outside the spectrum"),
        (noise(1, dt=0.5), {"band": (0.05, 2)}, "matches from 2.5 s only"),
        (noise(1), {"tolerance": 5}, "tolerance: 5 is out of range"),
        (Record(np.zeros(99), 0.01, units="g"), {}, "no shaking"),
        (noise(1, dt=1e-5), {}, "limit of 500,000 samples"),
    ],
)
def test_bad_input_is_named(record, options, message):
    with pytest.raises(InputError, match=message):
        match_spectrum(record, TARGET, **options)
