"""The notebooks' calculations, run in this process so that many cases are quick."""

import ast
import json
from importlib import import_module

import numpy as np
import pytest
from support import STUDIES, named, noise, notebook, of_kind, rows, write_columns

from seislib import Record, read_spectrum, response_spectrum
from seislib.report._results import table_csv
from seislib.structures._analysis import Analysis
from seislib.units import G

TITLE_BLOCK = {"title", "project", "prepared_by", "checked_by", "revision", "date", "notice", "show_code"}
STATION = {"name": "Synthetic", "h1": "a.csv", "h2": "b.csv", "vertical": "c.csv"}
SAND = {"thickness": "60 ft", "soil": "sand", "n60": 30, "unit_weight": "120 pcf"}
CLAY = {"thickness": "9 m", "vs": "200 m/s", "plasticity_index": 20, "su": "30 kPa", "unit_weight": "18 kN/m3"}
AREA = "areas: [{name: A, border: [[0, 0], [1, 0], [1, 1]], rate: 1, b: 1, max_magnitude: 7}]"
OTHER = {"records": [STATION | {"name": "Other"}]}  # magnitude needs a record without one
BASES = {
    "base_isolation_check": OTHER | {"map_points": 3, "plan": ["20 m", "20 m"]},
    "chstp_ground_motions": {"model": "illustrative", "longitude": 0, "latitude": 0, "vs30": "300 m/s"},
    "damping_comparison": OTHER,
    "spectrum_matching": {"sets": 1, "period_band": [0.2, 1.5], "tolerance": 0.15},
    "endurance_time_tank": OTHER | {"excitations": 2, "target_time": 4},
    "lsst_design_spectra": OTHER,
    "record_spectra": OTHER | {"figures_for": 0},
    "site_response": {
        "layers": [CLAY],
        "water_table": "4 m",
        "records": [STATION],
        "depths": ["3 m"],
        "max_frequency": 10,
    },
}
LOGGED = {"vs30": None, "layers": [SAND], "water_table": "10 ft"}
ALIGNED = {"longitude": None, "latitude": None, "alignment": "line.csv"}
# What else must be given for a parameter to apply.
CHILE = {"code": "nch2745", "zone": 3, "soil": "II"}
NEEDS = {
    "site_response": {
        "profile": {"layers": []},
        "correlations": {"layers": [SAND]},
        "floor_spectrum": {"spectrum": CHILE},
    },
    "spectrum_matching": {
        name: {"spectrum": CHILE | {"soil": "I"}} for name in ("second_spectrum", "vertical_spectrum")
    }
    | {"structure_period": {"period_band": [0.15, 2]}},
    "chstp_ground_motions": dict.fromkeys(("layers", "water_table", "correlations", "extrapolation"), LOGGED)
    | dict.fromkeys(("alignment", "spacing", "start_milepost"), ALIGNED)
    | {"profile": {"vs30": None, "profile": "log.csv"}, "model": {"sources": "area.yaml"}},
}
TESTED_APART = ("cascadia_reach", "catalogue_units", "ground_response", "outcrop_only")  # need real data, or long runs
CHANGES = {
    "endurance_time_tank": {
        "tank": {"radius": "3 m", "liquid_height": "4 m", "wall_height": "5 m", "thickness": "6 mm"}
        | {"modulus": "200 GPa", "density": "800 kg/m3", "wall_mass": "5 t"},
        "lookup": "nearest",
        "impulsive_damping": 0.05,
        "sloshing_damping": [0.005, 0.05, 0.1],
        "sloshing_modes": 1,
        "spectrum": CHILE,
        "damping_rule": "none",
        "api_reductions": [3.5, 2],
        "limits": {"moment": "9000 kN*m"},
        "records": [STATION],
        "record_scaling": "pga",
        "excitations": 1,
        "seed": 5,
        "target_time": 5,
        "code_excitations": [STATION],
        "suite_excitations": [STATION],
        "scatter_limit": 0.9,
        "isolated_building": {},
        "report_units": "US",
    },
    "record_spectra": {
        "records": [STATION],
        "processing": {"low_pass": 10},
        "dampings": [0.03],
        "period_range": [0.1, 1],
        "interpolation": "none",
        "free_vibration": True,
        "ductilities": [3],
        "hardening": 0.05,
        "smoothing": 20,
        "bracket": "0.2 g",
        "scale_to": "1 g",
        "spectra": [{"name": "Zone 2", "code": "nch2369", "zone": 2, "soil": "IV"}],
        "figures_for": 1,
        "report_units": "US",
    },
    "site_response": {
        "layers": [CLAY | {"ocr": 3}],
        "profile": "soil.csv",
        "water_table": "6 m",
        "correlations": "wair2012",
        "halfspace": {"vs": "900 m/s", "unit_weight": "22 kN/m3"},
        "curves": "epri",
        "strength_control": False,
        "other_profiles": [{"name": "Softer", "vs_factor": 0.8}],
        "records": [STATION | {"h1": "c.csv", "vertical": None}],
        "record_scale": 0.5,
        "input_depth": "0 m",
        "input_kind": "within",
        "spectrum": CHILE,
        "floor_spectrum": CHILE,
        "methods": ["linear"],
        "max_frequency": 20,
        "strain_ratio": 0.5,
        "tolerance": 0.001,
        "iterations": 1,
        "strain_limit": "1 %",
        "depths": ["5 m"],
        "depth_kind": "outcrop",
        "poisson_ratio": 0.4,
        "report_units": "US",
    },
    "spectrum_matching": {
        "spectrum": CHILE,
        "second_spectrum": CHILE,
        "vertical_spectrum": CHILE,
        "vertical_ratio": 1,
        "spectrum_factor": 1.5,
        "catalogue": "list.csv",
        "catalogue_units": "g",
        "records": [STATION],
        "sets": 2,
        "method": "scale",
        "period_band": [0.3, 1],
        "structure_period": 1,
        "rotation": "fault",
        "verticals": False,
        "tolerance": 0.1,
        "srss_ratio": 1,
        "magnitudes": [5, 6],
        "distances": ["50 km", "90 km"],
        "vs30s": ["700 m/s", "900 m/s"],
        "durations": [40, 90],
        "mechanisms": ["normal"],
        "pulse": True,
        "scales": [0.5, 2],
        "per_event": 1,
        "report_units": "US",
    },
    "chstp_ground_motions": {
        "longitude": 0.1,
        "latitude": 0.1,
        "vs30": "500 m/s",
        "vs30_measured": True,
        "layers": [SAND | {"n60": 40}],
        "profile": "other_log.csv",
        "water_table": "40 ft",
        "correlations": "wair2012",
        "extrapolation": "boore2004",
        "site_class": "F",
        "z1": "100 m",
        "z2p5": "5 km",
        "outcrop": True,
        "model": "none",
        "sources": "area.yaml",
        "cascadia_reach": "200 km",
        "hypocentre": "average",
        "lower_limit_tl": 8,
        "dampings": [0.03],
        "time_histories": {"levels": ["LDBE"], "method": "scale", "verticals": False},
        "ground_response": {},
        "outcrop_only": True,
        "alignment": "other_line.csv",
        "spacing": "1 mi",
        "start_milepost": "100 mi",
        "report_units": "SI",
    },
    "base_isolation_check": {
        "building": {
            "base_mass": "9 t",
            "floor_masses": "9 t",
            "storey_stiffnesses": "9 MN/m",
            "storey_heights": "3 m",
        },
        "fixed_base_period": 0.39,
        "damping": 0.02,
        "damping_model": "stiffness",
        "plan": ["40 m", "10 m"],
        "eccentricity": "1 m",
        "regular": False,
        "response_modification": 8,
        "wind_shear": "9 MN",
        "isolator": {"type": "linear", "damping": "20 %"},
        "lower_bound": {"strength": 0.8},
        "upper_bound": {"stiffness": 1.2},
        "spectrum": {"code": "nch2745", "zone": 3, "soil": "II"},
        "records": [STATION],
        "directions": 1,
        "record_scale": 2,
        "displacement_capacity": "1 m",
        "moat": "1 m",
        "drift_limit": "1 %",
        "floor_acceleration_limit": "0.3 g",
        "map_periods": [2, 3],
        "map_strengths": [0.03, 0.1],
        "map_points": 4,
        "report_units": "US",
    },
    "lsst_design_spectra": {
        "zone": 2,
        "soil": "III",
        "design_life": 20,
        "exceedance_probability": "10 %",
        "return_period": 1000,
        "return_periods": [250],
        "exponent": 0.3,
        "sensitivity_exponent": 0.5,
        "damping": "2 %",
        "damping_rule": "eurocode8",
        "vertical_rule": "urs",
        "nch433_soil": "C",
        "period_band": [1, 2],
        "components": [{"name": "Mount", "frequency": 8}],
        "chilean_records": False,
        "crustal_records": False,
        "records": [STATION],
        "spectra": [{"name": "Synthetic", "file": "flat.csv"}],
        "report_units": "US",
    },
    "damping_comparison": {
        "damping": 0.125,
        "period_band": [2, 4],
        "damping_rule": "rezaeian2014",
        "chilean_records": False,
        "crustal_records": False,
        "records": [STATION],
        "magnitude": 6,
        "distance": "20 km",
        "report_units": "US",
    },
}


