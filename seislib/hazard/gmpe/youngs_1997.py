"""Youngs, Chiou, Silva and Humphrey (1997), Seismological Research Letters 68(1), and the USGS's form of it."""

from functools import partial

import numpy as np

from seislib._arguments import Floats
from seislib.hazard.gmpe import boore_atkinson_2008
from seislib.hazard.gmpe.common import Coefficients, Estimate, Gmpe, Inputs

ROCK = Coefficients.parse("""
T          c1       c2      c3    c4
0           0        0  -2.552  1.45
0.075   1.275        0  -2.707  1.45
0.1     1.188  -0.0011  -2.655  1.45
0.2     0.722  -0.0027  -2.528  1.45
0.3     0.246  -0.0036  -2.454  1.45
0.4    -0.115  -0.0043  -2.401  1.45
0.5      -0.4  -0.0048   -2.36  1.45
0.75   -1.149  -0.0057  -2.286  1.45
1      -1.736  -0.0064  -2.234  1.45
1.5    -2.634  -0.0073   -2.16   1.5
2      -3.328   -0.008  -2.107  1.55
3      -4.511  -0.0089  -2.033  1.65
""")
SOIL = Coefficients.parse("""
T          c1       c2      c3    c4
0           0        0  -2.329  1.45
0.075     2.4  -0.0019  -2.697  1.45
0.1     2.516  -0.0019  -2.697  1.45
0.2     1.549  -0.0019  -2.464  1.45
0.3     0.793   -0.002  -2.327  1.45
0.4     0.144   -0.002   -2.23  1.45
0.5    -0.438  -0.0035   -2.14  1.45
0.75   -1.704  -0.0048  -1.952  1.45
1       -2.87  -0.0066  -1.785  1.45
1.5    -5.101  -0.0114   -1.47   1.5
2      -6.433  -0.0164   -1.29  1.55
3      -6.672  -0.0221  -1.347  1.65
4      -7.618  -0.0235  -1.272  1.65
""")
USGS_ROCK = Coefficients.parse("""
T         c1       c2      c3    c4
0          0        0  -2.556  1.45
0.1    1.188  -0.0011  -2.655  1.45
0.2    0.722  -0.0027  -2.528  1.45
0.3    0.246  -0.0036  -2.454  1.45
0.4   -0.115  -0.0042  -2.401  1.45
0.5     -0.4  -0.0048   -2.36  1.45
0.75  -1.149  -0.0057  -2.286  1.45
1     -1.736  -0.0064  -2.234  1.45
1.5   -2.634  -0.0073   -2.16   1.5
2     -3.328   -0.008  -2.107  1.55
3     -4.511  -0.0089  -2.033  1.65
4      -5.35  -0.0096   -1.98  1.65
5     -6.025  -0.0101  -1.939  1.65
""")
USGS_SOIL = Coefficients.parse("""
T         c1       c2      c3    c4
0          0        0  -2.329  1.45
0.1    2.516  -0.0019  -2.697  1.45
0.2    1.549  -0.0019  -2.464  1.45
0.3    0.793   -0.002  -2.327  1.45
0.4    0.144   -0.002   -2.23  1.45
0.5   -0.438  -0.0035   -2.14  1.45
0.75  -1.704  -0.0048   -1.95  1.45
1      -2.87  -0.0066  -1.785  1.45
1.5   -5.101  -0.0114   -1.47   1.5
2     -6.433  -0.0164   -1.29  1.55
3     -6.672  -0.0221  -1.347  1.65
4     -7.618  -0.0235  -1.272  1.65
5     -8.352  -0.0246  -1.214  1.65
""")
# In m/s; the paper has no boundary. The USGS's is moved just enough for a 1,700 ft/s outcrop to be rock.
ROCK_ABOVE, USGS_ROCK_ABOVE = 518.0, 520.0


def _rock(c: Coefficients, m: Floats, rrup: Floats, depth: Floats, slab: bool) -> Floats:
    path = c.c3 * np.log(rrup + 1.7818 * np.exp(0.554 * m))
    return 0.2418 + 1.414 * m + 0.00607 * depth + 0.3846 * slab + c.c1 + c.c2 * (10 - m) ** 3 + path


def _soil(c: Coefficients, m: Floats, rrup: Floats, depth: Floats, slab: bool) -> Floats:
    path = c.c3 * np.log(rrup + 1.097 * np.exp(0.617 * m))
    return -0.6687 + 1.438 * m + 0.00648 * depth + 0.3643 * slab + c.c1 + c.c2 * (10 - m) ** 3 + path


def _sigma(c: Coefficients, q: Inputs) -> Floats:
    return c.c4 - 0.1 * np.minimum(q.m, 8)


def _published(c: Coefficients, q: Inputs, *, slab: bool) -> Estimate:
    return (_rock if q.vs30 > ROCK_ABOVE else _soil)(c, q.m, q.rrup, q.depth, slab), _sigma(c, q)


def _usgs(c: Coefficients, q: Inputs, *, slab: bool) -> Estimate:
    quake = np.minimum(q.m, 8) if slab else q.m, q.rrup, q.ztor, slab
    median, reference = (_rock, 760) if q.vs30 > USGS_ROCK_ABOVE else (_soil, 300)
    site = partial(
        boore_atkinson_2008.site_term, boore_atkinson_2008.TABLE.at(c.T), ln_rock_pga=_rock(USGS_ROCK.pga, *quake)
    )
    return median(c, *quake) + site(q.vs30) - site(reference), _sigma(c, q)


def _model(*, slab: bool, usgs: bool) -> Gmpe:
    rock, soil = (USGS_ROCK, USGS_SOIL) if usgs else (ROCK, SOIL)
    return Gmpe(
        label=f"Youngs 1997, {'slab' if slab else 'interface'}{' (USGS form)' * usgs}",
        table=lambda vs30: rock if vs30 > (USGS_ROCK_ABOVE if usgs else ROCK_ABOVE) else soil,
        equation=partial(_usgs if usgs else _published, slab=slab),
        magnitudes=(5, 8.2),
        farthest=500,
    )


INTERFACE, SLAB = _model(slab=False, usgs=False), _model(slab=True, usgs=False)
USGS_INTERFACE, USGS_SLAB = _model(slab=False, usgs=True), _model(slab=True, usgs=True)
