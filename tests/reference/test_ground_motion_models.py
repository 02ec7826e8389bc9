"""Each ground-motion model against the tables of its authors or of another program."""

import itertools

import numpy as np
import pygmm
import pytest
from support import read_csv

from seislib.hazard import GMPES, SETTINGS, Scenario, Site, ground_motion, median_duration, vertical_ratio
from seislib.hazard._ruptures import Ruptures
from seislib.hazard.directivity import directivity
from seislib.hazard.gmpe import campbell_bozorgnia_2003
from seislib.hazard.gmpe.common import Inputs
from seislib.units import G

HEADINGS = {
    "m": ("rup_mag", "Mw"),
    "rrup": ("dist_rrup", "Rrup", "rRup"),
    "rjb": ("dist_rjb", "Rjb", "rjB"),
    "rx": ("dist_rx", "Rx", "rX"),
    "ztor": ("rup_ztor", "Ztor", "zTop", "rup_hypo_depth"),  # with no width, the hypocentre is at the top
    "width": ("rup_width", "W", "width"),
    "dip": ("rup_dip", "Dip", "dip"),
    "rake": ("rup_rake", "rake"),
    "vs30": ("site_vs30", "Vs30", "vs30"),
    "z1_m": ("site_z1pt0", "Zsed"),
    "z2p5": ("site_z2pt5",),
    "vs30_measured": ("site_vs30measured",),
}


def inputs(row, **given):
    values = dict.fromkeys(HEADINGS, 0.0) | {"dip": 90.0, "vs30": 760.0}
    values |= {name: float(row[key]) for name, keys in HEADINGS.items() for key in keys if key in row} | given
    site, rake = {name: values.pop(name) for name in ("vs30", "z1_m", "z2p5", "vs30_measured")}, values.pop("rake")
    values |= {"reverse": float(45 <= rake <= 135), "normal": float(-135 <= rake <= -45)}
    return Inputs(**{name: np.array([value]) for name, value in values.items()}, **site)


def estimate(gmpe, periods, quake):
    ln_median, sigma = GMPES[gmpe].estimate(np.array(periods, dtype=float), quake)
    return np.exp(ln_median[:, 0]), sigma[:, 0]


def within(label, found, expected, percent):
    assert len(expected) >= 10
    worst = 100 * np.abs(np.array(found) / expected - 1).max()
    print(f"\n{label}: {len(expected)} values, {worst:.4f} %")
    assert worst <= percent


def everywhere(row):
    return True


@pytest.mark.parametrize(
    ("gmpe", "files", "percent", "applies"),
    [
        ("AS08", "AS08/AS08_haz.csv", 0.6, lambda row: float(row["rup_mag"]) >= 6),
        ("AS08", "AS08/AS08_haz.csv", 3.2, everywhere),  # HAZ has more periods to find the corner between
        ("AS08", "AS08/AS08_STD_TOTAL.csv", 0.02, everywhere),
        # The errata changed the taper with dip, which is the same at 30 and 90 degrees.
        ("AS08", "AS08/campbell*", 0.1, lambda row: row["Dip"] != "60.0"),
        ("BA08", "BA08/*", 0.6, everywhere),
        ("CB08", "CB08/*", 0.01, everywhere),
        ("CY08", "CY08/*", 0.1, everywhere),
        ("I08", "I08/*", 0.01, everywhere),
        ("Youngs97-interface", "Youngs97/*SInter*", 0.01, everywhere),
        ("Youngs97-slab", "Youngs97/*SSlab*", 0.01, everywhere),
        ("AM09", "AM09/*", 0.6, everywhere),
        ("Zhao06-interface", "Zhao06/*SInter*", 0.5, everywhere),
        ("Zhao06-slab", "Zhao06/*SSlab*", 0.5, everywhere),
        ("Sadigh97", "Sadigh97/*", 0.5, everywhere),
    ],
)
def test_tables_by_period(hazard_data, gmpe, files, percent, applies):
    found, expected = [], []
    for path in sorted((hazard_data / "gmpe/verification").glob(files)):
        given = {"rake": 90 if "_RV" in path.name else -90} if path.name.startswith("campbell") else {}
        if path.name.startswith("AS08_STD"):  # its sites are on the trace, which Boore counts as the footwall
            given = {"rx": -0.001}
        for row in filter(applies, read_csv(path)):
            table = {
                0 if key.lower() == "pga" else float(key): float(row[key])
                for key in row
                if key[0].isdigit() or key.lower() == "pga"
            }
            found += list(estimate(gmpe, list(table), inputs(row, **given))["STD" in row.get("result_type", "")])
            expected += table.values()
    within(f"{gmpe}, {files}", found, expected, percent)


