"""The USGS 2008 model against the results of the USGS's own program, nshmp-haz."""

import shutil
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT, load_case, named, of_kind, read_csv, rows

from seislib import InputError
from seislib.hazard import SETTINGS, Site, SourceModel, deaggregate, fault_motions, hazard_curves, read_usgs_model
from seislib.hazard.faults import Surface
from seislib.hazard.grids import mean_rjb
from seislib.hazard.recurrence import seismic_moment
from seislib.units import G

USGS_NAMES = {
    "BA08": "BA_08",
    "CB08": "CB_08",
    "CY08": "CY_08",
    "AB03-interface-usgs": "AB_03_GLOBAL_INTERFACE",
    "AB03-slab-usgs": "AB_03_GLOBAL_SLAB",
    "AB03-cascadia-slab-usgs": "AB_03_CASCADIA_SLAB",
    "Youngs97-interface-usgs": "YOUNGS_97_INTERFACE",
    "Youngs97-slab-usgs": "YOUNGS_97_SLAB",
    "Zhao06-interface-usgs": "ZHAO_06_INTERFACE",
}


@pytest.fixture
def results(hazard_data):
    def read(name, **wanted):
        found = [row for row in read_csv(hazard_data / "usgs2008-results" / name) if wanted.items() <= row.items()]
        assert found
        return found

    return read


def period_of(row):
    return 0 if row["imt"] == "PGA" else float(row["imt"][2:].replace("P", "."))


def by_site(table):
    grouped = defaultdict(list)
    for row in table:
        grouped[Site(**{name: float(row[name]) for name in ("lon", "lat", "vs30")})].append(row)
    return grouped


def curves_of(table):
    """Periods, levels in m/s², and rates."""
    levels = [key for key in table[0] if key[0].isdigit()]
    return (
        list(map(period_of, table)),
        G * np.array(levels, float),
        np.array([[row[key] for key in levels] for row in table], float),
    )


def worst(found, expected, above=1e-5):
    """In percent."""
    return 100 * np.abs(found[expected > above] / expected[expected > above] - 1).max(initial=0)


def test_the_complete_curves(usgs_model, results):
    errors = {}
    for site, table in by_site(results("total_curves.csv", run="complete")).items():
        periods, levels, expected = curves_of(table)
        found = hazard_curves(usgs_model, site, periods=periods, levels=levels, settings="usgs-2008").rates
        errors[table[0]["site"], site.vs30] = worst(found, expected)
    print("\nComplete curves (%):", {key: round(float(error), 3) for key, error in errors.items()})
    assert len(errors) == 16
    assert max(errors.values()) < 1


def test_the_curve_that_the_usgs_stored_for_san_francisco(usgs_model, results):
    """Its other two were made with the test of a fault's ends, or with clipped magnitudes."""
    ((site, table),) = by_site(results("usgs_stored_curves.csv", site="San Francisco")).items()
    periods, levels, expected = curves_of(table)
    assert (
        worst(hazard_curves(usgs_model, site, periods=periods, levels=levels, settings="usgs-2008").rates, expected)
        < 0.1
    )


def test_the_spectra_to_ten_seconds(usgs_model, results):
    settings = replace(SETTINGS["usgs-2008"], interface={}, slab={}, epistemic=False, z1=400, z2p5=3000)
    published, errors = by_site(results("uniform_hazard.csv", run="spectrum")), []
    for site, table in by_site(results("total_curves.csv", run="spectrum")).items():
        periods, levels, _ = curves_of(table)
        rates = hazard_curves(usgs_model, site, periods=periods, levels=levels, settings=settings).rates
        for curve, row in zip(rates, published[site], strict=True):
            for years in (100, 475, 950, 2475):  # read off as the reference was: straight on logarithmic axes
                if row[f"g_{years}yr"] and curve[0] > 1 / years:
                    motion = np.exp(np.interp(np.log(years), -np.log(curve[curve > 0]), np.log(levels[curve > 0] / G)))
                    errors.append(100 * abs(motion / float(row[f"g_{years}yr"]) - 1))
    print(f"\nSpectra: {len(errors)} ordinates, {max(errors):.3f} %")
    assert len(errors) > 800
    assert max(errors) < 1


def test_each_ground_motion_models_part(usgs_model, results):
    for site, table in by_site(results("by_gmpe.csv", run="complete", site="Eureka")).items():
        periods, levels, _ = curves_of([row for row in table if row["gmm"] == "BA_08"])
        found = hazard_curves(usgs_model, site, periods=periods, levels=levels, settings="usgs-2008").by_gmpe
        for name, theirs in USGS_NAMES.items():
            assert worst(found[name], curves_of([row for row in table if row["gmm"] == theirs])[2]) < 1, name


