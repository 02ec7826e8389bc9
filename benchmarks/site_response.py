"""Site response beside pyStrata and PySeismoSoil: warm, one thread each, in one process. Then the Class F report."""

import os

ALL_CORES = dict(os.environ)
for variable in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import subprocess
import sys
import tempfile
import time
import warnings

import numpy as np
from timing import median_times

with warnings.catch_warnings(action="ignore"):
    import pystrata
    from PySeismoSoil.class_ground_motion import Ground_Motion
    from PySeismoSoil.class_parameters import HH_Param_Multi_Layer
    from PySeismoSoil.class_simulation import Nonlinear_Simulation
    from PySeismoSoil.class_Vs_profile import Vs_Profile
    from scipy.optimize import least_squares

from seislib import Record, response_spectrum
from seislib.records import packaged_records
from seislib.runner.catalogue import BUNDLE
from seislib.site import Darendeli, HalfSpace, Layer, Profile, equivalent_linear, nonlinear
from seislib.units import G

SAMPLES, TOLERANCE = 8192, 0.01
PERIODS = np.geomspace(0.05, 5, 100)
ROCK = HalfSpace(vs=760, density=2200, damping=0.01)
LAYERS = [
    Layer(
        thickness=2,
        vs=200 + 10 * n,
        density=1900,
        curves=Darendeli(plasticity_index=15, mean_stress=24_800 * (n + 0.5)),
    )
    for n in range(30)
]
PROFILE = Profile(layers=LAYERS, halfspace=ROCK)


def record(scale: float) -> Record:
    samples = packaged_records()[2].h1.acceleration
    return Record(scale * np.pad(samples, (0, SAMPLES - samples.size)), 0.005, units="m/s2")


def pystrata_job(motion: Record):
    pystrata.site.COMP_MODULUS_MODEL = "seed"  # G(1 + 2iξ), as here
    layers = []
    for layer in LAYERS:
        strains = layer.curves.strains[80:280:10]
        tables = (
            pystrata.site.NonlinearProperty("", strains, values(strains), name)
            for values, name in ((layer.curves.modulus_ratio, "mod_reduc"), (layer.curves.damping, "damping"))
        )
        layers.append(
            pystrata.site.Layer(
                pystrata.site.SoilType("", layer.density * G / 1000, *tables), layer.thickness, layer.vs
            )
        )
    rock = pystrata.site.SoilType("", ROCK.density * G / 1000, None, ROCK.damping)
    profile = pystrata.site.Profile([*layers, pystrata.site.Layer(rock, 0, ROCK.vs)])

    def run() -> Record:
        series = pystrata.motion.TimeSeriesMotion("", "", motion.dt, motion.acceleration / G)
        # Its tolerance is in percent.
        calculator = pystrata.propagation.EquivalentLinearCalculator(tolerance=100 * TOLERANCE, max_iterations=60)
        calculator(series, profile, base := profile.location("outcrop", index=-1))
        transfer = calculator.calc_accel_tf(base, profile.location("outcrop", index=0))
        return Record(series.calc_time_series(transfer)[:SAMPLES], motion.dt, units="g")

    return run


def pyseismosoil_job(motion: Record, scratch: str):
    """Its modified hyperbola holds Darendeli's modulus exactly. A second is fitted to his damping, as it expects."""
    for_modulus, for_damping = [], []
    for layer in LAYERS:
        curves, strains = layer.curves, np.geomspace(1e-6, 3e-2, 50)
        reference = np.exp(np.interp(-0.5, -curves.modulus_ratios, np.log(curves.strains)))
        for_modulus.append([reference, 0, 0.919, 1])

        def misfit(trial, curves=curves, strains=strains):
            fine = np.geomspace(1e-9, 3e-2, 600)
            stress = fine / (1 + (fine / np.exp(trial[0])) ** trial[1])
            work = np.cumsum(np.diff(fine, prepend=0) * (stress + np.append(0, stress[:-1])) / 2)
            masing = np.interp(strains, fine, 2 / np.pi * (2 * work / (stress * fine) - 1))
            return masing + curves.damping(1e-7) - curves.damping(strains)

        fitted = least_squares(misfit, [np.log(reference), 0.7]).x
        for_damping.append([np.exp(fitted[0]), 0, fitted[1], 1])
    rows = [
        [layer.thickness, layer.vs, layer.curves.damping(1e-7), layer.density, n] for n, layer in enumerate(LAYERS, 1)
    ]
    profile = Vs_Profile(np.array([*rows, [0, ROCK.vs, ROCK.damping, ROCK.density, 0]]))
    # Its solver takes only hybrid backbones. With the change of form far beyond any strain, they are the hyperbola.
    unused = {"gamma_t": 1e3, "a": 100, "mu": 1, "Tmax": 1e6, "d": 1}
    parameters = [
        HH_Param_Multi_Layer(
            [
                {"gamma_ref": a, "s": s, "beta": b, "Gmax": layer.modulus} | unused
                for (a, _, s, b), layer in zip(rows, LAYERS, strict=True)
            ]
        )
        for rows in (for_modulus, for_damping)
    ]

    def run() -> Record:
        series = Ground_Motion(np.column_stack([motion.time + motion.dt, motion.acceleration]), unit="m")
        simulation = Nonlinear_Simulation(profile, series, G_param=parameters[0], xi_param=parameters[1])
        found = simulation.run(sim_dir=tempfile.mkdtemp(dir=scratch) + "/run", verbose=False)
        return Record(found.accel_on_surface.accel[:, 1], motion.dt, units="m/s2")

    return run


def compare(title: str, ours, peer_name: str, peer, rounds: int) -> None:
    times = median_times({"seislib": ours, peer_name: peer}, rounds)
    mine, theirs = ours(), peer()
    gaps = 100 * (response_spectrum(mine, periods=PERIODS).psa / response_spectrum(theirs, periods=PERIODS).psa - 1)
    print(
        f"{title}: {1000 * times['seislib']:.1f} ms, {peer_name} {1000 * times[peer_name]:.0f} ms, "
        f"{times[peer_name] / times['seislib']:.1f}×. PGA {mine.pga / G:.3f} and {theirs.pga / G:.3f} g; "
        f"spectrum {gaps.min():+.1f} to {gaps.max():+.1f} %, mean {gaps.mean():+.1f} %"
    )


def main() -> None:
    print(f"\n30 layers, {SAMPLES} samples")
    with tempfile.TemporaryDirectory() as scratch:
        for scale in (0.1, 0.5):
            motion = record(scale)
            label = f"at {motion.pga / G:.2f} g"
            compare(
                f"Equivalent-linear {label}",
                lambda m=motion: equivalent_linear(PROFILE, m, tolerance=TOLERANCE).surface,
                "pyStrata",
                pystrata_job(motion),
                9,
            )
            compare(
                f"Nonlinear {label}",
                lambda m=motion: nonlinear(PROFILE, m).surface,
                "PySeismoSoil",
                pyseismosoil_job(motion, scratch),
                1,
            )
        command = [sys.executable, "-m", "seislib", "run", BUNDLE / "parameters/chstp/class_f.yaml", "--out", scratch]
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, env=ALL_CORES)
        print(f"The Class F report: {time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    main()