@pytest.mark.parametrize(
    ("name", "gmpe", "percent"),
    [
        ("BA_08", "BA08", 0.01),
        ("CB_08", "CB08", 0.01),
        ("CY_08", "CY08", 0.01),
        ("YOUNGS_97_INTERFACE", "Youngs97-interface-usgs", 0.01),
        ("YOUNGS_97_SLAB", "Youngs97-slab-usgs", 0.01),
        # The USGS takes g as 980 cm/s², which is 0.07 % less.
        ("ZHAO_06_INTERFACE", "Zhao06-interface-usgs", 0.08),
        ("AB_03_GLOBAL_INTERFACE", "AB03-interface-usgs", 0.08),
        ("AB_03_GLOBAL_SLAB", "AB03-slab-usgs", 0.08),
        ("AB_03_CASCADIA_SLAB", "AB03-cascadia-slab-usgs", 0.08),
    ],
)
def test_the_usgs_forms(hazard_data, name, gmpe, percent):
    found, expected = [], []
    for row in itertools.chain.from_iterable(map(read_csv, (hazard_data / "gmpe/verification/usgs").iterdir())):
        if row["gmm"] == name and row["imt"] != "PGV" and row["rake"] != "NaN":
            depths = {
                key: 1000 * float(row[column])
                for key, column in (("z1", "z1p0"), ("z2p5", "z2p5"))
                if row[column] != "NaN"
            }
            site = SETTINGS["usgs-2008"].completed(Site(lon=0, lat=0, vs30=float(row["vs30"]), **depths))
            quake = inputs(row, z1_m=site.z1, z2p5=site.z2p5 / 1000, vs30_measured=row["vsInf"] == "0")
            period = 0 if row["imt"] == "PGA" else float(row["imt"][2:].replace("P", "."))
            found += list(np.ravel(estimate(gmpe, [period], quake)))
            expected += [float(row["median_g"]), float(row["sigma_ln"])]
    within(f"{gmpe}, USGS", found, expected, percent)


def as97(row, **given):
    gmpe = "AS97-vertical" if row["Component"] == "Vertical" else "AS97"
    given |= {"m": float(row["Magnitude"]), "rrup": float(row["DistanceRup"])}
    quake = inputs({}, vs30=270 if row["AS Site Type"] == "Deep-Soil" else 550, **given)
    quake.reverse[:] = {"Reverse": 1, "Reverse-Oblique": 0.5}.get(row["Fault Type"], 0)
    return [value[0] for value in estimate(gmpe, [float(row["SA Period"])], quake)]


def test_abrahamson_silva_1997(hazard_data):
    table = read_csv(hazard_data / "gmpe/verification/AS97/AS97_opensha.csv")
    found = [
        as97(row, dip=45.0, rx=5.0 * (row["On Hanging Wall?"] == "Yes"))[row["quantity"] != "Median"] for row in table
    ]
    within("AS97", found, [float(row["value"]) for row in table], 0.02)


