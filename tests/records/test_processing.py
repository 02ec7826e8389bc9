import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import noise

from seislib import InputError, Record, Spectrum, response_spectrum
from seislib.records import (
    Source,
    arias_intensity,
    bracketed_duration,
    butterworth,
    chopra_el_centro,
    cumulative_absolute_velocity,
    detrend,
    fourier_spectrum,
    pad,
    resample,
    rotate,
    taper,
)
from seislib.records.processing import residual_motion
from seislib.spectra import constant_ductility
from seislib.spectra.codes import newmark_hall
from seislib.units import G

TIME = np.arange(20_001) * 0.005


def sine(frequency, time=TIME):
    return Record(np.sin(2 * np.pi * frequency * time), time[1], units="m/s2")


def test_the_measures_of_a_sine():
    record = sine(1)
    assert (arias_intensity(record), cumulative_absolute_velocity(record)) == pytest.approx(
        (np.pi / (2 * G) * 50, 200 / np.pi), rel=1e-3
    )
    assert (record.pgv, record.pgd) == pytest.approx((1 / np.pi, 100 / (2 * np.pi)), rel=1e-3)
    assert (bracketed_duration(record, level=0.5), bracketed_duration(record, level=2)) == pytest.approx(
        (100 - 1 / 6, 0), abs=0.01
    )
    assert fourier_spectrum(record).amplitudes.max() == pytest.approx(50, rel=1e-3)


def test_smoothing_leaves_the_level_spectrum_of_an_impulse():
    impulse = Record(1.0 * (np.arange(500) == 9), 0.01, units="m/s2")
    assert fourier_spectrum(impulse, smoothing=40).amplitudes == pytest.approx(0.01)


@given(st.floats(0.5, 4), st.integers(1, 8), st.booleans(), st.booleans())
def test_a_filter_has_butterworths_gain_and_zero_phase_has_no_delay(frequency, order, is_high, zero_phase):
    found = butterworth(
        sine(frequency), **{"high_pass" if is_high else "low_pass": 2}, order=order, zero_phase=zero_phase
    )
    ratio = np.tan(np.pi * frequency * 0.005) / np.tan(np.pi * 2 * 0.005)
    gain = (1 + ratio ** (2 * order * (-1 if is_high else 1))) ** (-1 if zero_phase else -0.5)
    lead = (found.acceleration.size - TIME.size) // 2 * zero_phase
    middle = found.acceleration[lead + 5000 : lead + 15_000]
    assert np.sqrt(2 * np.mean(middle**2)) == pytest.approx(gain, rel=0.01)
    if zero_phase:
        assert middle == pytest.approx(gain * sine(frequency).acceleration[5000:15_000], abs=1e-6)


def test_a_causal_filter_does_nothing_before_the_motion_and_a_high_pass_ends_at_rest():
    late = pad(noise(1), before=2)
    assert not butterworth(late, high_pass=0.5, zero_phase=False).acceleration[:200].any()
    assert max(residual_motion(butterworth(late, high_pass=0.5))) < 0.01


@pytest.mark.parametrize("dt", [0.002, 0.008, 0.02])
def test_resampling_keeps_what_fits_and_does_not_alias(dt):
    kept = resample(sine(20), dt=dt)
    inner = slice(200, -200)
    assert kept.acceleration[inner] == pytest.approx(sine(20, kept.time).acceleration[inner], abs=1e-3)
    assert kept.duration == pytest.approx(100)
    assert np.abs(resample(sine(80), dt=0.02).acceleration[inner]).max() < 1e-3


def test_each_step_does_its_part_and_is_remembered():
    curve = Record(1 + TIME + TIME**2, 0.005, units="m/s2")
    assert detrend(curve, order=2).pga < 1e-9 < detrend(curve).pga
    found = pad(taper(Record(np.ones(101), 0.01, units="m/s2"), fraction=0.1), before=0.1)
    assert found.acceleration[[10, 15, 20, 60, 105, 110]] == pytest.approx([0, 0.5, 1, 1, 0.5, 0])
    assert found.steps == ("10 % tapered at each end", "zeros added, 0.1 s before and 0 s after")


@pytest.mark.parametrize(("azimuths", "expected"), [((0, 90), (30, 120)), ((90, 0), (60, 330))])
def test_rotation_keeps_track_of_the_azimuths(azimuths, expected):
    pair = (Record([1, 2], 0.01, units="g", source=Source().pointing(str(azimuth))) for azimuth in azimuths)
    assert tuple(one.source.azimuth for one in rotate(*pair, angle=30)) == expected


def test_a_ductility_of_one_is_elastic_and_a_sudden_load_follows_the_energy():
    record, periods = chopra_el_centro(), [0.2, 0.5, 2]
    (elastic,) = constant_ductility(record, ductilities=[1], periods=periods)
    assert elastic.yield_acceleration == pytest.approx(response_spectrum(record, periods=periods).psa, rel=0.04)
    for found in constant_ductility(
        Record(np.ones(2000), 0.005, units="m/s2"), ductilities=[1, 2, 5], periods=[0.3, 1], damping=0
    ):
        assert found.yield_acceleration == pytest.approx(1 / (1 - 0.5 / found.ductility), rel=1e-3)


def test_newmark_and_halls_spectrum_for_firm_ground():
    ground = {"pga": G, "pgv": 48 * 0.0254, "pgd": 36 * 0.0254}
    found = newmark_hall.spectrum([0, 0.03, 0.3, 2, 8, 40], **ground)
    assert newmark_hall.corners(**ground) == pytest.approx((0.66, 4.12), rel=0.007)  # those are from rounded factors
    assert [*found.psa[:3] / G, found.psv[3] / ground["pgv"], *found.sd[4:] / ground["pgd"]] == pytest.approx(
        [1, 1, 2.71, 2.30, 2.01, 1], abs=0.005
    )


def test_summaries_keep_text_as_text_and_frames_carry_units():
    record = Record([0, 1, 0], 0.5, units="m/s2", name="<b>$x$")
    assert "&lt;b&gt;$x$" in record._repr_html_()
    assert record.to_dataframe().loc[1.0, "velocity (m/s)"] == 0.5
    spectrum = Spectrum([0, 2 * np.pi], [1, 3])
    assert spectrum.to_dataframe()["SD (m)"].tolist() == [0, 3]
    assert "300 cm at 6.28 s" in spectrum._repr_html_()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: butterworth(noise(1), low_pass=50), "low_pass: 50 Hz must be below 50 Hz"),
        (lambda: butterworth(noise(1), high_pass=5, low_pass=1), "high_pass the lower"),
        (lambda: resample(noise(1), dt=0.01 * np.pi / 1e4), "ratio of whole numbers"),
        (lambda: pad(noise(1), after=1e6), "limit of 20,000,000 samples"),
        (lambda: fourier_spectrum(noise(1), smoothing=40, frequencies=[60]), "frequencies: 60"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
