"""One component of ground acceleration."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, frozen, number, series
from seislib.errors import InputError
from seislib.units import acceleration_scale

MAX_SAMPLES = 20_000_000
SHORTEST_STEP, LONGEST_STEP = 1e-6, 10.0  # s
_LARGEST_ACCELERATION = 1e15  # m/s²; far beyond any motion, and far from overflow


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Record:
    """Evenly sampled ground acceleration, starting at t = 0.

    `acceleration` is given in `units` (g, g/10, m/s2, cm/s2, gal, ...) and kept in m/s². `dt` is in s.
    """

    acceleration: Floats
    dt: float
    name: str

    def __init__(self, acceleration: ArrayLike, dt: float, *, units: str | None = None, name: str = "") -> None:
        if units is None:
            raise InputError("units: a record needs its unit, such as units='g' or units='m/s2'.")
        samples = series("acceleration", acceleration, longest=MAX_SAMPLES)
        if samples.size < 2:
            raise InputError("acceleration: a record needs at least 2 samples, and this has 1.")
        scale = acceleration_scale(units)
        if np.abs(samples).max() > _LARGEST_ACCELERATION / scale:
            index = int(np.abs(samples).argmax())
            raise InputError(f"acceleration: {samples[index]:g} at index {index} is too large to be a motion.")
        object.__setattr__(self, "acceleration", frozen(samples * scale))
        object.__setattr__(self, "dt", number("dt", dt, SHORTEST_STEP, LONGEST_STEP, "s"))
        object.__setattr__(self, "name", str(name))

    @property
    def pga(self) -> float:
        """Peak ground acceleration, m/s²."""
        return float(np.abs(self.acceleration).max())

    @property
    def time(self) -> Floats:
        """The time of each sample, s."""
        return np.arange(self.acceleration.size, dtype=np.float64) * self.dt

    @property
    def duration(self) -> float:
        """From the first sample to the last, s."""
        return (self.acceleration.size - 1) * self.dt

    def __repr__(self) -> str:
        return f"Record({self.name!r}, {self.acceleration.size} samples, dt={self.dt:g} s, pga={self.pga:.4g} m/s²)"
