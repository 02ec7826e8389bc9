"""Campbell and Bozorgnia (2008), Earthquake Spectra 24(1), for the geometric mean."""

import math

import numpy as np

from seislib._arguments import Floats
from seislib.hazard.gmpe.common import Coefficients, Estimate, Gmpe, Inputs, nonlinear_slope

TABLE = Coefficients.parse("""
T           c0     c1      c2      c3      c4    c6     c7      c8     c9
0       -1.715    0.5   -0.53  -0.262  -2.118   5.6   0.28   -0.12   0.49
0.01    -1.715    0.5   -0.53  -0.262  -2.118   5.6   0.28   -0.12   0.49
0.02     -1.68    0.5   -0.53  -0.262  -2.123   5.6   0.28   -0.12   0.49
0.03    -1.552    0.5   -0.53  -0.262  -2.145   5.6   0.28   -0.12   0.49
0.05    -1.209    0.5   -0.53  -0.267  -2.199  5.74   0.28   -0.12   0.49
0.075   -0.657    0.5   -0.53  -0.302  -2.277  7.09   0.28   -0.12   0.49
0.1     -0.314    0.5   -0.53  -0.324  -2.318  8.05   0.28  -0.099   0.49
0.15    -0.133    0.5   -0.53  -0.339  -2.309  8.79   0.28  -0.048   0.49
0.2     -0.486    0.5  -0.446  -0.398   -2.22   7.6   0.28  -0.012   0.49
0.25     -0.89    0.5  -0.362  -0.458  -2.146  6.58   0.28       0   0.49
0.3     -1.171    0.5  -0.294  -0.511  -2.095  6.04   0.28       0   0.49
0.4     -1.466    0.5  -0.186  -0.592  -2.066   5.3   0.28       0   0.49
0.5     -2.569  0.656  -0.304  -0.536  -2.041  4.73   0.28       0   0.49
0.75    -4.844  0.972  -0.578  -0.406      -2     4   0.28       0   0.49
1       -6.406  1.196  -0.772  -0.314      -2     4  0.255       0   0.49
1.5     -8.692  1.513  -1.046  -0.185      -2     4  0.161       0   0.49
2       -9.701    1.6  -0.978  -0.236      -2     4  0.094       0  0.371
3      -10.556    1.6  -0.638  -0.491      -2     4      0       0  0.154
4      -11.212    1.6  -0.316   -0.77      -2     4      0       0      0
5      -11.684    1.6   -0.07  -0.986      -2     4      0       0      0
7.5    -12.505    1.6   -0.07  -0.656      -2     4      0       0      0
10     -13.087    1.6   -0.07  -0.422      -2     4      0       0      0

T         c10    c11    c12    k1      k2     k3    phi    tau    rho
0       1.058   0.04   0.61   865  -1.186  1.839  0.478  0.219      1
0.01    1.058   0.04   0.61   865  -1.186  1.839  0.478  0.219      1
0.02    1.102   0.04   0.61   865  -1.219   1.84   0.48  0.219  0.999
0.03    1.174   0.04   0.61   908  -1.273  1.841  0.489  0.235  0.989
0.05    1.272   0.04   0.61  1054  -1.346  1.843   0.51  0.258  0.963
0.075   1.438   0.04   0.61  1086  -1.471  1.845   0.52  0.292  0.922
0.1     1.604   0.04   0.61  1032  -1.624  1.847  0.531  0.286  0.898
0.15    1.928   0.04   0.61   878  -1.931  1.852  0.532   0.28   0.89
0.2     2.194   0.04   0.61   748  -2.188  1.856  0.534  0.249  0.871
0.25    2.351   0.04    0.7   654  -2.381  1.861  0.534   0.24  0.852
0.3      2.46   0.04   0.75   587  -2.518  1.865  0.544  0.215  0.831
0.4     2.587   0.04   0.85   503  -2.657  1.874  0.541  0.217  0.785
0.5     2.544   0.04  0.883   457  -2.669  1.883   0.55  0.214  0.735
0.75    2.133  0.077      1   410  -2.401  1.906  0.568  0.227  0.628
1       1.571   0.15      1   400  -1.955  1.929  0.568  0.255  0.534
1.5     0.406  0.253      1   400  -1.025  1.974  0.564  0.296  0.411
2      -0.456    0.3      1   400  -0.299  2.019  0.571  0.296  0.331
3       -0.82    0.3      1   400       0   2.11  0.558  0.326  0.289
4       -0.82    0.3      1   400       0    2.2  0.576  0.297  0.261
5       -0.82    0.3      1   400       0  2.291  0.601  0.359    0.2
7.5     -0.82    0.3      1   400       0  2.517  0.628  0.428  0.174
10      -0.82    0.3      1   400       0  2.744  0.667  0.485  0.174
""")


def _hanging_wall(q: Inputs) -> Floats:
    farther = np.where(q.ztor < 1, np.maximum(q.rrup, np.sqrt(q.rjb**2 + 1)), np.maximum(q.rrup, 1e-9))
    tapers = np.clip(2 * (q.m - 6), 0, 1) * np.maximum(1 - q.ztor / 20, 0) * np.minimum((90 - q.dip) / 20, 1)
    return (1 - q.rjb / farther) * tapers


def _basin(c: Coefficients, z2p5: float) -> Floats:
    return c.c11 * min(z2p5 - 1, 0) + c.c12 * c.k3 * math.exp(-0.75) * (1 - math.exp(-0.25 * max(z2p5 - 3, 0)))


def _before_site(c: Coefficients, q: Inputs) -> Floats:
    size = c.c1 * q.m + c.c2 * np.maximum(q.m - 5.5, 0) + c.c3 * np.maximum(q.m - 6.5, 0)
    path = (c.c4 / 2 + 0.17 / 2 * q.m) * np.log(q.rrup**2 + c.c6**2)
    style = c.c7 * (q.reverse * np.minimum(q.ztor, 1)) + c.c8 * q.normal + c.c9 * _hanging_wall(q)
    return c.c0 + _basin(c, q.z2p5) + size + path + style


def _softness(c: Coefficients, vs30: float) -> Floats:
    return np.minimum(vs30 / c.k1, 1) ** 1.18


def _linear_site(c: Coefficients, vs30: float) -> Floats:
    return np.where(vs30 < c.k1, c.c10, c.c10 + 1.18 * c.k2) * np.log(min(vs30, 1100) / c.k1)


def _site(c: Coefficients, vs30: float, rock_pga: Floats) -> Floats:
    return _linear_site(c, vs30) + c.k2 * np.log((rock_pga + 1.88 * _softness(c, vs30)) / (rock_pga + 1.88))


def _equation(c: Coefficients, q: Inputs) -> Estimate:
    pga = TABLE.pga
    ground = _before_site(pga, q)
    rock_pga = np.exp(ground + _linear_site(pga, 1100))
    ln_y = _before_site(c, q) + _site(c, q.vs30, rock_pga)
    ln_y = np.where(c.T <= 0.25, np.maximum(ln_y, ground + _site(pga, q.vs30, rock_pga)), ln_y)
    slope = nonlinear_slope(c.k2, rock_pga, _softness(c, q.vs30)) * math.sqrt(pga.phi**2 - 0.09)
    return ln_y, np.sqrt(c.phi**2 + c.tau**2 + slope * (slope + 2 * c.rho * np.sqrt(c.phi**2 - 0.09)))


MODEL = Gmpe(
    label="Campbell-Bozorgnia 2008",
    table=lambda vs30: TABLE,
    equation=_equation,
    magnitudes=(4, 8.5),
    farthest=200,
    vs30_range=(150, 1500),
)
