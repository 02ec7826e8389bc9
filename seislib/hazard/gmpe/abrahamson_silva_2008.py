"""Abrahamson and Silva (2008), Earthquake Spectra 24(1), with the errata of 2009. Main shocks."""

import math

import numpy as np

from seislib._arguments import Floats
from seislib.hazard.gmpe.common import Coefficients, Estimate, Gmpe, Inputs, corner_period, ln_period, nonlinear_slope

TABLE = Coefficients.parse("""
T          a1       a2       a8      a10     a12     a14      a16      a18
0       0.804  -0.9679  -0.0372   0.9445       0    1.08      0.9  -0.0067
0.01    0.811  -0.9679  -0.0372   0.9445       0    1.08      0.9  -0.0067
0.02    0.855  -0.9774  -0.0372   0.9834       0    1.08      0.9  -0.0067
0.03    0.962  -1.0024  -0.0372   1.0471       0  1.1331      0.9  -0.0067
0.04    1.037  -1.0289  -0.0315   1.0884       0  1.1708      0.9  -0.0067
0.05    1.133  -1.0508  -0.0271   1.1333       0     1.2      0.9  -0.0076
0.075   1.375   -1.081  -0.0191   1.2808       0     1.2      0.9  -0.0093
0.1     1.563  -1.0833  -0.0166   1.4613       0     1.2      0.9  -0.0093
0.15    1.716  -1.0357  -0.0254   1.8071  0.0181  1.1683      0.9  -0.0093
0.2     1.687    -0.97  -0.0396   2.0773  0.0309  1.1274      0.9  -0.0083
0.25    1.646  -0.9202  -0.0539   2.2794  0.0409  1.0956      0.9  -0.0069
0.3     1.601  -0.8974  -0.0656   2.4201  0.0491  1.0697      0.9  -0.0057
0.4     1.511  -0.8677  -0.0807    2.551  0.0619  1.0288   0.8423  -0.0039
0.5     1.397  -0.8475  -0.0924   2.5395  0.0719  0.9971   0.7458  -0.0025
0.75    1.137  -0.8206  -0.1137   2.1493    0.08  0.9395   0.5704        0
1       0.915  -0.8088  -0.1289   1.5705    0.08  0.8985    0.446        0
1.5      0.51  -0.7995  -0.1534   0.3991    0.08  0.8409   0.2707        0
2       0.192   -0.796  -0.1708  -0.6072    0.08     0.8   0.1463        0
3       -0.28   -0.796  -0.1954    -0.96    0.08  0.4793  -0.0291        0
4      -0.639   -0.796  -0.2128    -0.96    0.08  0.2518  -0.1535        0
5      -0.936   -0.796  -0.2263  -0.9208    0.08  0.0754    -0.25        0
7.5    -1.527   -0.796  -0.2509    -0.77    0.08       0    -0.25        0
10     -1.993   -0.796  -0.2683   -0.663    0.08       0    -0.25        0

T        vlin       b  s1est  s2est  s1mea  s2mea     s3     s4    rho
0       865.1  -1.186   0.59   0.47  0.576  0.453   0.47    0.3      1
0.01    865.1  -1.186   0.59   0.47  0.576  0.453   0.42    0.3      1
0.02    865.1  -1.219   0.59   0.47  0.576  0.453   0.42    0.3      1
0.03    907.8  -1.273  0.605  0.478  0.591  0.461  0.462  0.305  0.991
0.04    994.5  -1.308  0.615  0.483  0.602  0.466  0.492  0.309  0.982
0.05   1053.5  -1.346  0.623  0.488   0.61  0.471  0.515  0.312  0.973
0.075  1085.7  -1.471   0.63  0.495  0.617  0.479   0.55  0.317  0.952
0.1    1032.5  -1.624   0.63  0.501  0.617  0.485   0.55  0.321  0.929
0.15    877.6  -1.931   0.63  0.509  0.616  0.491   0.55  0.326  0.896
0.2     748.2  -2.188   0.63  0.514  0.614  0.495   0.52  0.329  0.874
0.25    654.3  -2.381   0.63  0.518  0.612  0.497  0.497  0.332  0.856
0.3     587.1  -2.518   0.63  0.522  0.611  0.499  0.479  0.335  0.841
0.4       503  -2.657   0.63  0.527  0.608  0.501  0.449  0.338  0.818
0.5     456.6  -2.669   0.63  0.532  0.606  0.504  0.426  0.341  0.783
0.75    410.5  -2.401   0.63  0.539  0.602  0.506  0.385  0.346   0.68
1         400  -1.955   0.63  0.545  0.594  0.503   0.35   0.35  0.607
1.5       400  -1.025  0.615  0.552  0.566  0.497   0.35   0.35  0.504
2         400  -0.299  0.604  0.558  0.544  0.491   0.35   0.35  0.431
3         400       0  0.589  0.565  0.527    0.5   0.35   0.35  0.328
4         400       0  0.578   0.57  0.515  0.505   0.35   0.35  0.255
5         400       0   0.57  0.587   0.51  0.529   0.35   0.35    0.2
7.5       400       0  0.611  0.618  0.572  0.579   0.35   0.35    0.2
10        400       0   0.64   0.64  0.612  0.612   0.35   0.35    0.2
""")
_ROCK = 1100.0  # m/s


