"""PEER's verification tests for hazard programs, Set 1. The reference data have no case 9."""

import json
import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from support import read_csv

from seislib.hazard import Fault, Recurrence, Settings, Site, SourceModel, area_source, hazard_curves
from seislib.hazard.recurrence import bell
from seislib.units import G

# The median and worst differences between the USGS's program and HAZ, in percent, above a probability of 1e-6.
SPREAD = {"1": (0.03, 0.1), "2": (0.03, 41), "4": (0.02, 2), "8a": (0.04, 0.6), "8b": (2.4, 3.7), "8c": (0.2, 0.9)}
SPREAD |= {"10": (0.6, 2.8), "11": (0.6, 6.9)}
SPREAD |= dict.fromkeys("3567", SPREAD["4"])  # not in that table; held to the closer of the like cases, 2 and 4


def peer_scaling(log_area_shift):
    def size(magnitude, available):
        area = 1e6 * 10 ** (magnitude - 4 + log_area_shift)
        width = min(available, math.sqrt(area / 2))
        return area / width, width

    return size


def sources(folder, config):
    (source,) = ElementTree.parse(next(folder.glob("*/source.xml"))).iter("Source")
    mfd = source.find("IncrementalMfd").attrib
    magnitudes, rates = (json.loads(mfd.get(many) or mfd[one]) for many, one in (("mags", "m"), ("rates", "rate")))
    recurrence = Recurrence(magnitudes, rates, floating=mfd["floats"] == "true")
    points = [line.split(",")[:2] for line in source.findtext("Border", source.findtext("Geometry/Trace")).split()]
    if (geometry := source.find("Geometry")) is None:
        depths = [
            1000 * float(depth)
            for depth in re.findall(r"([\d.]+):\d", source.find("SourceProperties").get("magDepthMap"))
        ]
        return [area_source("Area", points, recurrence, depths=depths, finite=False, spacing=0.01)]
    shifts, weights = bell(0, 0.25, 21) if config["ruptureVariability"] else ([0], [1])
    return [
        Fault(
            name="Fault",
            trace=points,
            dip=float(geometry.get("dip")),
            top=1000 * float(geometry.get("depth")),
            width=1000 * float(geometry.get("width")),
            mechanism="reverse" if geometry.get("rake") == "90.0" else "strike_slip",
            recurrence=recurrence * weight,
            scaling=peer_scaling(shift),
            floating="free",
            spacing=1000 * config["surfaceSpacing"],
        )
        for shift, weight in zip(shifts, weights, strict=True)
    ]


def differences(found, expected):
    """The median and the worst, in percent."""
    counted = expected > 1e-6
    counted |= found > 2e-6
    errors = 100 * np.abs(found[counted] / np.maximum(expected[counted], 1e-300) - 1)
    return np.median(errors), errors.max()


@pytest.mark.parametrize("case", SPREAD)
def test_set_1(hazard_data, case):
    folder = hazard_data / f"peer/usgs/models/Set1-Case{case}"
    config = json.loads((folder / "config.json").read_text())
    model, scatter = SourceModel(sources(folder, config["model"])), config["hazard"]["exceedanceModel"] != "NONE"
    settings = Settings(
        crustal={"Sadigh97": 1}, scatter=scatter, truncation=config["hazard"].get("truncationLevel"), reach=5e5
    )
    levels, table = (
        G * np.array(config["hazard"]["defaultImls"]),
        read_csv(hazard_data / f"peer/usgs/results/Set1-Case{case}.csv"),
    )
    sites = [Site(lon=float(row["lon"]), lat=float(row["lat"]), vs30=760) for row in table]
    found = -np.expm1(
        [-hazard_curves(model, site, periods=[0], levels=levels, settings=settings).rates[0] for site in sites]
    )

    references = {"USGS": np.array([list(row.values())[3:] for row in table], float)}
    name = f"S1Test{case.zfill(2 + case.startswith('8'))}"
    if haz := [
        row["annual_probability"] for row in read_csv(hazard_data / "peer/haz45_results.csv") if row["case"] == name
    ]:
        references["HAZ"] = np.array(haz, float).reshape(found.shape)
    errors = {program: differences(found, expected) for program, expected in references.items()}
    print(
        f"\nPEER case {case}, median and worst (%):", {key: np.round(pair, 3).tolist() for key, pair in errors.items()}
    )
    # The two programs are the ends of the spread. On areas seislib is at HAZ's end, and on faults at the USGS's.
    median, worst = errors["HAZ" if case in ("10", "11") else "USGS"]
    assert median <= SPREAD[case][0]
    assert worst <= SPREAD[case][1]
