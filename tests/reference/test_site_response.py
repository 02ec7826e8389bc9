"""Site response against SHAKE91 and DEEPSOIL, and the curves against their published tables."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from support import read_csv

from seislib import Record, response_spectrum
from seislib.site import (
    Curves,
    HalfSpace,
    Layer,
    Profile,
    epri_by_depth,
    epri_by_index,
    equivalent_linear,
    linear,
    nonlinear,
    vucetic_dobry,
)
from seislib.site.published_curves import named_curves
from seislib.units import FOOT, G


def table(shared, name):
    return np.genfromtxt(shared / "data/site" / name, delimiter=",", names=True, dtype=None, encoding="utf-8")


def percent(found, expected):
    return 100 * np.abs(np.asarray(found) / expected - 1).max()


def test_every_published_curve(shared):
    curves = {f"vucetic_dobry_1991_PI{index}": vucetic_dobry(index) for index in (0, 15, 30, 50, 100, 200)}
    curves |= {f"epri_1993_PI{index}": epri_by_index(index) for index in (10, 30, 50, 70)}
    curves |= {f"idriss_sun_1992_{soil}": named_curves(f"idriss_sun_{soil}") for soil in ("clay", "sand", "rock")}
    curves |= {f"seed_idriss_sand_{bound}": named_curves("seed_idriss_upper") for bound in ("upper", "lower")}
    curves["seed_idriss_sand_mean"] = named_curves("seed_idriss_mean")
    for row in read_csv(shared / "facts/soil_curves/curves.csv"):
        found = curves.get(row["curve"]) or epri_by_depth(FOOT * (float(row["curve"][10:].split("-")[0]) + 1))
        strain = float(row["strain_pct"]) / 100
        value = found.modulus_ratio(strain) if row["quantity"] == "G_over_Gmax" else 100 * found.damping(strain)
        assert value == pytest.approx(float(row["value"]), rel=1e-9), row


@pytest.fixture
def shake91(shared):
    *rows, rock = read_csv(shared / "data/site/shake91_example/profile.csv")
    density = 157_087.46 / (32.2 * FOOT)  # of 1 kcf, by its g

    def material(row):
        return {"vs": FOOT * float(row["vs_fps"]), "density": density * float(row["unit_weight_kcf"])}

    curves = {"1": named_curves("idriss_sun_clay"), "2": named_curves("idriss_sun_sand")}
    layers = [
        Layer(thickness=FOOT * float(row["thickness_ft"]), curves=curves[row["material"]], **material(row))
        for row in rows
    ]
    samples = np.array(
        (shared / "data/site/shake91_example/DIAM.ACC").read_text().split("\n", 3)[3].split()[:1900], float
    )
    return Profile(layers=layers, halfspace=HalfSpace(damping=0.01, **material(rock))), Record(
        samples * 0.1 / 0.112895, 0.02, units="g"
    )


@pytest.mark.parametrize("modulus", ["shake91", "viscous"])
def test_the_shake91_example(shared, shake91, modulus):
    found = equivalent_linear(*shake91, strain_ratio=0.5, tolerance=1e-4, modulus=modulus)
    layers, peaks = (table(shared, f"shake91_example/expected_{name}.csv") for name in ("layers", "pga"))
    amplification = table(shared, "shake91_example/expected_amplification.csv")
    errors = {
        "surface": percent(found.surface.pga / G, 0.19040),
        "modulus": percent(found.modulus_ratio * shake91[0].column("modulus") / 47_880.26, layers["G_ksf"]),
        "strain": percent(100 * found.peak_strain, layers["max_strain_pct"]),
        "stress": percent(found.peak_stress / 47.88026, layers["max_stress_psf"]),
        "acceleration": percent(found.peak_acceleration / G, peaks["pga_g"][:-1]),
    }
    transfer = percent(np.abs(found.transfer(amplification["frequency_hz"])), amplification["surface_over_outcrop"])
    print(
        f"\nSHAKE91, {modulus} (%):",
        {key: round(float(value), 3) for key, value in (errors | {"transfer": transfer}).items()},
    )
    assert max(errors[key] for key in ("surface", "modulus", "strain")) < 0.5
    assert modulus == "viscous" or max(transfer, *errors.values()) < 0.5


@pytest.mark.parametrize(("damping", "column"), [(0, "undamped"), (0.05, "5pct")])
def test_deepsoils_linear_cases(shared, damping, column):
    motions, spectra = (table(shared, f"deepsoil_linear/{name}.csv") for name in ("motions", "spectra"))
    layer = Layer(thickness=20, vs=500, density=20e3 / G, damping=damping)
    profile = Profile(layers=[layer], halfspace=HalfSpace(vs=760, density=25e3 / G, damping=0.02))
    record = Record(motions["input_outcrop_g"], 0.005, units="g")
    surface, expected = linear(profile, record).surface, motions[f"surface_{column}_g"]
    history = 100 * np.abs(surface.acceleration / G - expected).max() / np.abs(expected).max()
    # As a ratio, since its oscillator differs from the exact one by up to 0.5 % on the input too.
    ours = [response_spectrum(one, periods=spectra["period_s"]).psa for one in (surface, record)]
    ratio = percent(ours[0] / ours[1], spectra[f"surface_{column}_psa_g"] / spectra["input_psa_g"])
    print(f"\nDEEPSOIL linear, {column}: history {history:.4f} % of the peak, ratio of spectra {ratio:.3f} %")
    assert history < 0.1


def deepsoil_layer(row):
    """With the curves that its backbone and its rule for thinning the loops amount to."""
    density, strains = 1000 * row["unit_weight_kN_m3"] / G, np.geomspace(1e-8, 1, 1500)
    x = strains * density * row["vs_m_s"] ** 2 / (1000 * row["strength_kPa"])
    power = row["theta4"] * x ** row["theta5"]
    theta = np.minimum(1, row["theta1"] + row["theta2"] * power / (row["theta3"] ** row["theta5"] + power))
    ratio = 2 / (1 + x + np.sqrt((1 + x) ** 2 - 4 * theta * x))
    work = cumulative_trapezoid(ratio * strains, strains, initial=0) + strains[0] ** 2 / 2
    masing = np.maximum(2 / np.pi * (2 * work / (ratio * strains**2) - 1), 0)
    damping = row["small_strain_damping"] + (row["P1"] - row["P2"] * np.maximum(1 - ratio, 0) ** row["P3"]) * masing
    return Layer(
        thickness=row["thickness_m"], vs=row["vs_m_s"], density=density, curves=Curves(strains, ratio, damping)
    )


def test_deepsoils_nonlinear_run(shared):
    """One user's run, in which the base fails. It is no benchmark, so the limits are loose."""
    motions, spectra, layers = (
        table(shared, f"deepsoil_nonlinear/{name}.csv") for name in ("motions", "spectra", "expected_layers")
    )
    profile = Profile(
        layers=map(deepsoil_layer, table(shared, "deepsoil_nonlinear/profile.csv")),
        halfspace=HalfSpace(vs=240, density=20e3 / G),
    )
    found = nonlinear(profile, Record(motions["input_outcrop_g"], 0.02, units="g"))
    gaps = 100 * (response_spectrum(found.surface, periods=spectra["period_s"]).psa / G / spectra["surface_psa_g"] - 1)
    long, stress = spectra["period_s"] >= 0.5, layers["max_stress_ratio"] * layers["effective_stress_mid_kPa"] * 1000
    print(f"\nDEEPSOIL nonlinear: PGA {found.surface.pga / G:.3f} g against 0.324")
    for name, part in (("below 0.5 s", gaps[~long]), ("from 0.5 s", gaps[long])):
        print(f"Spectrum {name} (%): {part.min():.1f} to {part.max():.1f}, mean {part.mean():.1f}")
    print(f"Largest strain: {100 * found.peak_strain.max():.1f} % against {layers['max_strain_pct'].max():.1f}")
    ours, theirs, early = found.surface.acceleration / G, motions["surface_g"], motions["time_s"] < 6.4
    before = 100 * np.abs(ours - theirs)[early].max() / np.abs(theirs[early]).max()
    weight = G * (profile.column("thickness") * profile.column("density")).sum()
    held = [np.abs(np.convolve(one, np.ones(15) / 15)).max() * weight / 1000 for one in (ours, theirs)]
    print(
        f"Before the base fails: {before:.1f} % of the peak. Force held for 0.3 s: {held[0]:.0f} kPa against "
        f"{held[1]:.0f}"
    )
    assert before < 15
    assert np.abs(gaps).mean() < 25
    assert found.peak_strain.argmax() == 13
    assert found.peak_stress[-4:] == pytest.approx(stress[-4:], rel=0.05)
