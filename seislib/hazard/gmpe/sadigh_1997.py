"""Sadigh et al. (1997), Seismological Research Letters 68(1), with the exponent that PEER's tests correct."""

import math

import numpy as np

from seislib.hazard.gmpe.common import Coefficients, Estimate, Gmpe, Inputs

ROCK = Coefficients.parse("""
T     c1_small  c1_large      c3      c4      c7  sigma0  sigma_large
0       -0.624    -1.274       0    -2.1       0    1.39         0.38
0.07      0.11     -0.54   0.006  -2.128  -0.082     1.4         0.39
0.1      0.275    -0.375   0.006  -2.148  -0.041    1.41          0.4
0.2      0.153    -0.497  -0.004   -2.08       0    1.43         0.42
0.3     -0.057    -0.707  -0.017  -2.028       0    1.45         0.44
0.4     -0.298    -0.948  -0.028   -1.99       0    1.48         0.47
0.5     -0.588    -1.238   -0.04  -1.945       0     1.5         0.49
0.75    -1.208    -1.858   -0.05  -1.865       0    1.52         0.51
1       -1.705    -2.355  -0.055    -1.8       0    1.53         0.52
1.5     -2.407    -3.057  -0.065  -1.725       0    1.53         0.52
2       -2.945    -3.595   -0.07   -1.67       0    1.53         0.52
3         -3.7     -4.35   -0.08   -1.61       0    1.53         0.52
4        -4.23     -4.88    -0.1   -1.57       0    1.53         0.52
""")
SOIL = Coefficients.parse("""
T         c6ss      c6r      c7  sigma0
0            0        0       0    1.52
0.075   0.4572   0.4572   0.005    1.54
0.1     0.6395   0.6395   0.005    1.54
0.2     0.9187   0.9187  -0.004   1.565
0.3     0.9547   0.9547  -0.014    1.58
0.4     0.9251   0.9005  -0.024   1.595
0.5     0.8494   0.8285  -0.033    1.61
0.75     0.701   0.6802  -0.051   1.635
1       0.5665   0.5075  -0.065    1.66
1.5     0.3235   0.2215   -0.09    1.69
2       0.1001  -0.0526  -0.108     1.7
3      -0.2801  -0.4905  -0.139    1.71
4      -0.6274  -0.8907   -0.16    1.71
""")
_ROCK_ABOVE = 750.0  # m/s


def _rock(c: Coefficients, q: Inputs) -> Estimate:
    m = np.minimum(q.m, 8.5)
    size = np.where(m <= 6.5, c.c1_small + m, c.c1_large + 1.1 * m) + c.c3 * (8.5 - m) ** 2.5
    saturation = np.exp(np.where(m <= 6.5, 1.29649 + 0.25 * m, -0.48451 + 0.524 * m))
    path = c.c4 * np.log(q.rrup + saturation) + c.c7 * np.log(q.rrup + 2)
    return size + path + math.log(1.2) * q.reverse, np.where(m > 7.21, c.sigma_large, c.sigma0 - 0.14 * m)


def _soil(c: Coefficients, q: Inputs) -> Estimate:
    m = np.minimum(q.m, 8.5)
    saturation = np.where(m <= 6.5, 2.1863 * np.exp(0.32 * m), 0.3825 * np.exp(0.5882 * m))
    style = np.where(q.reverse, -1.92 + c.c6r, -2.17 + c.c6ss)
    ln_y = style + m - 1.7 * np.log(q.rrup + saturation) + c.c7 * (8.5 - m) ** 2.5
    return ln_y, c.sigma0 - 0.16 * np.minimum(m, 7)


MODEL = Gmpe(
    label="Sadigh 1997",
    table=lambda vs30: ROCK if vs30 > _ROCK_ABOVE else SOIL,
    equation=lambda c, q: _rock(c, q) if q.vs30 > _ROCK_ABOVE else _soil(c, q),
    magnitudes=(4, 8),
    farthest=100,
)
