"""Atkinson and Boore (2003), BSSA 93(4), in the form and with the coefficients of the USGS's 2008 maps."""

import math
from functools import partial

import numpy as np

from seislib._arguments import Floats
from seislib.hazard.gmpe.common import LN_GAL_TO_G, Coefficients, Estimate, Gmpe, Inputs

INTERFACE_TABLE = Coefficients.parse("""
T         c1       c2         c3          c4       c5       c6       c7  sigma
0      2.991  0.03525    0.00759    -0.00206     0.19     0.24     0.29   0.23
0.1   2.7789  0.09841    0.00974    -0.00287     0.15     0.23      0.2   0.27
0.2   2.5712  0.13976  0.0077995  -0.0024999  0.13666  0.32338  0.33671   0.28
0.3   2.6169  0.13694  0.0081225  -0.0026354   0.1429  0.30005  0.29974  0.286
0.5    2.536  0.13242  0.0079514   -0.002456   0.1358  0.32513  0.34473   0.31
0.75  2.2884  0.13728  0.0064291   -0.001737  0.11287   0.2954  0.49244   0.34
1     2.1442   0.1345    0.00521     -0.0011      0.1      0.3     0.55   0.34
2     2.1907  0.07148    0.00224           0      0.1     0.25      0.4   0.34
3      2.301  0.02237    0.00012           0      0.1     0.25     0.36   0.36
""")
SLAB_TABLE = Coefficients.parse("""
T           c1  c1_cascadia       c2         c3          c4       c5      c6      c7   sigma
0     -0.04713        -0.25   0.6909     0.0113    -0.00202     0.19    0.24    0.29    0.27
0.1    0.43928         0.16  0.66675     0.0108    -0.00219     0.15    0.23     0.2    0.28
0.2    0.51589          0.4  0.69186    0.00572    -0.00192     0.15    0.27    0.25    0.28
0.3    0.26067        0.195  0.73228    0.00372    -0.00185   0.1383  0.3285  0.3261    0.28
0.5   -0.16568       -0.172   0.7904    0.00166    -0.00177    0.125   0.353  0.4214   0.282
0.75  -0.69924     -0.67648  0.84559  0.0014349  -0.0017457  0.10941   0.322  0.4966  0.2869
1      -1.0213        -0.98   0.8789     0.0013    -0.00173      0.1     0.3    0.55    0.29
2      -2.3923        -2.25   0.9964    0.00364    -0.00118      0.1    0.25     0.4     0.3
3      -3.7001        -3.64   1.1169    0.00615    -0.00045      0.1    0.25    0.36     0.3
""")


def _log_rock(c: Coefficients, q: Inputs, slab: bool) -> Floats:
    m = np.minimum(q.m, 8 if slab else 8.5)
    distance = np.hypot(q.rrup, 0.00724 * 10 ** (0.507 * m))
    spreading = 10 ** (0.301 - 0.01 * m) if slab else 10 ** (1.2 - 0.18 * m)
    depth = np.minimum(q.ztor, 100) if slab else 20
    return c.c1 + c.c2 * m + c.c3 * depth + c.c4 * distance - spreading * np.log10(distance)


def _log_site(c: Coefficients, vs30: float, slab: bool) -> Floats:
    if slab:
        return (c.c7, c.c6, c.c5, c.c5 / 2, 0 * c.c5)[np.searchsorted((190, 360, 660, 780), vs30)]
    if vs30 > 720:
        return c.c5 / 2 * (vs30 <= 900)
    steps = (c.c7, (c.c6 + c.c7) / 2, c.c6, (c.c5 + c.c6) / 2, c.c5)
    return steps[np.searchsorted((170, 190, 350, 380), vs30, side="right")]


def _equation(c: Coefficients, q: Inputs, *, pga: Coefficients, slab: bool) -> Estimate:
    frequency = 1 / np.maximum(c.T, 0.01)
    linearity = 1 - np.clip(frequency - 1, 0, 1) * np.clip((10 ** _log_rock(pga, q, slab) - 100) / 400, 0, 1)
    log_gal = _log_rock(c, q, slab) + linearity * _log_site(c, q.vs30, slab)
    return log_gal * math.log(10) + LN_GAL_TO_G, c.sigma * math.log(10)


def _model(form: str, table: Coefficients, *, slab: bool) -> Gmpe:
    return Gmpe(
        label=f"Atkinson-Boore 2003, {form} (USGS form)",
        table=lambda vs30: table,
        equation=partial(_equation, pga=table.pga, slab=slab),
        magnitudes=(5, 8.3),
        farthest=300,
    )


INTERFACE = _model("interface", INTERFACE_TABLE, slab=False)
SLAB = _model("slab", SLAB_TABLE, slab=True)
CASCADIA_SLAB = _model("Cascadia slab", Coefficients(vars(SLAB_TABLE) | {"c1": SLAB_TABLE.c1_cascadia}), slab=True)
