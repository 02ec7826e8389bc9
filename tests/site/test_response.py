"""Site response against closed forms, and each solver against the other."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import noise

from seislib import InputError, Record, response_spectrum
from seislib.records import packaged_records
from seislib.site import (
    Curves,
    Darendeli,
    HalfSpace,
    Layer,
    Profile,
    compression_profile,
    cyclic_test,
    epri_by_depth,
    equivalent_linear,
    linear,
    nonlinear,
    vucetic_dobry,
)
from seislib.site.published_curves import named_curves
from seislib.units import FOOT

ROCK = HalfSpace(vs=760, density=2200, damping=0.01)
SAND = Darendeli(plasticity_index=0, mean_stress=101_325)
DEPOSIT = Profile(
    layers=[
        Layer(
            thickness=2,
            vs=160 + 12 * n,
            density=1850,
            curves=Darendeli(plasticity_index=15, mean_stress=24e3 * (n + 0.5)),
        )
        for n in range(15)
    ],
    halfspace=ROCK,
)
PERIODS = np.r_[0, np.geomspace(0.05, 5, 80)]


def shaking(scale, station=2):
    record = packaged_records()[station].h1
    return Record(
        np.pad(
            scale
            * record.acceleration[: round(20 / record.dt)]
            * np.hanning(round(40 / record.dt))[-round(20 / record.dt) :],
            200,
        ),
        record.dt,
        units="m/s2",
    )


def gap(first, second, periods=PERIODS):
    """The largest between their spectra, in percent."""
    return (
        100
        * np.abs(
            response_spectrum(first, periods=periods).psa / response_spectrum(second, periods=periods).psa - 1
        ).max()
    )


def uniform(damping, thickness=30, vs=200):
    return Profile(layers=[Layer(thickness=thickness, vs=vs, density=1800, damping=damping)], halfspace=ROCK)


def causal_modulus(frequency, damping):
    """Over Gmax, for `uniform`. Damping that is causal and the same at every frequency must stiffen with frequency."""
    return 1 + 2 * damping * (1j + 2 / np.pi * np.log(frequency / (1.8 / 0.6)))


@pytest.mark.parametrize(
    ("index", "ratios", "dampings"),
    [
        (0, (0.995, 0.963, 0.761, 0.277, 0.044), (0.839, 1.174, 3.956, 13.793, 20.715)),
        (30, (0.997, 0.979, 0.849, 0.403, 0.075), (1.208, 1.391, 3.037, 11.121, 20.187)),
    ],
)
def test_darendelis_worked_values(index, ratios, dampings):
    curves, strains = Darendeli(plasticity_index=index, ocr=1, mean_stress=101_325), np.geomspace(1e-6, 1e-2, 5)
    assert [*curves.modulus_ratio(strains), *100 * curves.damping(strains)] == pytest.approx(
        [*ratios, *dampings], abs=6e-4
    )


@given(st.floats(0.005, 0.3), st.floats(5, 300), st.floats(80, 700), st.floats(0, 1))
def test_one_layer_on_rock(damping, thickness, vs, share):
    frequencies, response = (
        np.geomspace(0.05, 40, 30),
        linear(uniform(damping, thickness, vs).split_at([share * thickness]), noise(1)),
    )
    velocity = vs * np.sqrt(1 + 2j * damping)
    phase, contrast = (
        2 * np.pi * frequencies * thickness / velocity,
        1800 * velocity / (2200 * 760 * np.sqrt(1 + 0.02j)),
    )
    assert response.transfer(frequencies) == pytest.approx(
        1 / (np.cos(phase) + 1j * contrast * np.sin(phase)), rel=1e-9
    )
    assert response.transfer(frequencies, depth=0.4 * thickness, kind="within") == pytest.approx(
        1 / np.cos(0.4 * phase), rel=1e-2
    )


@pytest.mark.parametrize("solve", [linear, nonlinear])
def test_a_pulse_echoes_between_surface_and_rock(solve):
    """An undamped layer gives copies of it, each weaker by the coefficient of reflection."""
    time, contrast = np.arange(1200) * 0.005, 1800 * 200 / (2200 * 760)
    profile = replace(uniform(0), halfspace=replace(ROCK, damping=0))
    surface = solve(profile, Record(np.exp(-(((time - 1) / 0.04) ** 2)), 0.005, units="m/s2")).surface
    echoes = sum(
        ((contrast - 1) / (contrast + 1)) ** n * np.exp(-(((time - 1.15 - 0.3 * n) / 0.04) ** 2)) for n in range(20)
    )
    assert surface.acceleration == pytest.approx(2 / (1 + contrast) * echoes, abs=1e-3 if solve is linear else 0.02)


@pytest.mark.parametrize("solve", [linear, nonlinear])
def test_a_slow_push_shears_the_soil_by_the_mass_above(solve):
    response = solve(uniform(0.01).split_at([10]), Record(np.hanning(2000), 0.02, units="m/s2"))
    assert response.peak_stress == pytest.approx([1800 * 5, 1800 * 20], rel=0.01)
    softer = causal_modulus(1 / 80, 0.01).real if solve is nonlinear else 1
    assert softer * response.peak_strain == pytest.approx([5 / 200**2, 20 / 200**2], rel=0.01)
    strain, stress = response.loop(1)
    assert np.corrcoef(strain, stress)[0, 1] > 0.99


def test_a_short_record_on_ringing_ground_does_not_wrap_around():
    short, options = noise(3, 100), {"depth": 30, "kind": "within"}
    long = Record(np.pad(short.acceleration, (0, 60_000)), short.dt, units="m/s2")
    found, expected = (linear(uniform(0.005), record, **options).surface.acceleration for record in (short, long))
    assert found == pytest.approx(expected[:100], abs=1e-3 * np.abs(expected).max())


@pytest.mark.parametrize("kind", ["outcrop", "within"])
@pytest.mark.parametrize("depth", [11.3, 30])
def test_deconvolution_then_convolution_returns_the_record(depth, kind):
    surface = shaking(0.2)
    down = equivalent_linear(DEPOSIT, surface, depth=0, tolerance=1e-4)
    up = equivalent_linear(DEPOSIT, down.motion_at(depth, kind=kind), depth=depth, kind=kind, tolerance=1e-4)
    assert np.abs(up.surface.acceleration - surface.acceleration).max() < 0.01 * surface.pga
    assert up.peak_strain == pytest.approx(down.peak_strain, rel=0.01)


def test_deconvolution_through_deep_soft_ground_does_not_blow_up():
    response = linear(uniform(0.2, 900, 150), noise(1, 4000, 0.002), depth=0)
    assert response.cutoff == pytest.approx(np.log(10) / (2 * np.pi * -(6 / np.sqrt(1 + 0.4j)).imag))
    assert response.motion_at(900, kind="outcrop").pga < noise(1, 4000, 0.002).pga
    assert linear(uniform(0.2, 900, 150), noise(1, 4000, 0.002)).cutoff is None


def test_the_properties_are_those_of_the_strains():
    found = equivalent_linear(DEPOSIT, shaking(0.5), strain_ratio=0.6, tolerance=1e-3)
    for layer, strain, ratio, damping in zip(
        DEPOSIT.layers, found.peak_strain, found.modulus_ratio, found.damping, strict=True
    ):
        assert (ratio, damping) == pytest.approx(
            (layer.curves.modulus_ratio(0.6 * strain), layer.curves.damping(0.6 * strain)), rel=1e-3
        )


def test_too_few_iterations_are_told_with_layer_and_strain():
    with pytest.warns(RuntimeWarning, match=r"layer \d+ still changes by .* at a strain of"):
        found = equivalent_linear(DEPOSIT, shaking(2), iterations=2)
    assert not found.converged
    assert found.change.max() > 0.01


@pytest.mark.parametrize("station", [0, 1, 2])
def test_at_small_strain_the_nonlinear_solver_is_the_linear_one(station):
    record = shaking(1e-4, station)
    found = gap(nonlinear(DEPOSIT, record).surface, linear(DEPOSIT, record).surface)
    print(f"\nSmall strain: {found:.1f} %")
    assert found < 5


@pytest.mark.parametrize(
    ("damping", "kind"), [(0.02, "outcrop"), (0.05, "outcrop"), (0.02, "within"), (0.05, "within")]
)
def test_with_heavier_damping_it_is_the_causal_closed_form(damping, kind):
    """The linear solver's constant modulus is not causal, so there the two part."""
    record, profile = shaking(1e-4), uniform(damping)
    frequency = np.fft.rfftfreq(2**15, record.dt).clip(1e-3)
    velocity = 200 * np.sqrt(causal_modulus(frequency, damping))
    phase, contrast = 2 * np.pi * frequency * 30 / velocity, 1800 * velocity / (2200 * 760) * (kind == "outcrop")
    exact = np.fft.irfft(np.fft.rfft(record.acceleration, 2**15) / (np.cos(phase) + 1j * contrast * np.sin(phase)))
    found = nonlinear(profile, record, kind=kind).surface
    gaps = (
        gap(found, Record(exact[: found.acceleration.size], record.dt, units="m/s2")),
        gap(found, linear(profile, record, kind=kind).surface),
    )
    print(
        f"\n{100 * damping:g} % damping, {kind}: {gaps[0]:.1f} % from the closed form, {gaps[1]:.1f} % from the linear "
        "solver"
    )
    assert gaps[0] < 2


