"""Against spectra that data centres published. Run with -s to print the differences."""

import csv
import gzip
import json
import re

import eqsig
import numpy as np
import pytest

from seislib import read_record, read_records, response_spectrum, rotd
from seislib.records import (
    arias_intensity,
    bracketed_duration,
    chopra_el_centro,
    cumulative_absolute_velocity,
    fourier_spectrum,
    integrate,
    packaged_records,
    significant_duration,
)
from seislib.spectra import constant_ductility, housner_intensity
from seislib.units import G


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def largest(label, ours, theirs):
    """The largest difference, in percent."""
    differences = 100 * np.abs(np.asarray(ours) / np.asarray(theirs, float) - 1)
    print(f"\n{label}: largest {differences.max():.5f} %, median {np.median(differences):.5f} %, of {differences.size}")
    return differences.max()


@pytest.fixture(scope="module")
def stations(records):
    return {row["rsn"]: row for row in table(records / "peer_nga/metadata.csv")}


def search_block(records, search, title, length):
    lines = (records / f"oracles/peer/SearchResults_{search}.csv").read_text().splitlines()
    start = next(index for index, line in enumerate(lines) if title in line) + 1
    return list(csv.DictReader(lines[start : start + 1 + length], skipinitialspace=True))


@pytest.mark.parametrize(("search", "rsn"), [("A", "6"), ("A", "57"), ("A", "70"), ("B", "1616"), ("B", "1633")])
@pytest.mark.parametrize(
    ("heading", "file", "tolerance"),
    [("Horizontal-1", "file_h1", 0.02), ("Horizontal-2", "file_h2", 0.02), ("Vertical", "file_v", 0.5)],
)
def test_peer_components(records, stations, search, rsn, heading, file, tolerance):
    rows = search_block(records, search, "Unscaled Horizontal & Vertical", 111)
    periods, theirs = np.array([[row["Period (sec)"], row[f"RSN-{rsn} {heading} pSa (g)"]] for row in rows], float).T
    ours = response_spectrum(read_record(records / stations[rsn][file]), periods=periods).psa / G
    compared = periods <= 10
    if (rsn, heading) == ("1633", "Horizontal-1"):  # Manjil L, the known outlier, is so at one period only
        assert largest("Manjil L at 7.5 s", ours[periods == 7.5], theirs[periods == 7.5]) < 4
        compared &= periods != 7.5
    assert largest(f"PEER {heading} RSN{rsn}", ours[compared], theirs[compared]) < tolerance


def test_peer_rotd50_at_all_periods(records, stations):
    ours, theirs, short = [], [], []
    for row in table(records / "oracles/peer/nga_w2_selected.csv"):
        if station := stations.get(row["Record Sequence Number"]):
            columns = {float(key[1:-1]): float(row[key]) for key in row if key[0] == "T" and key[-1] == "S"}
            h1, h2 = (read_record(records / station[key], units="g") for key in ("file_h1", "file_h2"))
            ours.append(rotd(h1, h2, periods=list(columns))[50].psa / G)
            theirs.append(list(columns.values()))
            short.append(np.array(list(columns)) < 9.999 * h1.dt)
    ours, theirs, short = map(np.array, (ours, theirs, short))
    assert len(ours) == 20
    assert largest("PEER RotD50, T ≥ 10 dt", ours[~short], theirs[~short]) < 0.05
    assert largest("PEER RotD50, T < 10 dt", ours[short], theirs[short]) < 0.05


def test_peer_at_two_dampings(records):
    folder = records / "oracles/peer"
    entries = json.loads(gzip.decompress((folder / "peer_nga_west2.json.gz").read_bytes()))
    assert [entry["rsn"] for entry in entries] == [8883, 8884]
    for entry in entries:
        h1, h2 = (read_record(folder / name) for name in entry["fnames"])
        for published in entry["spectra"]:
            options = {"periods": entry["period"], "damping": published["damping"]}
            label = f"PEER RSN{entry['rsn']} at {published['damping']}"
            assert largest(f"{label} RotD50", rotd(h1, h2, **options)[50].psa / G, published["rotd50"]) < 0.05
            for key, record in (("h1", h1), ("h2", h2)) if "h1" in published else ():
                assert largest(f"{label} {key}", response_spectrum(record, **options).psa / G, published[key]) < 0.02


