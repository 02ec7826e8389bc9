"""Published curves, as others have read them off the authors' graphs."""

from functools import cache

import numpy as np

from seislib._arguments import Floats, choice, number
from seislib.site.curves import Curves
from seislib.units import FOOT


def _columns(text: str) -> dict[str, Floats]:
    """Strain, and columns of damping, which start with D, are written in percent."""
    names, *rows = (line.split() for line in text.strip().splitlines())
    columns = zip(names, np.array(rows, float).T, strict=True)
    return {name: column if name.startswith("G") else column / 100 for name, column in columns}


# By plasticity index.
_VUCETIC_DOBRY = _columns("""
strain      G0   G15   G30   G50  G100  G200    D0   D15   D30   D50  D100  D200
0.0001       1     1     1     1     1     1     1     1     1     1     1     1
0.000316     1     1     1     1     1     1     1     1     1     1     1     1
0.001     0.96  0.99     1     1     1     1     1     1     1     1     1     1
0.00316   0.88  0.94  0.98     1     1     1     3   2.6   2.1   1.8   1.5   1.3
0.01       0.7  0.81   0.9  0.95  0.98     1   5.4   4.5   3.8   2.9     2   1.6
0.0316    0.47  0.64  0.75  0.84  0.92  0.96   9.8   7.5   5.9   4.3   2.9   2.1
0.1       0.26  0.41  0.53  0.67  0.81  0.89    15  11.6   8.8   6.2   4.1     3
0.316     0.11  0.22  0.35  0.47  0.63  0.75  20.3    16  12.5   9.5   6.5   4.8
1         0.03   0.1  0.17  0.25  0.37  0.53    24    20  16.9  13.5   9.8   8.1
""")
_EPRI_BY_INDEX = _columns("""
strain       G10    G30    G50    G70     D10     D30     D50     D70
0.0001         1      1      1      1       1   1.428   1.928     2.5
0.0001778      1      1      1      1   0.991    1.42    1.92   2.491
0.0003162  0.998      1      1      1   1.054   1.423   1.911   2.411
0.0005623  0.993      1      1      1   1.122   1.513   1.973   2.402
0.001      0.977  0.997      1      1   1.337     1.6   1.965   2.393
0.001778   0.951   0.99      1      1   1.639   1.743   2.037   2.411
0.003162   0.905  0.968  0.996      1    2.04   2.026   2.142   2.446
0.005623   0.839  0.931  0.981      1    2.89    2.48   2.348   2.545
0.01       0.746  0.872  0.951  0.996   3.981   3.095   2.773   2.662
0.01778    0.626  0.784  0.897  0.976   5.585   4.113   3.346   2.937
0.03162    0.495  0.671  0.821  0.937   7.733   5.643    4.33   3.365
0.05623    0.364  0.543  0.714  0.877  10.388   7.744   5.778   4.119
0.1        0.244  0.409  0.585  0.785  13.339  10.295   7.759   5.279
0.1778     0.158  0.288  0.451  0.671  16.412  13.199  10.214   6.966
0.3162     0.092  0.188   0.33  0.536  19.099  16.085  12.931   9.111
0.5623     0.052  0.117  0.224  0.408  20.336  18.394  15.617  11.421
1          0.032  0.074  0.153  0.299  19.936  18.956  17.429  13.704
""")
# By the depth, in ft, at which each range ends.
_EPRI_BY_DEPTH = _columns("""
strain       G20    G50   G120   G250   G500  G1000     D20     D50    D120    D250    D500   D1000
0.0001         1      1      1      1      1      1   1.429   1.142       1   0.857   0.786   0.492
0.0001778      1      1      1      1      1      1   1.476   1.196   0.982   0.839   0.792   0.554
0.0003162      1      1      1      1      1      1   1.536    1.25   0.978   0.821   0.799   0.607
0.0005623  0.998  0.999  0.999  0.999  0.999      1   1.602   1.304   1.122    0.88   0.811   0.589
0.001      0.986  0.993  0.998  0.999  0.999      1   1.879   1.469   1.165   1.006   0.867   0.643
0.001778    0.96  0.979  0.988  0.994  0.999      1   2.193    1.67   1.371   1.125    0.95   0.696
0.003162    0.92  0.952   0.97  0.979  0.986  0.995   2.819   2.074    1.61   1.341   1.081   0.772
0.005623   0.851  0.903  0.934  0.954  0.968  0.982   3.724   2.658   2.046   1.629   1.344   0.983
0.01       0.759   0.83  0.878  0.909  0.934   0.96   5.066   3.622    2.83   2.198   1.774   1.234
0.01778    0.642  0.733  0.797   0.84  0.879  0.915    6.94   5.066   3.901   3.131   2.515   1.735
0.03162    0.515  0.617  0.691  0.747  0.799   0.85   9.346   7.069   5.493    4.46    3.52   2.562
0.05623    0.392  0.488  0.567  0.631  0.696  0.765  12.201   9.569   7.662   6.281   5.077   3.696
0.1        0.278  0.366  0.444  0.507  0.575   0.66  15.443    12.5  10.381   8.686   7.206   5.408
0.1778     0.189  0.258  0.328  0.384  0.449  0.532  18.703  15.688  13.383  11.573   9.853   7.617
0.3162     0.121  0.173  0.225  0.274  0.332   0.41  21.704  19.004  16.643   14.77  12.839  10.428
0.5623     0.073  0.108  0.145  0.182   0.23  0.297  24.541  22.022  19.766  17.879  15.972  13.524
1          0.043  0.066  0.092  0.118  0.148    0.2  27.217  24.699   22.58  20.906  19.072  16.459
""")
_SEED_IDRISS = _columns("""
strain    Gmean  Gupper  Dmean  Dlower
0.0001        1       1   0.57     0.5
0.000316   0.99       1   0.86     0.6
0.001      0.96    0.99    1.7     0.8
0.00316    0.88    0.94    3.1     1.4
0.01       0.74    0.84    5.5     2.8
0.0316     0.52    0.65    9.5     5.3
0.1        0.29    0.36   15.5      10
0.316      0.15    0.19   21.1    15.8
1          0.06    0.08   24.6    21.5
""")
_IDRISS_SUN = _columns("""
strain  Gclay  Gsand  Dsand
0.0001      1      1   0.24
0.0003      1      1   0.42
0.001       1   0.99    0.8
0.003   0.981   0.96    1.4
0.01    0.941   0.85    2.8
0.03    0.847   0.64    5.1
0.1     0.656   0.37    9.8
0.3     0.438   0.18   15.5
1       0.238   0.08     21
3       0.144   0.05     25
10       0.11  0.035     28
""")
_IDRISS_SUN_CLAY_DAMPING = _columns("""
strain     D
0.0001  0.24
0.0003  0.42
0.001    0.8
0.003    1.4
0.01     2.8
0.03     5.1
0.1      9.8
0.3     15.5
1         21
3.16      25
10        28
""")
_IDRISS_SUN_ROCK = _columns("""
strain       G
0.0001       1
0.0003       1
0.001   0.9875
0.003   0.9525
0.01       0.9
0.03      0.81
0.1      0.725
1         0.55
""")
_IDRISS_SUN_ROCK_DAMPING = _columns("""
strain    D
0.0001  0.4
0.001   0.8
0.01    1.5
0.1       3
1       4.6
""")