@pytest.mark.parametrize("study", STUDIES)
def test_a_notebook_is_clean_and_lists_its_models_parameters(study):
    cells = [cell for cell in notebook(study).cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    fields = set(import_module(f"seislib.studies.{study}").Parameters.model_fields)
    for cell in cells:
        names = {
            n.id for n in ast.walk(ast.parse(cell.source)) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)
        }
        if "parameters" in cell.metadata.get("tags", ()):
            assert names == fields | {"default", "study"}
            assert all(f"{name} = default.{name}" in cell.source for name in fields)
        else:  # running the cells again out of order would read such a variable as a parameter
            assert not names & fields


@pytest.mark.parametrize("study", STUDIES)
def test_every_parameter_changes_a_result(run, tmp_path, monkeypatch, study):
    monkeypatch.setattr("seislib.motions.endurance._STEPS", 10)  # how well excitations fit is tested elsewhere

    def computed(**parameters):
        items = run(study, **parameters)
        return json.dumps([item for item in items if item["kind"] != "parameters" and item.get("name") != "inputs"])

    assert set(CHANGES[study]) == set(import_module(f"seislib.studies.{study}").Parameters.model_fields) - TITLE_BLOCK
    (tmp_path / "log.csv").write_text("Thickness (m),Vs (m/s)\n40,300\n")
    (tmp_path / "line.csv").write_text("lon,lat\n1.3,1.3\n1.32,1.3\n")
    (tmp_path / "other_log.csv").write_text("Thickness (m),Vs (m/s)\n40,320\n")
    (tmp_path / "other_line.csv").write_text("lon,lat\n1.3,1.2\n1.32,1.2\n")
    (tmp_path / "soil.csv").write_text("Thickness (m),Vs (m/s),Unit weight (kN/m3),PI\n8,210,18,10\n")
    (tmp_path / "list.csv").write_text("h1,h2\nb.csv,c.csv\n")
    (tmp_path / "area.yaml").write_text(AREA)
    unchanged, idle = {}, []
    for name, value in CHANGES[study].items():
        base = BASES[study] | NEEDS.get(study, {}).get(name, {})
        if name in TESTED_APART:
            continue
        if (key := repr(base)) not in unchanged:
            unchanged[key] = computed(**base)
        idle += [name] * (computed(**base | {name: value}) == unchanged[key])
    assert idle == []
    assert computed(**base) == unchanged[key]


