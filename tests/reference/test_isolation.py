"""The six-storey building of Leblouba and Zerzour (2010), against the paper and OpenSees. -s prints the differences."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from seislib import Record, read_record
from seislib.records import packaged_records
from seislib.structures import Bilinear, BoucWen, FrictionPendulum, IsolatedBuilding
from seislib.studies.base_isolation_check import Parameters

# The paper sizes its isolator on a weight 0.3 % above that of its masses.
BEARINGS = {"strength": 0.05 * 13560.47e3, "post_yield_stiffness": 13642.9e3, "yield_displacement": 0.01}
BUILDING = replace(Parameters().build(), isolator=Bilinear(**BEARINGS))
EIGENVALUES = np.array([9.874, 13579.259, 49129.860, 98243.604, 158261.570, 215497.986, 253309.931])
# The largest error of the paper's own AMA-BI in floor force, in percent, from its Tables 3 and 4.
PAPER_FORCE_ERRORS = {
    "Array": 0.33, "Hollister": 5.19, "Lexington": 0.54, "Lucerne": 2.28,
    "Newhall": 1.28, "Petrolia": 1.65, "Sylmar": 0.38, "Yermo": 1.04,
}  # fmt: skip


@pytest.fixture(scope="module")
def rows(shared, records):
    listed = list(csv.DictReader((shared / "data/isolation/six_storey_opensees.csv").read_text().splitlines()))
    for row in listed:
        dt = None if row["file"].endswith(".csv") else 0.02 if "PET" in row["file"] else 0.005
        row["motion"] = read_record(records / "near_fault" / row["file"], units="g", dt=dt)
    assert len(listed) == 24
    return listed


def percent(ours, theirs):
    return 100 * np.abs(np.asarray(ours) / theirs - 1).max()


def test_the_papers_eigenvalues():
    difference = percent((2 * np.pi / BUILDING.isolated_periods) ** 2, EIGENVALUES)
    print(f"\nEigenvalues: {difference:.3f} %")
    assert difference < 0.1


def test_the_papers_printed_modes_give_its_building():
    roof_first = [  # modes 5 and 6 of its Table 2
        [0.01866, -0.03840, 0.01236, 0.03368, -0.02522, -0.02406, 0.02692],
        [0.00936, -0.02962, 0.03801, -0.01763, -0.01610, 0.03764, -0.02383],
    ]
    fitted = IsolatedBuilding.from_modes(
        base_mass=BUILDING.base_mass,
        floor_masses=BUILDING.floor_masses,
        periods=2 * np.pi / np.sqrt(EIGENVALUES[4:6]),
        shapes=np.fliplr(roof_first),
        isolator=BUILDING.isolator,
    )
    assert_allclose((2 * np.pi / fitted.isolated_periods) ** 2, EIGENVALUES, rtol=1e-3)


def test_every_row_computed_with_opensees(rows):
    differences = []
    for row in rows:
        model = replace(
            BUILDING,
            damping_model="stiffness",
            storey_stiffnesses=BUILDING.storey_stiffnesses * float(row["stiffness_scale"]),
            isolator={"bilinear": Bilinear, "bouc-wen": BoucWen}[row["isolator"]](**BEARINGS),
        )
        peaks = model.peaks(row["motion"])
        ours = [model.fixed_base_periods[0], *100 * peaks.displacement[[0, -1]], peaks.base_shear / 1000]
        keys = ("fixed_base_period_s", "base_displacement_cm", "roof_displacement_cm", "isolator_force_kN")
        differences.append(percent(ours, [float(row[key]) for key in keys]))
    print(f"\nOpenSees table: {max(differences):.3f} %")
    assert max(differences) < 0.5


def test_the_papers_displacements_and_ama_bi(rows):
    compared = [row for row in rows if row["isolator"] == "bilinear" and row["paper_base_displacement_cm"]]
    assert len(compared) == 8
    for row in compared:
        full, approximate = BUILDING.peaks(row["motion"]), BUILDING.ama_bi(row["motion"]).peaks
        from_paper = 100 * full.isolator_displacement / float(row["paper_base_displacement_cm"]) - 1
        displacement, shear, force = (
            percent(getattr(approximate, key), getattr(full, key))
            for key in ("displacement", "base_shear", "floor_force")
        )
        papers = PAPER_FORCE_ERRORS[row["record"].split()[0]]
        print(
            f"\n| {row['record']} | {100 * full.isolator_displacement:.2f} | {row['paper_base_displacement_cm']} | "
            f"{100 * from_paper:+.1f} | {displacement:.2f} | {shear:.2f} | {force:.2f} | {papers} |"
        )
        assert abs(from_paper) < 0.05
        assert max(displacement, shear, force, percent(approximate.drift, full.drift)) < 2


PENDULUM = FrictionPendulum.sized(period=3, friction=0.08, slow_friction=0.04, rate=50)


@pytest.mark.parametrize(
    ("isolator", "spherical", "peak_limit", "orbit_limit"),
    [
        (Bilinear(**BEARINGS), False, 0.001, 0.001),
        (BoucWen(**BEARINGS), False, 0.5, 1),
        (PENDULUM, False, 0.5, 1),
        (PENDULUM, True, 1, 4),  # OpenSees follows the dish's curve here, which seislib takes as shallow
    ],
    ids=["bilinear", "Bouc-Wen", "slider and spring", "spherical pendulum"],
)
def test_two_directions_against_opensees_bearings(opensees, request, isolator, spherical, peak_limit, orbit_limit):
    pair = [Record(np.r_[0, h.acceleration[:1500]], h.dt, units="m/s2") for h in packaged_records()[1].horizontals]
    model = replace(BUILDING, isolator=isolator, damping_model="stiffness").with_fixed_base_period(0.39)
    theirs = opensees.run(model, pair, 0.001, spherical=spherical)
    ours = model.response_history(*pair, time_step=0.001).displacement[:, [0, -1]]
    peak = percent(np.hypot(*ours).max(axis=1), np.hypot(*theirs).max(axis=1))
    orbit = 100 * np.hypot(*(ours - theirs)).max() / np.hypot(*theirs).max()
    print(f"\n{request.node.callspec.id}: peaks {peak:.2g} %, orbit {orbit:.2g} % of the peak")
    assert peak < peak_limit
    assert orbit < orbit_limit
    # The comparison can tell coupled bearings from two independent ones.
    apart = np.array([model.response_history(one, time_step=0.001).displacement[[0, -1]] for one in pair])
    assert 100 * np.hypot(*(apart - theirs)).max() / np.hypot(*theirs).max() > 2 * orbit_limit
