"""Atkinson and Macias (2009), BSSA 99(3). It is for 760 m/s; other sites get Boore and Atkinson's site term."""

import math

import numpy as np

from seislib._arguments import Floats
from seislib.hazard.gmpe import boore_atkinson_2008
from seislib.hazard.gmpe.common import LN_GAL_TO_G, Coefficients, Estimate, Gmpe, Inputs

TABLE = Coefficients.parse("""
T            c0      c3       c4       c1        c2  sigma
0         5.006  0.1774   0.0827  -1.5573  -0.00034   0.24
0.05      5.843  0.1813   0.0199  -1.9391         0   0.26
0.063091  5.823  0.1845    0.016  -1.8889  -0.00022   0.26
0.079365  5.676  0.1784   0.0245  -1.7633  -0.00071   0.27
0.1        5.49  0.1736   0.0261  -1.6257  -0.00115   0.27
0.125     5.209  0.1788   0.0151  -1.4404  -0.00163   0.27
0.15873    4.93  0.1645   0.0301  -1.2671  -0.00204   0.27
0.2       4.746  0.1593   0.0432  -1.1691  -0.00212   0.27
0.25      4.472  0.1713   0.0255  -1.0133  -0.00234   0.27
0.316456  4.303  0.1713    0.027  -0.9322  -0.00231   0.27
0.4       4.167  0.1802   0.0258  -0.8854  -0.00211   0.27
0.5       3.999   0.187   0.0271  -0.8211  -0.00195   0.27
0.632911  3.859   0.201   0.0153  -0.7746  -0.00179   0.28
0.793651  3.733  0.2035   0.0292  -0.7473  -0.00159   0.28
1         3.621  0.2116   0.0328  -0.7376  -0.00128   0.29
1.26582   3.453  0.2417   0.0125  -0.6885  -0.00119   0.29
1.5873    3.393  0.2483   0.0103  -0.7101  -0.00089   0.29
2         3.241  0.2696  -0.0064  -0.6741  -0.00081    0.3
2.5       3.104   0.299  -0.0074  -0.6585  -0.00063    0.3
3.125     2.978  0.3258  -0.0103  -0.6431  -0.00057    0.3
4         2.814   0.349  -0.0299  -0.6108  -0.00046    0.3
5         2.671  0.3822  -0.0417  -0.5942   -0.0004   0.32
6.25      2.569  0.4324  -0.0641  -0.6048  -0.00024   0.34
7.69231   2.489   0.476  -0.0629  -0.6412  -0.00003   0.35
10        2.338  0.5357  -0.0737  -0.6311         0   0.38
""")


def _rock(c: Coefficients, q: Inputs) -> Floats:
    distance = np.hypot(q.rrup, q.m**2 - 3.1 * q.m - 14.55)
    log_gal = c.c0 + c.c3 * (q.m - 8) + c.c4 * (q.m - 8) ** 2 + c.c1 * np.log10(distance) + c.c2 * distance
    return log_gal * math.log(10) + LN_GAL_TO_G


def _equation(c: Coefficients, q: Inputs) -> Estimate:
    site = boore_atkinson_2008.site_term(boore_atkinson_2008.TABLE.at(c.T), q.vs30, _rock(TABLE.pga, q))
    return _rock(c, q) + site, c.sigma * math.log(10)


MODEL = Gmpe(
    label="Atkinson-Macias 2009", table=lambda vs30: TABLE, equation=_equation, magnitudes=(7.5, 9), farthest=400
)