@pytest.mark.parametrize("study", STUDIES)
def test_a_notebook_imports_public_names_alone(study):
    """A user's copy of it must run on later releases."""
    tree = ast.parse("\n".join(cell.source for cell in notebook(study).cells if cell.cell_type == "code"))
    modules = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("seislib"):
            for alias in node.names:
                if alias.name not in import_module(node.module).__all__:
                    modules[alias.asname or alias.name] = import_module(f"{node.module}.{alias.name}")
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in modules:
            assert node.attr in modules[node.value.id].__all__


def test_components_are_read_off_their_own_spectrum_and_checked(run):
    parts = [
        {
            "name": "Mount",
            "frequency": "5 Hz",
            "damping": "2 %",
            "horizontal_capacity": "1.9 g",
            "vertical_capacity": "13 m/s2",
        },
        {"name": "Pier", "frequency": 1, "vertical_frequency": 50},
    ]
    items = run("lsst_design_spectra", components=parts, report_units="US", chilean_records=False)
    found = [
        [float(row[key]) for key in ("Horizontal (g)", "Vertical (g)", "Horizontal displacement (in)")]
        for row in rows(items, "components")
    ]
    assert np.array(found) == pytest.approx(np.array([[1.925, 1.283, 0.753], [0.352, 0.293, 3.447]]), abs=1e-3)
    assert [check["passed"] for check in of_kind(items, "check")] == [False, True]


