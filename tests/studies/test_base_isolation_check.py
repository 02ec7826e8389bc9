import pytest
from numpy.testing import assert_allclose
from support import noise

from seislib import InputError, Record
from seislib.records import RecordSet, packaged_records
from seislib.studies.base_isolation_check import Parameters, Suite
from seislib.studies.parameters import validate
from seislib.units import G

SMALL = {"base_mass": "200 t", "floor_masses": "100 t", "storey_heights": "3 m", "storeys": 2}


def case(**values):
    return validate(Parameters, values, source="case")


def test_one_key_of_the_isolator_keeps_the_others():
    built = case(isolator={"period": 3}, upper_bound={"strength": 1.2})
    building = built.build()
    assert_allclose(
        [building.isolator.period(building.mass), building.isolator.strength_ratio(building.mass)], [3, 0.05]
    )
    assert (built.isolator.from_paper, built.upper_bound.stiffness) == (["strength_ratio", "yield_displacement"], 1)


def test_a_building_in_us_units_and_one_from_its_mode():
    us = {
        "base_mass": "500 kip",
        "floor_masses": ["400 kips", "1 kip*s^2/in"],
        "storey_stiffnesses": "1000 kip/in",
        "storey_heights": "12 ft",
    }
    built = case(building=us, isolator={"type": "friction_pendulum", "radius": "88 in", "friction": "6 %"})
    assert_allclose(built.build().masses, [226_796.185, 181_436.948, 175_126.835])
    assert_allclose([*built.heights, built.build().isolator.radius], [3.6576, 3.6576, 2.2352])
    modal = case(building=SMALL | {"modes": [{"period": 0.3, "shape": [0.618034, 1]}]}).build()
    assert modal.storey_stiffnesses[0] == pytest.approx(modal.storey_stiffnesses[1], rel=1e-5)
    assert modal.fixed_base_periods[0] == pytest.approx(0.3)


def test_a_codes_spectrum_and_its_maximum():
    asce, chilean = case().site, case(spectrum={"code": "nch2745", "zone": 3, "soil": "II"}).site
    assert_allclose(asce.read().psa_at([0, 0.3, 2, 16]) / G, [0.4, 1, 0.26, 0.52 * 8 / 256])
    assert_allclose(chilean.read().psa_at([0.3, 1]) / G, [1.402, 0.753], atol=1e-3)
    assert (asce.to_maximum, chilean.to_maximum) == (1.5, 1.2)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"building": SMALL}, "one of storey_stiffnesses, modes"),
        ({"building": SMALL | {"storey_stiffnesses": ["1 GN/m"] * 3}}, "3 values for 2 storeys"),
        ({"building": SMALL | {"storey_stiffnesses": "1 GN/m", "base_mass": 200}}, "as in '200 t'"),
        ({"building": SMALL | {"storey_stiffnesses": "1 GN/m", "base_mass": "200 ton"}}, "differs between countries"),
        ({"isolator": {"period": 2, "stiffness": "9 kN/mm"}}, "at most one"),
        ({"isolator": {"friction": 0.05}}, "friction cannot be used with bilinear"),
        ({"isolator": {"type": "friction_pendulum"}}, "give friction"),
        ({"isolator": {"type": "bouc-wen"}}, "Did you mean bouc_wen"),
        ({"isolator": {"type": "friction_pendulum", "friction": 0.05}, "upper_bound": {"stiffness": 1.1}}, "radius"),
        ({"lower_bound": {"strength": 1.2}}, "at most 1"),
        ({"spectrum": {"code": "asce7_05", "ss": "1 g"}}, "give s1, site_class, tl"),
        ({"spectrum": {"zone": 3}}, "one of code, file"),
        ({"eccentricity": "1 m"}, "needs the plan"),
        ({"moat": 500}, "as in '500 mm'"),
        ({"drift_limit": "3 %"}, "outside"),
    ],
)
def test_mistakes_are_named(values, message):
    with pytest.raises(InputError, match=message):
        case(**values)


@pytest.mark.parametrize(("count", "expected"), [(6, 11), (7, 7)])
def test_the_maximum_of_fewer_than_seven_stations_or_else_the_mean(count, expected):
    stations = [RecordSet(name=str(n), h1=noise(n), h2=noise(n + 10)) for n in range(count)]
    assert Suite.of(stations, directions=1, extra_time=0).design_value(range(2 * count)) == expected


def test_a_repeated_record_and_a_misplaced_vertical_are_caught():
    station = packaged_records()[0]
    again = RecordSet(name="Again", h1=Record(-2 * station.h2.acceleration, station.h2.dt, units="m/s2"))
    with pytest.raises(InputError, match="Again repeats a record of El Centro"):
        Suite.of([station, again], directions=1, extra_time=0)
    assert station.doubts() == []
    assert "like a vertical" in RecordSet(name="A", h1=station.h1, h2=station.vertical).doubts()[0]


def test_the_scaling_band_holds_a_flexible_buildings_first_mode():
    flexible = case(fixed_base_period=3.6)
    building, spectrum = flexible.build(), flexible.site.read()
    scaling = flexible.scaling(packaged_records(), spectrum, flexible.lateral_force(building, spectrum))
    assert scaling.periods[-1] > 1.2 * building.isolated_periods[0]
