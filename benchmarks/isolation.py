"""The isolated building's history beside OpenSeesPy, one thread each, and the design map on two threads."""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import time
import warnings
from dataclasses import replace

import numpy as np
import opensees_model
from timing import median_times

from seislib import Record
from seislib.records import packaged_records
from seislib.structures import BoucWen, FrictionPendulum, design_map
from seislib.studies.base_isolation_check import Parameters

STEPS = 4000


def history() -> None:
    building = Parameters(damping_model="stiffness").build()
    source = packaged_records()[2].h1
    record = Record(np.r_[0, source.acceleration[:STEPS]], source.dt, units="m/s2")
    programs = {
        "seislib, all histories": lambda: building.response_history(record, time_step=record.dt).isolator_displacement,
        "seislib, peaks only": lambda: building.peaks(record, time_step=record.dt).isolator_displacement,
        "seislib, choosing its step": lambda: building.response_history(record).isolator_displacement,
        "OpenSeesPy": lambda: opensees_model.run(building, [record], record.dt)[0, 0],
    }
    times = median_times(programs)
    exact = building.peaks(record, time_step=record.dt / 64).isolator_displacement
    print(f"\n7 masses, {STEPS} steps, bilinear{'ms':>9}{'OpenSees/this':>15}   error in peak displacement")
    for name, program in programs.items():
        error = 100 * abs(np.abs(program()).max() / exact - 1)
        print(f"{name:30}{1e3 * times[name]:9.2f}{times['OpenSeesPy'] / times[name]:15.0f}   {error:.4f} %")


def sweep() -> None:
    building = Parameters().build()
    # Six horizontals, and two of them again reversed in sign, make eight.
    records = [record for station in packaged_records() for record in station.horizontals]
    records += [Record(-record.acceleration, record.dt, units="m/s2") for record in records[::4]]
    isolators = {
        "bilinear": building.isolator,
        "Bouc-Wen": BoucWen(**vars(building.isolator)),
        "friction": FrictionPendulum.sized(period=2, friction=0.05, slow_friction=0.025, rate=50),
    }
    grid = {"periods": np.linspace(1.5, 5, 30), "strength_ratios": np.linspace(0.02, 0.15, 30)}
    print(f"\n30 × 30 map, 8 records ({sum(r.duration for r in records):.0f} s of motion), 2 threads")
    for name, isolator in isolators.items():
        start = time.perf_counter()
        found = design_map(replace(building, isolator=isolator), records, threads=2, **grid)
        seconds = time.perf_counter() - start
        errors = []
        for motion, i, j in np.random.default_rng(1).integers((8, 30, 30), size=(40, 3)):
            resized = isolator.resized(building.mass, period=found.periods[i], strength_ratio=found.strength_ratios[j])
            converged = replace(building, isolator=resized).peaks(records[motion])
            errors.append(abs(found.displacement[motion, i, j] / converged.isolator_displacement - 1))
        print(f"{name:10}{seconds:6.1f} s   largest error in displacement at 40 points: {100 * max(errors):.2f} %")


if __name__ == "__main__":
    # The map's short periods take a pendulum past its range, which does not bear on timing.
    warnings.filterwarnings("ignore", "The pendulum moves")
    history()
    sweep()
