"""The USGS 2008 model: loading it, curves at one site and at many, and a whole report.

The model comes from SEISLIB_DATA or the cache, and is downloaded if it is in neither.
"""

import resource
import statistics
import subprocess
import sys
import tempfile
import time

import numpy as np

from seislib.hazard import Site, curves_at_sites, hazard_curves, read_usgs_model, usgs_model_folder
from seislib.runner.catalogue import BUNDLE
from seislib.units import G

PLACES = {
    "Los Angeles": (-118.25, 34.05),
    "Palmdale": (-118.12, 34.58),
    "Fresno": (-119.75, 36.75),
    "Eureka": (-124.2, 40.8),
}
PROBLEM = {"periods": [0, 0.2, 1], "levels": G * np.geomspace(0.0025, 7.38, 20)}


def timed(clock, program, *arguments, **options) -> float:
    start = clock()
    program(*arguments, **options)
    return clock() - start


def main() -> None:
    folder = usgs_model_folder()
    print(f"\nLoading: {statistics.median(timed(time.perf_counter, read_usgs_model, folder) for _ in range(5)):.2f} s")
    hazard_curves(read_usgs_model(folder), Site(lon=-120, lat=36, vs30=760), **PROBLEM)  # compiles

    print(f"{'One site, CPU s':16}{'first':>8}{'usgs-2008':>11}{'chstp':>8}")
    for name, (lon, lat) in PLACES.items():
        model, site = read_usgs_model(folder), Site(lon=lon, lat=lat, vs30=760)
        first, *usgs = (
            timed(time.process_time, hazard_curves, model, site, **PROBLEM, settings="usgs-2008") for _ in range(8)
        )
        memo = [timed(time.process_time, hazard_curves, model, site, **PROBLEM) for _ in range(7)]
        print(f"{name:16}{first:8.3f}{statistics.median(usgs):11.3f}{statistics.median(memo):8.3f}")

    print(f"{'Sites, wall s':16}{'1 thread':>9}{'2 threads':>10}")
    for count in (10, 20, 200):  # the first turn meshes the faults
        line = np.linspace(PLACES["Palmdale"], PLACES["Fresno"], count)
        sites = [Site(lon=lon, lat=lat, vs30=760) for lon, lat in line]
        one, two = (timed(time.perf_counter, curves_at_sites, model, sites, **PROBLEM, threads=n) for n in (1, 2))
        if count > 10:
            print(f"{count:<16}{one:9.2f}{two:10.2f}")

    for case in ("palmdale", "palmdale_to_fresno"):
        with tempfile.TemporaryDirectory() as out:
            command = [sys.executable, "-m", "seislib", "run", BUNDLE / f"parameters/chstp/{case}.yaml", "--out", out]
            seconds = timed(time.perf_counter, subprocess.run, command, check=True, capture_output=True)
        largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
        print(f"Report {case}: {seconds:.0f} s; the largest process so far held {largest:.2f} GB")


if __name__ == "__main__":
    main()
