import math

import pytest

from seislib.lessons.marking import Exercise


@pytest.mark.parametrize(
    ("given", "is_right", "told"),
    [
        (10.19, True, "Correct"),
        ("3.937 in", True, "Correct"),
        ("10", True, "Correct"),
        (None, None, "Not answered"),
        (10.21, False, "Not yet. Hint: Look."),
        (0.1, False, "cm against m"),
        (20 * math.pi, False, "mix up ω, f and T"),
        (-10, False, "sign is wrong"),
        (math.nan, False, "one number, in cm"),
        ([10, 10], False, "one number"),
        ({}, False, "one number"),
        ("10 kg", False, "kg"),
    ],
)
def test_an_answer_is_marked_with_a_tolerance_and_a_hint(given, is_right, told):
    found, text = Exercise(10, "cm", 0.02, "Look.").mark(given)
    assert found is is_right
    assert told in text