@pytest.mark.parametrize("scale", [0.3, 1.5])
def test_the_nonlinear_solver_has_converged_in_mesh_and_step(scale):
    usual = nonlinear(DEPOSIT, shaking(scale))
    for options in ({"max_frequency": 100}, {"step_factor": 0.25}):
        finer = nonlinear(DEPOSIT, shaking(scale), **options)
        print(
            f"\nAt {100 * usual.peak_strain.max():.2f} % strain, {options}: {gap(usual.surface, finer.surface):.2f} %"
        )
        assert gap(usual.surface, finer.surface) < 5
        assert gap(usual.surface, finer.surface, PERIODS[PERIODS > 0.1]) < 1
        assert usual.peak_strain.max() == pytest.approx(finer.peak_strain.max(), rel=0.05)


@pytest.mark.parametrize(
    "curves",
    [
        SAND,
        Darendeli(plasticity_index=60, ocr=3, mean_stress=3e4),
        vucetic_dobry(30),
        epri_by_depth(20),
        named_curves("idriss_sun_clay"),
        named_curves("seed_idriss_mean"),
    ],
    ids=repr,
)
def test_the_loops_give_the_curves(curves):
    strains = np.geomspace(1e-6, 1e-2, 31)
    ratio, damping = cyclic_test(Layer(thickness=1, vs=200, density=1800, curves=curves), strains)
    errors = np.abs(ratio / curves.modulus_ratio(strains) - 1).max(), np.abs(damping - curves.damping(strains)).max()
    print(f"\n{curves.name}: modulus {100 * errors[0]:.1f} %, damping {100 * errors[1]:.2f} points")
    assert errors[0] < 0.06
    assert errors[1] < 0.01