def test_the_design_csv_is_another_studys_input(run, tmp_path):
    (path := tmp_path / "design.csv").write_bytes(
        table_csv(named(run("lsst_design_spectra", damping=0.02), "table", "design_horizontal"))
    )
    spectrum = read_spectrum(path)
    assert (spectrum.damping, round(spectrum.psa.max() / G, 3)) == (0.02, 1.925)


def test_your_records_and_spectra_are_held_against_the_design(run):
    tabulated = {"name": "Synthetic", "file": "flat.csv", "return_period": 500}
    items = run(
        "lsst_design_spectra", records=[STATION], spectra=[tabulated], chilean_records=False, period_band=[0.11, 0.29]
    )
    assert float(rows(items, "tabulated")[0]["Largest ratio"]) == pytest.approx(1 / 0.2002, rel=1e-3)  # at 2 s
    dense = np.geomspace(0.11, 0.29, 200)
    peak = max(response_spectrum(noise(seed, 3000), periods=dense).psa.max() for seed in (0, 1))
    assert of_kind(items, "check")[0]["demand"] == pytest.approx(peak / (1.2172 * G), rel=0.05)
    assert {"a.csv", "b.csv", "c.csv", "flat.csv"} <= {item["name"] for item in of_kind(items, "file")}


@pytest.mark.parametrize(
    ("parameters", "warning"),
    [
        ({"design_life": 50, "exceedance_probability": 0.1}, "Set vertical_rule: equal"),
        ({"return_periods": [475]}, "At 475 years the vertical"),
        ({"damping": 0.5}, "falls below the ground"),
        ({"return_period": 2475}, "Extrapolated here: 2475 years"),
        ({"damping": 0.2}, "well below Eurocode 8"),
        ({"damping": 0.01, "damping_rule": "nch2369"}, "is extrapolated"),
    ],
)
def test_lsst_warns_where_its_method_is_stretched(run, parameters, warning):
    items = run("lsst_design_spectra", chilean_records=False, crustal_records=False, **parameters)
    assert any(warning in item["text"] for item in of_kind(items, "warning"))


def test_the_resonance_verdict_follows_the_data(run, tmp_path):
    def verdict(**parameters):
        return named(run("damping_comparison", **parameters), "result", "resonance_claim")["value"]

    time = np.arange(40_000) * 0.002
    tones = sum(np.sin(2 * np.pi * time / period) for period in 0.1 * 10 ** (np.arange(4) / 40))
    write_columns(tmp_path / "tones.csv", Record(tones, 0.002, units="m/s2"))
    alone = {"chilean_records": False, "crustal_records": False}
    assert verdict() == "not supported"
    assert verdict(records=[{"name": "Synthetic", "h1": "tones.csv"}], period_band=[0.1, 0.12], **alone) == "supported"
    write_columns(tmp_path / "brief.csv", noise(1, 100))
    assert verdict(records=[{"name": "Synthetic", "h1": "brief.csv"}], **alone) == "not tested"
    assert verdict(period_band=[5, 10]) == "not supported"  # still judged on short periods


def test_the_square_root_rule_is_safe_below_five_percent_and_unsafe_above(run):
    for damping, expected in ((0.02, [True, True]), (0.2, [False, False]), (0.05, [])):
        items = run("damping_comparison", damping=damping)
        assert [check["passed"] for check in of_kind(items, "check")] == expected
        errors = [float(row["Error (ln)"]) for row in rows(items, "ranking")]
        assert len(errors) == 15
        assert errors == sorted(errors)


