"""Response spectra and RotD beside other programs: warm, one thread each, in one process."""

import os

for variable in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import warnings
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
from timing import median_times

with warnings.catch_warnings(action="ignore"):
    import eqsig.sdof
    import gmspy
    import pyrotd
    from PySeismoSoil.helper_site_response import response_spectra as pyseismosoil_spectra

from seislib import Record, response_spectrum, rotd
from seislib.records import packaged_records

SAMPLES = 8000
pyrotd.processes = 1


def compare(title: str, ours: dict[str, Callable[[], Any]], peers: dict[str, Callable[[], Any]]) -> None:
    times = median_times(ours | peers)
    first = next(iter(ours))
    print(f"\n{title}\n{'':28}{'ms':>9}{'× seislib':>11}   difference from seislib: median, largest")
    for name, program in (ours | peers).items():
        difference = 100 * np.abs(np.asarray(program()) / ours[first]() - 1)
        label = f"{name} {version(name)}" if name in peers else name
        print(
            f"{label:28}{1e3 * times[name]:9.2f}{times[name] / times[first]:11.1f}"
            f"   {np.median(difference):.3f} %, {difference.max():.1f} %"
        )


def spectra(name: str, record: Record) -> None:
    periods = np.geomspace(0.01, 10, 200)
    a, dt = record.acceleration.copy(), record.dt
    columns = np.column_stack([record.time, a])
    ours = {
        "seislib": lambda: response_spectrum(record, periods=periods).psa,
        "seislib, with true peaks": lambda: response_spectrum(record, periods=periods, true_peaks=True).psa,
    }
    peers = {
        "PySeismoSoil": lambda: pyseismosoil_spectra(columns, T_min=0.01, T_max=10, n_pts=200)[2],
        "gmspy": lambda: gmspy.elas_resp_spec(dt, a, periods)[:, 0],
        "pyrotd": lambda: pyrotd.calc_spec_accels(dt, a, 1 / periods).spec_accel,
        "eqsig": lambda: eqsig.sdof.pseudo_response_spectra(a, dt, periods, 0.05)[2],
    }
    compare(f"Spectrum, {SAMPLES} samples × 200 periods: {name}, dt = {dt} s", ours, peers)


def rotated(name: str, h1: Record, h2: Record) -> None:
    periods = np.geomspace(0.01, 10, 100)
    theirs = partial(pyrotd.calc_rotated_spec_accels, h1.dt, h1.acceleration, h2.acceleration, 1 / periods)
    compare(
        f"RotD50 and RotD100, {SAMPLES} samples × 100 periods × 180 angles: {name}, dt = {h1.dt} s",
        {"seislib": lambda: np.column_stack([s.psa for s in rotd(h1, h2, periods=periods).values()])},
        {"pyrotd": lambda: theirs(percentiles=[50, 100], angles=np.arange(180)).spec_accel.reshape(-1, 2)},
    )


def band_limited_accuracy(records: list[Record]) -> None:
    """pyrotd works in the frequency domain, so with zeros against wrap-around it checks that option."""
    periods, largest = np.geomspace(0.01, 10, 200), 0.0
    for record in records:
        padded = Record(np.pad(record.acceleration, (0, 60_000)), record.dt, units="m/s2")
        theirs = pyrotd.calc_spec_accels(padded.dt, padded.acceleration, 1 / periods, max_freq_ratio=40).spec_accel
        ours = response_spectrum(padded, periods=periods, interpolation="band-limited").psa
        largest = max(largest, 100 * np.abs(ours / theirs - 1).max())
    print(f"\nBand-limited spectra against pyrotd, on padded records: largest difference {largest:.2f} %")


def main() -> None:
    el_centro, _, corralitos = packaged_records()
    for station in (corralitos, el_centro):
        # np.resize repeats a shorter record from its start, which gives no program idle zeros to coast on.
        h1, h2 = (Record(np.resize(h.acceleration, SAMPLES), h.dt, units="m/s2") for h in station.horizontals)
        spectra(station.name, h1)
        rotated(station.name, h1, h2)
    band_limited_accuracy([station.h1 for station in packaged_records()])


if __name__ == "__main__":
    main()
