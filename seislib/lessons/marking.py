"""Whether a student's answer is right, and what may have gone wrong."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from seislib.errors import InputError
from seislib.units import G, parse_quantity

_SLIPS = {
    2 * math.pi: "2π. Did you mix up ω, f and T?",
    4 * math.pi**2: "(2π)². Did you mix up ω, f and T?",
    G: "g. Check weight against mass, and g against m/s².",
    100: "100. Check percent against a fraction, and cm against m.",
    1000: "1,000. Check the unit.",
}


@dataclass(frozen=True)
class Exercise:
    """`answer` is a number in `unit`, or several. `tolerance` is a share of each."""

    answer: Any
    unit: str
    tolerance: float
    hint: str

    def mark(self, given: Any) -> tuple[bool | None, str]:
        """True, False, or None for no answer; and what to tell the student."""
        if given is None or given is ...:
            return None, "Not answered yet."
        expected = np.ravel(self.answer).astype(float)
        try:
            if isinstance(given, str):  # with its own unit, or a bare number in the one asked for
                given = parse_quantity(given.removesuffix("%") if self.unit == "%" else given, self.unit)[0]
            found = np.ravel(given).astype(float)
        except InputError as error:
            return False, str(error)
        except (TypeError, ValueError):
            found = np.array([])
        if found.size != expected.size or not np.isfinite(found).all():
            wanted = f"{expected.size} numbers" if expected.size > 1 else "one number"
            return False, f"Give {wanted}{f', in {self.unit}' * bool(self.unit)}."

        def is_off_by(factor: float) -> bool:
            return bool(np.allclose(found, factor * expected, rtol=self.tolerance, atol=0))

        if is_off_by(1):
            return True, "Correct."
        slip = next((text for size, text in _SLIPS.items() if is_off_by(size) or is_off_by(1 / size)), None)
        cause = f" It is off by a factor of about {slip}" if slip else " The sign is wrong." * is_off_by(-1)
        return False, f"Not yet.{cause} Hint: {self.hint}"