def test_campbell_bozorgnia_2003(hazard_data):
    styles = {
        "Reverse (dip>45)": (1, 0),
        "Thrust (dip<45)": (0, 1),
        "Reverse or Thrust": (0.5, 0.5),
        "Unknown": (0.25, 0.25),
    }
    sites = {"Firm-Soil": (0, 0, 0), "Very-Firm-Soil": (1, 0, 0), "Soft-Rock": (0, 1, 0), "Firm-Rock": (0, 0, 1)}
    sites |= {"Generic-Soil": (0.25, 0, 0), "Generic-Rock": (0, 0.5, 0.5)}
    found, expected = [], []
    for row in read_csv(hazard_data / "gmpe/verification/CB03/CB03_opensha.csv"):
        gmpe, period = "CB03-vertical" if row["Component"] == "Vertical" else "CB03", float(row["SA Period"])
        m, distance, over = (float(row[key]) for key in ("Magnitude", "DistanceSeis", "Hanging Wall Param."))
        if row["quantity"] == "Median" and row["Campbell-2003 Site Type"] in sites:
            kinds = styles.get(row["Fault Type"], (0, 0)), sites[row["Campbell-2003 Site Type"]]
            found.append(
                np.exp(campbell_bozorgnia_2003.ln_median(GMPES[gmpe].table(0).at(period), m, distance, over, *kinds))
            )
        elif row["quantity"] != "Median" and "Mag" in row["Std Dev Type"]:
            found.append(estimate(gmpe, [period], inputs({}, m=m, rrup=distance))[1][0])
        else:
            continue
        expected.append(float(row["value"]))
    within("CB03", found, expected, 0.03)


def test_the_vertical_ratio_is_the_mean_of_the_two_tables(hazard_data):
    """For magnitude 7 at 10 km from a reverse fault, on the soft rock of its footwall."""
    ratios = []
    for name, wanted in (
        ("AS97", {"Reverse", "Rock/Shallow-Soil", "No"}),
        ("CB03", {"Reverse (dip>45)", "Soft-Rock", "0.0"}),
    ):
        table = read_csv(hazard_data / f"gmpe/verification/{name}/{name}_opensha.csv")
        medians = {
            (row["Component"], float(row["SA Period"])): float(row["value"])
            for row in table
            if wanted | {"10", "7.0", "Median"} <= set(row.values())
        }
        ratios.append([medians["Vertical", t] / medians["Average Horizontal", t] for t in (0, 0.1, 1, 4)])
    quake, site = (
        Scenario(magnitude=7, rrup=1e4, rjb=9e3, rx=-9e3, dip=50, mechanism="reverse"),
        Site(lon=0, lat=0, vs30=500),
    )
    assert vertical_ratio(quake, site, periods=[0, 0.1, 1, 4]) == pytest.approx(np.mean(ratios, axis=0), rel=5e-4)
    assert ground_motion(quake, site, gmpe="AS97", periods=[0]).median / G == pytest.approx([0.48179], rel=1e-4)


def test_strike_slip_directivity(hazard_data):
    found, expected = [], []
    for row in read_csv(hazard_data / "directivity/abrahamson2000_opensha_check.csv"):
        magnitude, toward, theta = float(row["Magnitude"]), max(float(row["X"]), 1e-9), np.radians(float(row["theta"]))
        place = {
            "along": toward * 1e5,
            "rx": min(toward * 1e5 * np.tan(theta), 1e12),
            "length": 1e5,
            "width": 1e4,
            "dip": 90,
        }
        rupture = Ruptures.of(1, magnitude=magnitude, rrup=1000 * float(row["DistanceRup"]), **place)
        terms = directivity(rupture, np.array([float(row["SA Period"])]), hypocentres=np.zeros(1))
        median, sigma = as97(row)
        if row["quantity"] == "Median":
            found.append(median * np.exp(terms.average.item()))
        elif magnitude >= 6.5:  # below, OpenSHA narrows sigma though it leaves the median alone; seislib does neither
            found.append(sigma - terms.sigma_drop.item())
        else:
            continue
        expected.append(float(row["value"]))
    within("Directivity", found, expected, 0.02)


def test_duration_against_pygmm():
    for magnitude, distance, vs30 in itertools.product((5, 6.3, 7.6), (0, 25, 200), (200, 450, 700)):
        peer = pygmm.KemptonStewart2006(pygmm.Scenario(mag=magnitude, dist_rup=distance, v_s30=vs30)).duration
        quake = Scenario(magnitude=magnitude, rrup=1000 * distance, rjb=0, rx=0)
        found = [median_duration(quake, Site(lon=0, lat=0, vs30=vs30), until=until) for until in (75, 95)]
        assert found == pytest.approx([peer.D_5t75a.item(), peer.D_5t95a.item()], rel=1e-9)
