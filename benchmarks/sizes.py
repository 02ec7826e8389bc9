"""Time and memory of each job at its usual size and at ten times that: warm, one thread, in a process of its own."""

import os

for variable in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

from seislib import Record, response_spectrum, rotd
from seislib.motions import endurance_excitation, match_spectrum
from seislib.records import packaged_records
from seislib.site import Darendeli, HalfSpace, Layer, Profile, equivalent_linear, nonlinear
from seislib.spectra.codes import nch2745
from seislib.studies.base_isolation_check import Parameters

STATION, BUILDING = packaged_records()[2], Parameters().build()
TARGET = nch2745.spectrum(np.geomspace(0.01, 9.9, 300), zone=2, soil="II")
CURVES = Darendeli(plasticity_index=15, mean_stress=300_000)
SOIL = Profile(
    layers=[Layer(thickness=2, vs=200 + 10 * n, density=1900, curves=CURVES) for n in range(30)],
    halfspace=HalfSpace(vs=760, density=2200),
)


def motion(samples: float, part: int = 0, scale: float = 1.0) -> Record:
    """Corralitos, repeated."""
    source = STATION.horizontals[part]
    return Record(scale * np.resize(source.acceleration, round(samples)), source.dt, units="m/s2")


def periods(count: float) -> np.ndarray:
    return np.geomspace(0.01, 10, round(count))


JOBS: dict[str, Callable[[float], object]] = {
    "Spectrum, 8,000 samples and 200 periods": lambda n: response_spectrum(motion(8000 * n), periods=periods(200 * n)),
    "RotD, 8,000 samples and 100 periods": lambda n: rotd(
        motion(8000 * n), motion(8000 * n, 1), periods=periods(100 * n)
    ),
    "Isolated building, 4,000 steps": lambda n: BUILDING.response_history(motion(4000 * n), time_step=0.005),
    "Equivalent-linear, 8,000 samples": lambda n: equivalent_linear(SOIL, motion(8000 * n, scale=0.5)),
    "Nonlinear soil, 8,000 samples": lambda n: nonlinear(SOIL, motion(8000 * n, scale=0.5)),
    "Matching, 8,000 samples": lambda n: match_spectrum(motion(8000 * n), TARGET, band=(0.05, 4)),
    "Endurance-time excitation, 12 s": lambda n: endurance_excitation(
        TARGET, target_time=max(2, 6 * n), duration=max(2, 12 * n)
    ),
}


def megabytes(key: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key)) / 1000


def measure(name: str, size: float) -> None:
    warnings.simplefilter("ignore")
    JOBS[name](0.2)  # loads the kernels
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before, times = megabytes("VmRSS"), []
    while len(times) < 9 and sum(times) < 2:
        start = time.perf_counter()
        JOBS[name](size)
        times.append(time.perf_counter() - start)
    print(f"{1000 * np.median(times):11.1f}{megabytes('VmHWM') - before:7.0f}", end="")


def main() -> None:
    print(f"\n{'Each number, and ten times each':42}{'ms':>11}{'MB':>7}{'10×: ms':>11}{'MB':>7}")
    for name in JOBS:
        found = (subprocess.check_output([sys.executable, __file__, name, size], text=True) for size in ("1", "10"))
        print(f"{name:42}{''.join(found)}", flush=True)


if __name__ == "__main__":
    measure(sys.argv[1], float(sys.argv[2])) if sys.argv[1:] else main()
