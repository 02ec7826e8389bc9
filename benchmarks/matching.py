"""Matching one record beside reqpy-M, on one thread, and seven sets on all cores. Each runs in its own process."""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

from seislib import Record, response_spectrum
from seislib.motions import match_spectrum
from seislib.records import packaged_records
from seislib.spectra.codes import nch2745
from seislib.units import G

BAND = (0.05, 4.0)
TARGET = nch2745.spectrum(np.geomspace(0.01, 9.9, 300), zone=2, soil="II")
ONE_THREAD = dict.fromkeys(("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
SEVEN_SETS = "study: spectrum_matching\ncatalogue: fema_p695\nverticals: false\nsets: 7\n"


def with_seislib(seed: Record) -> Record:
    return match_spectrum(seed, TARGET, band=BAND).record


def with_reqpy(seed: Record) -> Record:
    from reqpy_M import generate_single_component_compatible_record as generate

    with warnings.catch_warnings(action="ignore"):
        found = generate(
            seed.acceleration / G, 1 / seed.dt, TARGET.periods, TARGET.psa / G, T1PSA=BAND[0], T2PSA=BAND[1]
        )
    return Record(found["sc"], seed.dt, units="g")


def measure(program: str) -> None:
    """Corralitos north-south, of 7,997 samples. The first call warms up."""
    seed, times = packaged_records()[2].h1, []
    for _ in range(4):
        start = time.perf_counter()
        matched = {"seislib": with_seislib, "reqpy-M": with_reqpy}[program](seed)
        times.append(time.perf_counter() - start)
    periods = np.geomspace(*BAND, 400)
    misfit = 100 * np.abs(response_spectrum(matched, periods=periods).psa / TARGET.psa_at(periods) - 1)
    print(
        statistics.median(times[1:]),
        misfit.max(),
        misfit.mean(),
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3,
    )


def main() -> None:
    print(f"\n{'Matching':10}{'time (s)':>10}{'ratio':>7}{'largest (%)':>13}{'mean (%)':>10}{'memory (MB)':>13}")
    ours = None
    for program in ("seislib", "reqpy-M"):
        run = subprocess.run(
            [sys.executable, __file__, program], env=os.environ | ONE_THREAD, capture_output=True, text=True, check=True
        )
        seconds, largest, mean, memory = map(float, run.stdout.splitlines()[-1].split())
        ours = ours or seconds
        print(f"{program:10}{seconds:10.2f}{seconds / ours:7.0f}{largest:13.1f}{mean:10.1f}{memory:13.0f}")

    # Three-component sets from the folder given, or else FEMA P695's pairs.
    folder = os.environ.get("SEISLIB_BENCH_CATALOGUE")
    text = (
        f"study: spectrum_matching\ncatalogue: {Path(folder).resolve()}\ncatalogue_units: g\nsets: 7\n"
        if folder
        else SEVEN_SETS
    )
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "seven.yaml").write_text(text)
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "seislib", "run", "seven.yaml"], cwd=scratch, check=True, capture_output=True
        )
        count = len(list(Path(scratch).rglob("*.AT2")))
    print(f"The whole report of seven sets, {count} components: {time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
