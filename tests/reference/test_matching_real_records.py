"""Matching every horizontal of PEER's records, judged by arithmetic that the matcher does not use."""

import re
import shutil

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from support import named, of_kind, read_csv, rows

from seislib import read_record, response_spectrum
from seislib.motions import match_spectrum
from seislib.records import packaged_records
from seislib.spectra.codes import asce7_05, nch2745
from seislib.studies.inputs import read_catalogue
from seislib.units import G

PERIODS = np.geomspace(0.01, 10, 900)
TARGETS = (
    asce7_05.spectrum(PERIODS, ss=1.5 * G, s1=0.6 * G, site_class="D", tl=8),
    nch2745.spectrum(PERIODS, zone=2, soil="II"),
)


@pytest.mark.filterwarnings("ignore:The match of")
@pytest.mark.parametrize(("longest", "every"), [(4, 1), (10, 4)])
def test_every_horizontal(records, longest, every):
    paths = sorted(path for path in (records / "peer_nga").glob("*.AT2") if not re.search(r"UP|DWN|-V\.", path.name))
    assert len(paths) == 28
    found = []
    for seed in map(read_record, paths[::every]):
        periods = np.geomspace(max(0.05, 5 * seed.dt), longest, 400)
        for target in TARGETS:
            match = match_spectrum(seed, target, band=(0.05, longest))
            misfit = 100 * np.abs(response_spectrum(match.record, periods=periods).psa / target.psa_at(periods) - 1)
            velocity = cumulative_trapezoid(match.record.acceleration)
            ends = [
                100 * abs(series[-1]) / np.abs(series).max() for series in (velocity, cumulative_trapezoid(velocity))
            ]
            found.append((misfit.max(), misfit.mean(), *ends))
            assert not match.converged or (misfit.max() <= 8 and misfit.mean() <= 2)
    found = np.array(found)
    print(
        f"\nTo {longest} s, {len(found)} matches; worst largest and mean misfit, final velocity and displacement (%):",
        found.max(axis=0).round(4),
    )
    assert np.mean((found[:, 0] <= 8) & (found[:, 1] <= 2)) >= 0.9
    assert (found[:, 2:] < (1, 2)).all()


def test_the_packaged_sets_metadata_is_peers(records):
    table = {row["rsn"]: row for row in read_csv(records / "peer_nga/metadata.csv")}
    flatfile = {row["Record Sequence Number"]: row for row in read_csv(records / "oracles/peer/nga_w2_selected.csv")}
    for station, rsn, for_strike in zip(packaged_records(), ("6", "77", "753"), ("160", "77", "753"), strict=True):
        columns = ("magnitude", "rrup_km", "vs30_m_s", "lowest_usable_hz", "h1_azimuth_deg", "h2_azimuth_deg")
        ours = station.magnitude, station.distance / 1000, station.vs30, 1 / station.usable_period, *station.azimuths
        assert ours == pytest.approx([float(table[rsn][column]) for column in columns])
        assert station.strike == float(flatfile[for_strike]["Strike (deg)"])


@pytest.mark.parametrize(
    ("results", "expected"), [("A", ["El Centro", "Castaic", "Lake Hughes #1"]), ("B", ["Lamont 362", "Abbar"])]
)
def test_a_folder_as_peer_sends_it(records, tmp_path, results, expected):
    shutil.copyfile(records / f"oracles/peer/SearchResults_{results}.csv", tmp_path / "_SearchResults.csv")
    for path in (records / "peer_nga").glob("RSN*"):
        shutil.copyfile(path, tmp_path / re.sub(r"-hor\d", "", path.name))
    entries, (absent, unlisted) = read_catalogue(tmp_path)
    stations = [next(entry for entry in entries if entry.name.startswith(name)).read() for name in expected]
    assert "were left out" in absent
    assert "does not list were not read" in unlisted
    assert all(
        one.vertical and one.vs30 > 200 and one.pulse is False and re.search(r"\w \d{4}$", one.event)
        for one in stations
    )
    assert (stations[1].distance, stations[1].usable_period) == pytest.approx(
        (22_630, 1 / 0.375) if results == "A" else (12_550, 1 / 0.13)
    )


@pytest.mark.parametrize("method", ["match", "scale"])
def test_seven_sets_from_a_catalogue(run, records, method):
    items = run(
        "spectrum_matching",
        catalogue=str(records / "peer_nga"),
        catalogue_units="g",
        sets=7,
        method=method,
        structure_period=1,
        rotation="principal",
    )
    assert all(check["passed"] for check in of_kind(items, "check"))
    assert (len(rows(items, "components")), len(of_kind(items, "motion"))) == (21, 64)
    assert len(rows(items, "catalogue")) == len(read_csv(records / "peer_nga/metadata.csv"))
    assert named(items, "result", "srss_over_target")["value"] == pytest.approx(
        {"match": 1.39, "scale": 1.173}[method], abs=0.02
    )
