"""What the ground-motion models share. They work in their papers' units: km, g and natural logarithms."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seislib._arguments import Floats
from seislib._lazy import lazy

Estimate = tuple[Floats, Floats]  # ln median in g, and its standard deviation; they broadcast to [period, earthquake]

LN_GAL_TO_G = -math.log(980.665)
_GROUND_PERIOD = 0.01 * (1 - 1e-9)  # s; where the PGA stands when periods are interpolated


@dataclass(frozen=True, eq=False)
class Inputs:
    """Earthquakes, one an element, at one site. Lengths are in km, except Z1.0, which every paper has in m."""

    m: Floats
    rrup: Floats
    rjb: Floats
    rx: Floats
    ztor: Floats
    width: Floats
    dip: Floats  # degrees
    reverse: Floats  # 1 or 0
    normal: Floats
    vs30: float
    vs30_measured: bool
    z1_m: float
    z2p5: float

    @lazy
    def cos_dip(self) -> Floats:
        return np.cos(np.radians(self.dip))

    @lazy
    def depth(self) -> Floats:
        """Of the hypocentre, which is put at the middle of the rupture."""
        return self.ztor + self.width * np.sin(np.radians(self.dip)) / 2


class Coefficients:
    """A table by period, with one attribute a column. It is written as blocks of columns that share the periods."""

    def __init__(self, columns: dict[str, Any]) -> None:
        self.__dict__.update(columns)

    def __getattr__(self, name: str) -> Floats:
        raise AttributeError(name)  # here so that a type checker knows the columns for arrays

    @classmethod
    def parse(cls, text: str) -> "Coefficients":
        """`T` is the period in s, and 0 for the PGA."""
        columns: dict[str, Floats] = {}
        for block in text.strip().split("\n\n"):
            names, *rows = (line.split() for line in block.splitlines())
            columns |= dict(zip(names, np.array(rows, dtype=float).T, strict=True))
        return cls(columns)

    def rows(self, index: Any) -> "Coefficients":
        return Coefficients({name: column[index] for name, column in vars(self).items()})

    @property
    def pga(self) -> "Coefficients":
        return self.rows(0)

    def at(self, periods: Floats) -> "Coefficients":
        """The coefficients themselves interpolated, to periods of any shape."""
        known, wanted = ln_period(self.T), ln_period(periods)
        return Coefficients({name: np.interp(wanted, known, column) for name, column in vars(self).items()})


def ln_period(periods: Floats) -> Floats:
    return np.log(np.maximum(periods, _GROUND_PERIOD))


def corner_period(m: Floats) -> Floats:
    """Where a spectrum turns to constant displacement, in s (Abrahamson and Silva 2008)."""
    return 10 ** (-1.25 + 0.3 * m)


def nonlinear_slope(scale: Floats, rock_pga: Floats, softness: Floats) -> Floats:
    """The site term's derivative by ln rock PGA in AS08 and CB08. `softness` is 1 where the site is linear."""
    return scale * rock_pga * (1 / (rock_pga + 1.88 * softness) - 1 / (rock_pga + 1.88))


@dataclass(frozen=True, kw_only=True, eq=False)
class Gmpe:
    """An equation, its table for a Vs30, and the range that its authors give it."""

    label: str
    table: Callable[[float], Coefficients]
    equation: Callable[[Coefficients, Inputs], Estimate]
    magnitudes: tuple[float, float]
    farthest: float  # km
    vs30_range: tuple[float, float] = (0, math.inf)

    def longest_period(self, vs30: float) -> float:
        return float(self.table(vs30).T[-1])

    def covers(self, quakes: Inputs) -> Any:
        """Whether each earthquake is within the range of magnitude and distance."""
        return (self.magnitudes[0] <= quakes.m) & (quakes.m <= self.magnitudes[1]) & (quakes.rjb <= self.farthest)

    def estimate(self, periods: Floats, quakes: Inputs) -> Estimate:
        """As [period, earthquake], linear in ln T between the table's periods.

        Past the last one the spectrum keeps its velocity up to the corner period and its displacement beyond.
        """
        table = self.table(quakes.vs30)
        position = np.interp(ln_period(periods), ln_period(table.T), np.arange(table.T.size))
        lower, upper = np.floor(position).astype(int), np.ceil(position).astype(int)
        needed = np.union1d(lower, upper)
        found = self.equation(table.rows(needed[:, np.newaxis]), quakes)
        between = np.flatnonzero(upper > lower)
        share = (position - lower)[between, np.newaxis]

        def interpolated(values: Floats) -> Floats:
            values = np.broadcast_to(values, (needed.size, quakes.m.size))
            result = values[np.searchsorted(needed, lower)]
            result[between] += share * (values[np.searchsorted(needed, upper[between])] - result[between])
            return result

        ln_median, sigma = map(interpolated, found)
        if (beyond := periods > table.T[-1]).any():
            long, corner = periods[beyond, np.newaxis], np.maximum(corner_period(quakes.m), table.T[-1])
            ln_median[beyond] -= np.log(long / table.T[-1] * np.maximum(long / corner, 1))
        return ln_median, sigma