# The table and column of the modulus, then of the damping.
_NAMED = {
    "seed_idriss_mean": (_SEED_IDRISS, "Gmean", _SEED_IDRISS, "Dmean"),
    "seed_idriss_upper": (_SEED_IDRISS, "Gupper", _SEED_IDRISS, "Dlower"),
    "idriss_sun_clay": (_IDRISS_SUN, "Gclay", _IDRISS_SUN_CLAY_DAMPING, "D"),
    "idriss_sun_sand": (_IDRISS_SUN, "Gsand", _IDRISS_SUN, "Dsand"),
    "idriss_sun_rock": (_IDRISS_SUN_ROCK, "G", _IDRISS_SUN_ROCK_DAMPING, "D"),
}
NAMED_CURVES = tuple(_NAMED)


def named_curves(name: str) -> Curves:
    """Seed and Idriss (1970) for sand, as seed_idriss_mean or seed_idriss_upper (with the lower damping).

    Or those of the SHAKE91 manual: idriss_sun_clay, idriss_sun_sand and idriss_sun_rock.
    """
    return _named(choice("curves", name, _NAMED))


@cache
def _named(name: str) -> Curves:
    moduli, modulus, dampings, damping = _NAMED[name]
    label = name.replace("seed_idriss_", "Seed-Idriss sand, ").replace("idriss_sun_", "Idriss-Sun ")
    return Curves(moduli["strain"], moduli[modulus], dampings[damping], damping_strains=dampings["strain"], name=label)


def _by_index(table: dict[str, Floats], label: str, plasticity_index: float) -> Curves:
    known = [int(name[1:]) for name in table if name.startswith("G")]
    index = number("plasticity_index", plasticity_index, known[0], known[-1])
    shares = [np.interp(index, known, unit) for unit in np.eye(len(known))]
    modulus, damping = (
        sum(share * table[f"{kind}{at}"] for share, at in zip(shares, known, strict=True)) for kind in "GD"
    )
    return Curves(table["strain"], modulus, damping, name=f"{label}, PI {index:g}")


def vucetic_dobry(plasticity_index: float) -> Curves:
    """Vucetic and Dobry (1991), interpolated in the plasticity index, from 0 to 200 percent."""
    return _by_index(_VUCETIC_DOBRY, "Vucetic-Dobry", plasticity_index)


def epri_by_index(plasticity_index: float) -> Curves:
    """EPRI (1993) for clay, interpolated in the plasticity index, from 10 to 70 percent."""
    return _by_index(_EPRI_BY_INDEX, "EPRI", plasticity_index)


def epri_by_depth(depth: float) -> Curves:
    """EPRI (1993) for cohesionless soil, at a depth in m of up to 1,000 ft."""
    feet = number("depth", depth, 0, 1000 * FOOT, "m") / FOOT
    end = next(end for end in (20, 50, 120, 250, 500, 1000) if feet <= end + 1e-9)
    return Curves(
        _EPRI_BY_DEPTH["strain"], _EPRI_BY_DEPTH[f"G{end}"], _EPRI_BY_DEPTH[f"D{end}"], name=f"EPRI, to {end} ft"
    )