@pytest.mark.parametrize(("station", "horizontal", "vertical"), [("16839", 0.4, 1.4), ("16882", 0.07, 0.07)])
@pytest.mark.parametrize("component", ["H1", "H2", "V"])
def test_itaca_at_six_dampings(records, station, horizontal, vertical, component):
    stem = records / f"oracles/itaca/{station}_{component}"
    record = read_record(f"{stem}.cor.acc")
    periods, *theirs = np.loadtxt(f"{stem}.rs", skiprows=1)[1:-1].T  # the first and last rows are PGA and PGV
    ours = [response_spectrum(record, periods=periods, damping=z).psa for z in (0.02, 0.05, 0.07, 0.1, 0.2, 0.3)]
    first = 1 if component == "H1" else 0  # ITACA's 2 % column is faulty in both H1 files
    assert largest(f"ITACA {stem.name}", ours[first:], theirs[first:]) < (vertical if component == "V" else horizontal)


def test_significant_duration_against_peer(records, stations):
    rows = [
        row
        for row in search_block(records, "B", "Summary of Metadata", 10)
        if row["Record Sequence Number"] in stations
    ]
    assert len(rows) == 2
    for row in rows:
        station = stations[row["Record Sequence Number"]]
        both = [significant_duration(read_record(records / station[key])) for key in ("file_h1", "file_h2")]
        # PEER prints one duration for the pair, to 0.1 s.
        assert min(both) - 0.1 <= float(row["5-95% Duration (sec)"]) <= max(both) + 0.1


def test_arias_intensity_against_peer(records, stations):
    for search in "AB":
        for row in search_block(records, search, "Summary of Metadata", 10):
            if station := stations.get(row["Record Sequence Number"]):
                both = [arias_intensity(read_record(records / station[key])) for key in ("file_h1", "file_h2")]
                # PEER prints one value for the pair, to 0.1 m/s.
                assert min(both) - 0.05 <= float(row["Arias Intensity (m/sec)"]) <= max(both) + 0.05


@pytest.mark.parametrize(
    "name", ["formats/csmip_v2/CE58667.V2", "formats/csmip_v2/ce36456p_CE36456.V2", "oracles/csmip/CE89146.V2"]
)
def test_peak_velocity_against_csmip(records, name):
    text = (records / name).read_text(encoding="latin-1")
    for record, peak, first in zip(
        read_records(records / name),
        *(re.findall(rf"(?i){what} +velocity += +(\S+)", text) for what in ("peak", "initial")),
        strict=True,
    ):
        ours = np.abs(100 * integrate(record)[0] + float(first)).max()
        assert largest(f"CSMIP PGV, {name}", ours, abs(float(peak))) < 2


@pytest.mark.parametrize("component", ["H1", "H2", "V"])
def test_peak_velocity_against_itaca(records, component):
    stem = records / f"oracles/itaca/16839_{component}"
    assert largest("ITACA PGV", read_record(f"{stem}.cor.acc").pgv, np.loadtxt(f"{stem}.rs", skiprows=1)[-1, 2]) < 0.1


@pytest.mark.parametrize("station", packaged_records(), ids=lambda station: station.name)
def test_measures_against_eqsig(station):
    record = station.h1
    theirs = eqsig.AccSignal(record.acceleration, record.dt)
    at = np.linspace(0.1, 2.5, 241)
    pseudo_velocity = eqsig.sdof.pseudo_response_spectra(record.acceleration, record.dt, at, 0.05)[1]
    pairs = {
        "PGV": (record.pgv, theirs.pgv),
        "PGD": (record.pgd, theirs.pgd),
        "Arias": (arias_intensity(record), eqsig.im.calc_arias_intensity(theirs)[-1]),
        "CAV": (cumulative_absolute_velocity(record), eqsig.im.calc_cav(theirs)[-1]),
        "duration": (significant_duration(record), eqsig.im.calc_sig_dur(theirs)),
        "bracketed": (bracketed_duration(record), eqsig.im.calc_brac_dur(theirs, 0.05 * G)),
        "Housner": (housner_intensity(record), np.trapezoid(pseudo_velocity, at)),
    }
    assert all(largest(f"eqsig {name}", *pair) < 0.3 for name, pair in pairs.items())
    raw, centres = fourier_spectrum(record), np.geomspace(0.2, 20, 30)
    smooth = eqsig.fns.frequency.calc_smooth_fa_spectrum(raw.frequencies, raw.amplitudes, centres, band=40)
    assert (
        largest("eqsig smoothing", fourier_spectrum(record, smoothing=40, frequencies=centres).amplitudes, smooth) < 0.3
    )


@pytest.mark.parametrize("hardening", [0, 0.1])
def test_constant_ductility_against_opensees(opensees, hardening):
    record, periods = chopra_el_centro(), [0.1, 0.5, 2]
    for found in constant_ductility(record, ductilities=[2, 6], periods=periods, hardening=hardening):
        reached = [
            opensees.oscillator_ductility(record, period, strength, hardening)
            for period, strength in zip(periods, found.yield_acceleration, strict=True)
        ]
        assert largest(f"OpenSees, ductility {found.ductility:g}", reached, found.ductility) < 2