@pytest.mark.parametrize("place", ["Palmdale", "Eureka"])
def test_each_files_part(usgs_model, results, place):
    ((site, table),) = by_site(results("complete_by_source_set.csv", site=place, vs30="270")).items()
    total = sum(
        curves_of([row for row in table if row["source_set"] == name])[2]
        for name in {row["source_set"] for row in table}
    )
    for origin in {row["source_set"] for row in table}:
        periods, levels, expected = curves_of([row for row in table if row["source_set"] == origin])
        part = SourceModel(source for source in usgs_model.sources if source.origin == origin)
        found = hazard_curves(part, site, periods=periods, levels=levels, settings="usgs-2008").rates
        # A fault that only passes within 200 km adds a little to a file of distant faults.
        assert (np.abs(found - expected) <= 0.01 * expected + 2e-4 * total + 1e-9).all(), origin


def test_every_sources_rate_and_moment(usgs_model, results):
    found, expected = defaultdict(lambda: np.zeros(2)), defaultdict(lambda: np.zeros(2))
    for source in usgs_model.sources:
        if isinstance(source, Surface):
            found[source.origin, source.name] += source.recurrence.rates.sum(), source.recurrence.moment_rate
        else:
            found[source.origin, "all"] += source.rates.sum(), (source.rates @ seismic_moment(source.magnitudes)).sum()
    for row in results("source_totals.csv"):
        name = "all" if row["source"].startswith("all ") else row["source"]
        expected[row["source_set"], name] += float(row["set_weight"]) * np.array(
            [row["total_rate"], row["moment_rate"]], float
        )
    assert len(expected) > 1900
    assert [
        key for key in expected.keys() | found.keys() if found[key] != pytest.approx(expected[key], rel=1e-5, abs=1e-12)
    ] == []


def test_distances_to_sample_ruptures(usgs_model, results):
    places = {row["site"]: (float(row["lon"]), float(row["lat"])) for row in results("total_curves.csv")}
    surfaces = {(source.origin, source.name): source for source in usgs_model.sources if isinstance(source, Surface)}
    misses = []
    for row in results("rupture_inputs.csv"):
        if surface := surfaces.get((row["source_set"], row["source"])):
            ours = surface.ruptures(*places[row["site"]], reach=1e6, source=0)
            ours = ours[np.abs(ours.magnitude - float(row["mag"])) < 1e-3]
            pairs = [(ours.rrup, "rrup"), (ours.rjb, "rjb"), (ours.ztor, "ztop"), (ours.width, "width")]
            gaps = np.max([np.abs(metres - 1000 * float(row[key])) for metres, key in pairs], axis=0)
            # Past a rupture's end, the USGS's map bends the line that Rx is measured from by a few degrees.
            beside = (ours.along > 0) & (ours.along < ours.length) & (ours.rjb < 30_000)
            misses.append(np.maximum(gaps, beside * np.abs(ours.rx - 1000 * float(row["rx"]))).min())
    print(f"\nDistances: {len(misses)} ruptures, median {np.median(misses):.1f} m, worst {max(misses):.0f} m")
    assert len(misses) > 500
    assert max(misses) < 250


def test_every_fault_has_a_deterministic_earthquake(usgs_model):
    surfaces = [source for source in usgs_model.sources if isinstance(source, Surface)]
    assert {source.group for source in surfaces if usgs_model.deterministic_magnitude(source)} == {
        source.group for source in surfaces
    }
    nearest = fault_motions(usgs_model, Site(lon=-120.95, lat=36.35, vs30=400), periods=[0])[0]
    assert (nearest.name, nearest.fault_class, nearest.near) == ("SAF - creeping segment", "A", True)


def test_the_mean_distance_to_a_rupture_of_any_strike(hazard_data):
    table = np.loadtxt(hazard_data / "usgs2008-model/mean_rjb_wc94length.csv", delimiter=",", skiprows=1)
    gaps = np.abs(np.column_stack([mean_rjb(step) / 1000 for step in range(26)]) - table[:, 1:])
    assert np.argwhere(gaps > 0.012).tolist() == [[174, 23]]  # 110.73 km, out of line with its neighbours by 0.04