def test_small_strain_damping_hardly_varies_with_frequency():
    layer = Layer(thickness=1, vs=200, density=1800, damping=0.02)
    assert [cyclic_test(layer, [1e-6], frequency=f)[1][0] for f in (0.1, 0.5, 2, 10, 30)] == pytest.approx(
        [0.02] * 5, rel=0.1
    )


@pytest.mark.parametrize("strength", [15e3, 90e3])
def test_the_strength_caps_the_stress_and_leaves_small_strains_alone(strength):
    layer = Layer(thickness=10, vs=200, density=1800, curves=SAND, strength=strength)
    assert layer.behaviour.modulus_ratio(1e-4) == pytest.approx(SAND.modulus_ratio(1e-4))
    assert 0.85 * strength < cyclic_test(layer, [0.1])[0][0] * 0.1 * layer.modulus < 1.02 * strength
    assert (
        nonlinear(Profile(layers=[layer], halfspace=ROCK).subdivided(25), shaking(2)).peak_stress.max()
        < 1.06 * strength
    )


def test_the_vertical_profile_by_the_memo():
    wet = replace(DEPOSIT, water_table=5)
    horizontal = equivalent_linear(wet, shaking(0.5))
    found = compression_profile([horizontal], poisson_ratio=1 / 3)
    assert found.depths[:5] == pytest.approx([0, 2, 4, 5, 6])
    assert found.column("vs")[:3] == pytest.approx(2 * wet.column("vs")[:3] * np.sqrt(horizontal.modulus_ratio[:3]))
    assert found.column("vs")[3:] == pytest.approx(5000 * FOOT)
    assert np.delete(found.column("damping"), 3) == pytest.approx(horizontal.damping)


def test_sublayers_are_a_quarter_wave_thick_at_most():
    assert uniform(0.02).subdivided(25).column("thickness") == pytest.approx([2] * 15)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Layer(thickness=2, vs=200, density=18, damping=0.05), "density: 18 is out of range"),
        (lambda: Layer(thickness=2, vs=200, density=1800), "one of curves and damping"),
        (lambda: Layer(thickness=2, vs=200, density=1800, curves=SAND, strength=40), "strength: 40 is out of range"),
        (lambda: Darendeli(plasticity_index=0, mean_stress=50), "mean_stress: 50 is out of range"),
        (lambda: Curves([1e-4, 1e-2], [1, 0.2], [1, 20]), "5 % is 0.05"),
        (lambda: Curves([1e-4, 10], [1, 0.2], [0.01, 0.2]), "0.1 % is 0.001"),
        (lambda: named_curves("seed_idris_mean"), "Did you mean seed_idriss_mean"),
        (lambda: linear(DEPOSIT, noise(1), depth=31), "depth: 31 is out of range"),
        (lambda: linear(DEPOSIT, noise(1), kind="outcrp"), "Did you mean outcrop"),
        (lambda: nonlinear(DEPOSIT, noise(1)).motion_at(3), "inside a layer"),
        (lambda: nonlinear(DEPOSIT.split_at([0.002]), noise(1, 200_000)), "layer 1, 0.002 m thick, needs steps"),
        (lambda: compression_profile([linear(DEPOSIT, noise(1))]), "water_table"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