SMALL_MAP = {"map_points": 3, "map_periods": [2, 3], "map_strengths": [0.05, 0.09]}


@pytest.mark.parametrize(
    ("parameters", "verdict"),
    [
        ({"moat": "1 m", "displacement_capacity": "1 m"}, "works"),
        ({"moat": "1 m"}, "incomplete"),
        ({"moat": "300 mm", "displacement_capacity": "1 m"}, "fails"),
        ({"moat": "1 m", "displacement_capacity": "1 m", "floor_acceleration_limit": "0.1 g"}, "fails"),
        ({"moat": "1 m", "displacement_capacity": "1 m", "record_scale": 0.1}, "fails"),
    ],
)
def test_the_verdict_and_the_map_agree_at_the_design(run, parameters, verdict):
    items = run("base_isolation_check", **SMALL_MAP, **parameters)
    assert named(items, "result", "verdict")["value"] == verdict
    here, dtm = rows(items, "map")[0], named(items, "result", "dtm")["value"]
    assert float(here["DTM (mm)"]) == pytest.approx(1000 * dtm, rel=0.005)
    assert here["Admissible"] == str(verdict != "fails")
    moat = named(items, "result", "required_moat")["value"]
    assert moat is None if "record_scale" in parameters else 0 <= moat - 1000 * dtm < 1
    if "record_scale" in parameters:  # weak records cannot bring the moat below the static floor
        assert dtm == pytest.approx(0.8 * 1.3 * named(items, "result", "static_dm")["value"], rel=0.003)


def test_a_pendulum_that_leaves_its_dish_gets_no_verdict(run):
    pendulum = {"type": "friction_pendulum", "radius": "0.5 m", "friction": 0.03}
    items = run("base_isolation_check", isolator=pendulum, moat="1 m", displacement_capacity="1 m", **SMALL_MAP)
    assert [named(items, "result", name)["value"] for name in ("verdict", "required_moat")] == ["out of range", None]


def test_an_unconverged_history_gives_no_verdict_and_no_moat(run, monkeypatch):
    settle = Analysis.settle
    monkeypatch.setattr(Analysis, "settle", lambda *arguments, **options: (*settle(*arguments, **options)[:2], 0.5))
    items = run("base_isolation_check", **SMALL_MAP)
    assert [named(items, "result", name)["value"] for name in ("verdict", "required_moat")] == ["not converged", None]


def test_the_lsst_spectrum_feeds_the_isolation_check(run, tmp_path):
    table = named(run("lsst_design_spectra", return_period=500, soil="II"), "table", "design_horizontal")
    (tmp_path / "design.csv").write_bytes(table_csv(table))
    pendulum = {"type": "friction_pendulum", "period": 3, "friction": 0.08, "slow_friction": 0.04, "rate": "50 s/m"}
    write_columns(tmp_path / "short.csv", noise(1, 600))
    given = SMALL_MAP | {"isolator": pendulum, "records": "short.csv", "directions": 1}
    from_file, from_code = (
        named(run("base_isolation_check", spectrum=spectrum, **given), "result", "static_dm")["value"]
        for spectrum in ({"file": "design.csv", "maximum_factor": 1.2}, {"code": "nch2745", "zone": 3, "soil": "II"})
    )
    assert from_file == pytest.approx(from_code, rel=1e-3)


def test_a_range_of_long_periods_is_not_joined_to_the_pga(run):
    items = run("record_spectra", records=[STATION], period_range=[2, 10], figures_for=0)
    assert float(rows(items, "suite")[0]["Period (s)"]) == 2
    assert any(item["text"].startswith("From 2 to 10 s") for item in of_kind(items, "finding"))


def test_a_deconvolution_leads_with_the_rock_motion(run):
    items = run("site_response", **BASES["site_response"], input_depth="0 m", methods=["linear"])
    outcrop = next(row for row in rows(items, "motions") if row["Place"] == "Rock outcrop")
    assert named(items, "result", "linear_rock_pga")["value"] == pytest.approx(float(outcrop["Horizontal PGA (g)"]))