def test_deaggregation_means_are_near_the_rough_guide(usgs_model, results):
    """The guide clips magnitudes and loses part of the San Andreas, which matters least in Los Angeles."""
    table = results("deaggregation_2475yr_approx.csv", site="Los Angeles")
    levels = [G * float(row["level_g"]) for row in table]
    parts = deaggregate(
        usgs_model, Site(lon=-118.25, lat=34.05, vs30=760), periods=[0, 0.2, 1], levels=levels, settings="usgs-2008"
    )
    for part, row in zip(parts, table, strict=True):
        found = part.mean.magnitude, part.mean_epsilon, part.mode.magnitude
        assert found == pytest.approx([float(row[key]) for key in ("mean_m", "mean_eps", "mode_m")], abs=0.1)
        assert part.mean.rrup / 1000 == pytest.approx(float(row["mean_r_km"]), rel=0.15)


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("Fault/bFault.ch.xml", lambda data: data[:5000], r"bFault.ch.xml, line \d+: the file is damaged"),
        ("Fault/bFault.ch.xml", lambda data: data.replace(b'dip="38.0"', b'dip="3x"'), "Mount Diablo Thrust'.*damaged"),
        ("Fault/bFault.ch.xml", lambda data: data.replace(b' dip="38.0"', b""), "Mount Diablo Thrust'.*dip is missing"),
        (
            "Fault/bFault.ch.xml",
            lambda data: data.replace(b'dip="38.0"', b'dip="39.0"'),
            "bFault.ch.xml: is damaged or edited",
        ),
        ("Fault/CA Custom/config.json", lambda data: data[:9], "config.json, which goes with it, is damaged"),
        ("Grid/mojave.xml", None, "mojave.xml: this file of the model is missing"),
    ],
)
def test_a_damaged_model_is_refused(hazard_data, tmp_path, name, damage, message):
    shutil.copytree(hazard_data / "usgs2008-model/Western US", tmp_path / "copy", copy_function=shutil.copyfile)
    path = tmp_path / "copy" / name
    path.parent.chmod(0o755)
    path.write_bytes(damage(path.read_bytes())) if damage else path.unlink()
    with pytest.raises(InputError, match=message):
        read_usgs_model(tmp_path / "copy")


@pytest.mark.parametrize(
    ("lon", "lat", "message"), [(-74, 40.7, "is outside the USGS 2008"), (118, 34, "west of Greenwich are negative")]
)
def test_a_site_outside_the_model_is_refused(usgs_model, lon, lat, message):
    with pytest.raises(InputError, match=message):
        hazard_curves(usgs_model, Site(lon=lon, lat=lat, vs30=760), periods=[0])


@pytest.fixture
def shipped(run, usgs_model, monkeypatch):
    monkeypatch.setattr("seislib.studies.chstp_ground_motions.read_usgs_model", lambda folder: usgs_model)

    def execute(name, **changes):
        case = load_case(ROOT / "parameters/chstp" / f"{name}.yaml")
        monkeypatch.chdir(case.folder)
        return run(case.study, **case.given | changes)

    return execute


def test_palmdale(shipped, results):
    items = shipped("palmdale")
    assert named(items, "result", "near_fault")["value"] is True
    assert all("San Andreas" in row["Source"] for row in rows(items, "earthquakes"))
    assert {row["Governs"].split(";")[0] for row in rows(items, "mce_rules")} == {
        "Probabilistic",
        "Lower limit",
        "Deterministic",
    }
    assert any("DBE exceeds the MCE" in item["text"] for item in of_kind(items, "warning"))
    # The outcrop's 518 m/s lies between the reference's two sites, and the memo adds two models to its three.
    theirs = [
        float(row["g_950yr"]) for row in results("uniform_hazard.csv", run="spectrum", site="Palmdale", imt="SA1P0")
    ]
    assert (
        min(theirs)
        < float(next(row for row in rows(items, "outcrop") if row["Period (s)"] == "1.0")["DBE FA (g)"])
        < max(theirs)
    )


def test_fresno_and_the_reach_of_cascadia(shipped):
    items, without = shipped("fresno"), shipped("fresno", cascadia_reach="200 km")
    assert [named(items, "result", name)["value"] for name in ("site_class", "near_fault")] == ["D", False]
    assert [
        any("Subduction earthquakes give" in item["text"] for item in of_kind(found, "warning"))
        for found in (items, without)
    ] == [True, False]
    far, near = ([float(row["Fault average (g)"]) for row in rows(found, "mce")] for found in (items, without))
    assert far[0] == pytest.approx(near[0], rel=0.002)
    assert far[-1] > 1.05 * near[-1]


def test_the_towns_from_palmdale_to_fresno(shipped):
    items = shipped("palmdale_to_fresno", spacing=None)
    regions = rows(items, "sub_regions")
    assert [float(regions[0]["From"]), float(regions[-1]["To"])] == pytest.approx([0, 190.5], abs=0.1)
    assert float(regions[0]["MCE PGA (g)"]) > 3 * float(regions[-1]["MCE PGA (g)"])
    assert named(items, "result", "largest_variation")["value"] < 20