def _source_and_path(c: Coefficients, q: Inputs) -> Floats:
    excess = q.m - 6.75
    distance = np.log(q.rrup**2 + 4.5**2) / 2
    common = np.where(excess <= 0, -0.231, -0.398) * excess + 0.265 * excess * distance - 0.06 * q.normal
    far = np.maximum(q.rrup - 100, 0) * np.clip(0.5 * (6.5 - q.m) + 0.5, 0.5, 1)
    style = c.a12 * q.reverse + c.a14 * _hanging_wall(q) + c.a16 * (np.minimum(q.ztor, 10) / 10)
    return c.a1 + common + c.a8 * (8.5 - q.m) ** 2 + c.a2 * distance + c.a18 * far + style


def _hanging_wall(q: Inputs) -> Floats:
    across = np.minimum(0.5 + q.rx / np.maximum(2 * q.width * q.cos_dip, 1e-9), 1)
    buried = np.where(q.rx >= q.ztor, 1, q.rx / np.maximum(q.ztor, 1e-9))
    tapers = np.maximum(1 - q.rjb / 30, 0) * np.clip(q.m - 6, 0, 1) * np.minimum(1 - (q.dip - 30) / 60, 1)
    return np.where(q.rx >= 0, across * buried * tapers, 0)


def _fastest_felt(period: Floats) -> Floats:
    """V1: the Vs30 above which the site no longer matters."""
    t = np.maximum(period, 0.5)
    middle = np.where(t <= 1, np.exp(8 - 0.795 * np.log(t / 0.21)), np.exp(6.76 - 0.297 * np.log(t)))
    return np.where(t <= 0.5, 1500, np.where(t < 2, middle, 700))


def _softness(c: Coefficients, vs30: float) -> Floats:
    return np.minimum(vs30 / c.vlin, 1) ** 1.18


def _linear_site(c: Coefficients, vs30: float) -> Floats:
    slope = np.where(vs30 < c.vlin, c.a10, c.a10 + 1.18 * c.b)
    return slope * np.log(np.minimum(vs30, _fastest_felt(c.T)) / c.vlin)


def _soil_depth(c: Coefficients, q: Inputs) -> Floats:
    deep = 0.0625 * np.maximum(c.T - 2, 0) * math.log(max(q.z1_m, 200) / 200)
    if q.vs30 >= 1000:
        return deep
    if q.vs30 <= 500:
        usual = math.exp(6.745 - 1.35 * math.log(max(q.vs30, 180) / 180))
    else:
        usual = math.exp(5.394 - 4.48 * math.log(q.vs30 / 500))
    v1 = _fastest_felt(c.T)
    e2 = -0.25 * math.log(q.vs30 / 1000) * np.log(np.clip(c.T, 0.35, 2) / 0.35)
    floor = -(c.a10 + 1.18 * c.b) * np.log(np.minimum(q.vs30, v1) / np.minimum(v1, 1000))
    return np.maximum(e2 * math.log((q.z1_m + 50) / (usual + 50)), floor) + deep


def _rock(c: Coefficients, q: Inputs) -> Floats:
    return _source_and_path(c, q) + _linear_site(c, _ROCK)


def _with_constant_displacement(c: Coefficients, q: Inputs) -> Floats:
    """The rock spectrum, which beyond the corner period keeps its displacement."""
    rock, corner = _rock(c, q), corner_period(q.m)
    if corner.min() >= c.T.max():
        return rock
    position = np.interp(np.log(corner), ln_period(TABLE.T), np.arange(TABLE.T.size))
    below, above = (_rock(TABLE.rows(side(position).astype(int)), q) for side in (np.floor, np.ceil))
    at_corner = below + position % 1 * (above - below) + 2 * np.log(corner)
    return np.where(corner < c.T, at_corner - 2 * ln_period(c.T), rock)


def _scatters(c: Coefficients, q: Inputs) -> Estimate:
    """Within and between events, on a linear site."""
    share = (np.clip(q.m, 5, 7) - 5) / 2
    small, large = (c.s1mea, c.s2mea) if q.vs30_measured else (c.s1est, c.s2est)
    return small + (large - small) * share, c.s3 + (c.s4 - c.s3) * share


def _equation(c: Coefficients, q: Inputs) -> Estimate:
    ln_y = _with_constant_displacement(c, q) + (_linear_site(c, q.vs30) - _linear_site(c, _ROCK) + _soil_depth(c, q))
    within, between = _scatters(c, q)
    variance = within**2 + between**2
    if (q.vs30 < c.vlin).any():
        rock_pga, softness = np.exp(_rock(TABLE.pga, q)), _softness(c, q.vs30)
        ln_y += c.b * np.log((rock_pga + 1.88 * softness) / (rock_pga + 1.88))
        slope = nonlinear_slope(c.b, rock_pga, softness)
        pga_within, pga_between = _scatters(TABLE.pga, q)
        pga_base = np.sqrt(pga_within**2 - 0.09)
        shared = np.sqrt(within**2 - 0.09) * pga_base + between * pga_between
        variance += slope * (slope * (pga_base**2 + pga_between**2) + 2 * c.rho * shared)
    return ln_y, np.sqrt(variance)


MODEL = Gmpe(
    label="Abrahamson-Silva 2008",
    table=lambda vs30: TABLE,
    equation=_equation,
    magnitudes=(5, 8.5),
    farthest=200,
    vs30_range=(180, 1500),
)
