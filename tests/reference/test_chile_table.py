import json

import numpy as np
from numpy.testing import assert_allclose

from seislib import read_record, response_spectrum
from seislib.studies._make_chile_table import compute_table
from seislib.studies.chile import TABLE, chilean_stations
from seislib.studies.stations import PERIODS
from seislib.units import G


def test_the_table_is_current(records):
    stored, fresh = json.loads(TABLE.read_text(encoding="utf-8")), compute_table(records / "chile")
    for old, new in zip(stored.pop("stations"), fresh.pop("stations"), strict=True):
        for key in ("durations", "horizontals", "vertical", "vector"):
            assert_allclose(old.pop(key) or 0, new.pop(key) or 0, rtol=1.1e-4)  # one in the last digit
        assert old == new
    assert stored == fresh


def test_its_ground_accelerations_are_those_listed_with_the_records(records):
    listing = (records / "chile/SOURCE.md").read_text(encoding="utf-8").splitlines()
    for entry in json.loads(TABLE.read_text(encoding="utf-8"))["stations"]:
        names = [name.split("/")[1] for name in entry["files"]]
        listed = [float(line.split("|")[-2]) for name in names for line in listing if line.startswith(f"| {name}")]
        ours = [entry["horizontals"][0][0][0], entry["horizontals"][1][0][0], entry["vertical"][0]]
        assert_allclose(np.array(ours) / G, listed, atol=6e-5)


def test_interpolating_between_its_dampings(records):
    record = read_record(records / "chile/maule2010_rock/rapel-ew.txt", units="g")
    station, errors = chilean_stations()[0], []
    for damping in (0.007, 0.015, 0.025, 0.04, 0.085, 0.125, 0.275):
        errors.append(
            station.horizontals_at(damping)[0] / response_spectrum(record, periods=PERIODS, damping=damping).psa - 1
        )
    print(f"\nInterpolated damping: largest {100 * np.abs(errors).max():.2f} %, mean {100 * np.mean(errors):.2f} %")
    assert np.abs(errors).max() < 0.07
    assert abs(np.mean(errors)) < 0.005
