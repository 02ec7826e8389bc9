import math

import pytest
from support import read_csv

from seislib import InputError
from seislib.site import Stratum, classify, shear_velocities, site_class
from seislib.units import FOOT

PSF = 47.88026


def layer(feet, speed=1000, soil="sand", **rest):
    return Stratum(thickness=feet * FOOT, vs=speed and speed * FOOT, soil=soil, **rest)


def test_vs30_is_the_travel_time_mean_of_the_top_100_feet():
    found = classify([layer(20, 500), layer(50, 1000), layer(200, 3000, "rock")])
    assert found.vs30 / FOOT == pytest.approx(100 / (20 / 500 + 50 / 1000 + 30 / 3000))
    assert (found.site_class, found.measured) == ("D", True)


def test_the_boundaries():
    assert [site_class(speed * FOOT) for speed in (599, 600, 1200, 1201, 2500, 2501, 5000, 5001)] == list("EDDCCBBA")


def test_a_shallow_log_by_both_methods(shared):
    for row in read_csv(shared / "facts/soil_curves/boore2004_vs30.csv"):
        log = [Stratum(thickness=float(row["depth_m"]), vs=300)]
        boore, caltrans = classify(log, extrapolation="boore2004"), classify(log)
        assert boore.vs30 == pytest.approx(10 ** (float(row["a"]) + float(row["b"]) * math.log10(300)))
        assert caltrans.vs30 == pytest.approx(boore.vs30, rel=0.03)
        assert not caltrans.measured
        assert "recalled" in {provision.status for provision in caltrans.provisions}


STRESS = 5 * 19 - 3 * 9.80665  # kPa, at 5 m with the water at 2 m


@pytest.mark.parametrize(
    ("known", "correlations", "expected", "status"),
    [
        (
            {"soil": "sand", "n60": 20},
            "brandenberg2010",
            math.exp(4.045 + 0.096 * math.log(20) + 0.236 * math.log(STRESS)),
            "checked",
        ),
        ({"soil": "clay", "n60": 8, "age": "holocene"}, "wair2012", 0.88 * 26 * 8**0.17 * STRESS**0.32, "checked"),
        ({"soil": "gravel", "n60": 40}, "caltrans2009", 100.5 * 40**0.29, "recalled"),
        ({"soil": "clay", "qt": 1e6, "n60": 8}, "wair2012", 1.75 * 1000**0.627, "checked"),
        ({"soil": "clay", "su": 101_325}, "wair2012", 203, "recalled"),
        ({"soil": "sand", "qt": 1e7}, "wair2012", 277 * 10**0.13 * (STRESS / 1000) ** 0.27, "recalled"),
        ({"soil": "rock", "n60": 100}, "wair2012", 109 * 100**0.319, "recalled"),
    ],
)
def test_correlations(known, correlations, expected, status):
    (found,) = shear_velocities(
        [Stratum(thickness=10, unit_weight=19e3, **known)], water_table=2, correlations=correlations
    )
    assert (found.value, found.provision.status) == (pytest.approx(expected), status)


SOFT = {"soil": "clay", "plasticity_index": 30, "water_content": 0.5, "su": 400 * PSF}


@pytest.mark.parametrize(
    ("top", "expected"),
    [
        (layer(10, **SOFT), "D"),
        (layer(11, **SOFT), "E"),
        (layer(11, **SOFT | {"water_content": 0.39}), "D"),
        (layer(1, liquefiable=True), "F"),
        (layer(10, 400, "peat"), "D"),
        (layer(11, 400, "peat"), "F"),
        (layer(25, soil="clay", plasticity_index=80, su=2000 * PSF), "D"),
        (layer(26, soil="clay", plasticity_index=80, su=2000 * PSF), "F"),
        (layer(120, 700, "clay", su=900 * PSF), "D"),
        (layer(121, 700, "clay", su=900 * PSF), "F"),
        (layer(121, 550, "clay"), "F"),
    ],
)
def test_the_soils_of_classes_e_and_f(top, expected):
    assert classify([top, layer(100)]).site_class == expected


def test_a_low_blow_count_makes_class_e_unless_vs_was_measured():
    assert classify([layer(100, None, n60=12)], correlations="caltrans2009").reasons == ("the mean N is 12.0",)
    assert classify([layer(100, 680, n60=12)]).site_class == "D"


def test_soil_that_is_suspiciously_fast_is_doubted():
    assert "feet" in classify([Stratum(thickness=40, soil="sand", vs=700)]).doubts[0]


def test_what_cannot_be_ruled_out_is_said():
    assert "could not be ruled out" in classify([layer(100, soil="clay")]).doubts[0]
    assert classify([layer(100, soil="clay", su=2000 * PSF)]).doubts == ()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Stratum(thickness=3, soil="sand", vs=1100), "feet taken for metres"),
        (lambda: layer(30, plasticity_index=0.8), "looks like a fraction"),
        (lambda: classify([layer(30)]), "needs 10 m at least"),
        (lambda: classify([layer(50), layer(50, None)]), "layer 2: give vs, or for sand an n60 above 0, qt"),
        (lambda: classify([layer(100, None, n60=9)]), "give water_table"),
        (lambda: classify([layer(50), layer(50, None, n60=9)], water_table=3), "unit_weight of layer 1"),
        (lambda: classify([layer(100, None, n60=9, unit_weight=9.5e3)], water_table=0), "not buoyant"),
    ],
)
def test_bad_logs(make, message):
    with pytest.raises(InputError, match=message):
        make()
