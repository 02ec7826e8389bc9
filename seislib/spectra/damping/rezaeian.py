"""Damping scaling for shallow crustal earthquakes, RotD50 component.

Rezaeian, Bozorgnia, Idriss, Abrahamson, Campbell and Silva (2014), Earthquake Spectra 30(2).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, damping_ratio, frozen, number, period_array
from seislib.errors import InputError
from seislib.provisions import Provision

__all__ = ["FARTHEST", "MAGNITUDES", "PROVISIONS", "DampingScaling", "rezaeian_2014"]

MAGNITUDES = (4.5, 8.0)
FARTHEST = 200e3  # m
PROVISIONS = (
    Provision("Rezaeian et al. (2014): RotD50 coefficients", "checked", "Identical in pygeems and USGS nshmp-haz"),
    Provision("Rezaeian et al. (2014) holds for M 4.5 to 8 and up to 200 km", "recalled", "Paper not available"),
)

# The authors' coefficients, in thousandths.
_TABLE = """
T (s)       b0       b1       b2       b3       b4       b5       b6       b7       b8       a0       a1
 0.01     1.73   -0.207   -0.629  0.00108  -0.0824   0.0736    -1.07    0.908   -0.202     -3.7     0.23
 0.02     55.3    -37.7     2.15     -4.3     3.21   -0.332    -4.75     2.52    0.229    -21.9     2.11
 0.03      122    -70.2    -2.28    -3.21   0.0691    0.982      -13     7.82    0.227    -52.1      4.6
 0.05      239     -106    -26.3   -0.857    -7.43     4.87    -16.9     8.08     1.71    -95.7     1.31
0.075      305    -73.2    -72.9    0.202    -16.4     10.3   -0.926     -6.4     4.42     -121    -5.79
  0.1      269     4.18     -107      5.8    -24.9     13.4     23.5    -23.7     5.84     -124    -10.8
 0.15      141      100     -118     30.1    -40.9     14.1     31.6    -24.7     3.15     -115    -11.4
  0.2     50.1      145     -111     46.9    -47.7     11.8       31    -22.9     2.41     -108    -8.85
 0.25     22.8      143    -97.3       52      -47     9.47     27.1    -20.2     1.31     -104    -7.35
  0.3    -15.8      148    -88.3     52.1    -43.6     7.33     38.7    -26.6     1.76     -101     -6.9
  0.4     22.4      103    -74.1     46.3    -35.8     4.65     36.3    -24.5     1.18     -102    -6.71
  0.5     31.9     70.4    -55.7     42.5    -29.4     1.88     38.7    -24.7    0.313     -101    -6.22
 0.75     10.4     53.3    -37.2     44.7      -24     -2.4     34.7    -25.9      2.9     -101    -5.86
    1    -88.4     89.2    -21.4     49.8    -23.6     -4.7     50.2    -34.3     2.32     -102    -7.31
  1.5     -157     93.3     3.28     58.5    -23.6    -8.02     48.1      -33      2.1     -102    -8.75
    2     -296      150     20.9       73    -29.6    -9.95     52.4    -33.2    0.686     -103    -9.22
    3     -407      197     32.8     83.5    -35.4    -10.1     55.7    -29.1    -3.17    -96.3    -10.7
    4     -449      207     44.2     87.5    -35.9    -11.4     50.7    -24.3    -4.67    -98.3    -13.7
    5     -498      217     53.6     90.3    -34.8    -12.9     51.9      -23    -5.68    -94.2    -15.3
  7.5     -525      206     77.9     98.8    -37.6    -15.1     29.1    -4.93    -9.02    -89.5    -16.3
   10     -389      143     61.2     71.4    -23.6      -13     23.3    -5.46    -5.92    -68.9    -14.3
"""
_ROWS = np.loadtxt(_TABLE.splitlines()[2:])
_PERIODS, _B, _A = _ROWS[:, 0], _ROWS[:, 1:10].reshape(-1, 3, 3) / 1000, _ROWS[:, 10:] / 1000


@dataclass(frozen=True, eq=False, kw_only=True)
class DampingScaling:
    """By period (s): the median factor on a 5 % spectrum, and the standard deviation of its logarithm.

    `extrapolated` says that the magnitude or the distance is outside the model's range.
    """

    periods: Floats
    median: Floats
    sigma: Floats
    extrapolated: bool


def rezaeian_2014(periods: ArrayLike, *, damping: float, magnitude: float, distance: float) -> DampingScaling:
    """The factor at periods from 0.01 to 10 s and `damping` from 0.005 to 0.30.

    `magnitude` is moment magnitude, and `distance` is to the rupture, in m. A period of 0 gives a factor of 1.
    """
    t = period_array(periods, longest=_PERIODS[-1])
    if (too_short := t[(t > 0) & (t < _PERIODS[0])]).size:
        raise InputError(f"periods: {too_short[0]:g} s is below the model's shortest, {_PERIODS[0]:g} s.")
    percent = 100 * number("damping", damping_ratio(damping), 0.005, 0.30)
    magnitude, distance = number("magnitude", magnitude, 3, 10), number("distance", distance, 0, 2e6, "m")

    log_median = _B @ math.log(percent) ** np.arange(3) @ [1, magnitude, math.log(distance / 1000 + 1)]
    sigma = np.abs(_A @ math.log(percent / 5) ** np.arange(1, 3))

    def at_periods(tabulated: Floats) -> Floats:
        return np.where(t > 0, np.interp(np.log(np.maximum(t, _PERIODS[0])), np.log(_PERIODS), tabulated), 0.0)

    return DampingScaling(
        periods=t,
        median=frozen(np.exp(at_periods(log_median))),
        sigma=frozen(at_periods(sigma)),
        extrapolated=not MAGNITUDES[0] <= magnitude <= MAGNITUDES[1] or distance > FARTHEST,
    )
