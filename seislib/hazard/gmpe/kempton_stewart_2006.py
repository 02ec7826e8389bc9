"""Kempton and Stewart (2006), Earthquake Spectra 22(4): significant duration of acceleration, base model."""

import math

MAGNITUDES = (5.0, 7.6)
_SHEAR_VELOCITY = 3.2  # km/s, at the source
# By the percentage of Arias intensity that ends it: b1, b2, c2, c4, c5.
_COEFFICIENTS = {75: (6.02, 0.0, 0.07, 0.82, -0.0013), 95: (2.79, 0.82, 0.15, 3.00, -0.0041)}


def median_duration(m: float, rrup: float, vs30: float, *, until: int) -> float:
    """From 5 % to `until` percent, in s, at `rrup` km. Vs30 is held to the model's 200 to 1,000 m/s."""
    b1, b2, c2, c4, c5 = _COEFFICIENTS[until]
    stress_index, moment = math.exp(b1 + b2 * (m - 6)), 10 ** (1.5 * m + 16.05)  # bar, dyne cm
    source = (moment / stress_index) ** (1 / 3) / (4.9e6 * _SHEAR_VELOCITY)
    return source + c2 * rrup + c4 + c5 * min(max(vs30, 200), 1000)
