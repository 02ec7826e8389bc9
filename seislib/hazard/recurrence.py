"""How often a source has earthquakes of each magnitude."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seislib._arguments import Floats, flag, frozen, number, series
from seislib.errors import InputError

_MOST_BINS = 10_000
_BIN = 0.1  # magnitude units


def seismic_moment(magnitude: Floats | float) -> Floats:
    """In N m."""
    return 10 ** (1.5 * np.asarray(magnitude) + 9.05)


@dataclass(frozen=True, init=False, eq=False)
class Recurrence:
    """Moment magnitudes and their rates, in events a year. Add two to combine them, and multiply by a weight.

    On a fault, a `floating` earthquake breaks a part whose size follows from its magnitude, anywhere on the
    fault; the others break it all. `characteristic` is the magnitude for a deterministic analysis, if there is one.
    """

    magnitudes: Floats
    rates: Floats
    floating: NDArray[np.bool_]
    characteristic: float | None

    def __init__(
        self,
        magnitudes: ArrayLike,
        rates: ArrayLike,
        *,
        floating: ArrayLike = False,
        characteristic: float | None = None,
    ) -> None:
        sizes, often = series("magnitudes", magnitudes, longest=_MOST_BINS), series("rates", rates, longest=_MOST_BINS)
        floats = np.array(floating)
        if sizes.size != often.size:
            raise InputError(f"rates: has {often.size} values for {sizes.size} magnitudes.")
        if floats.dtype != bool or floats.shape not in ((), sizes.shape):
            raise InputError("floating: expected True or False, or one of them for each magnitude.")
        number("magnitudes", sizes.min(), 4, 9.6), number("magnitudes", sizes.max(), 4, 9.6)
        number("rates", often.min(), 0)
        if characteristic is not None:
            characteristic = number("characteristic", characteristic, 4, 9.6)
        vars(self).update(
            magnitudes=sizes, rates=often, floating=np.broadcast_to(floats, sizes.shape), characteristic=characteristic
        )

    @property
    def moment_rate(self) -> float:
        """In N m a year."""
        return float((self.rates * seismic_moment(self.magnitudes)).sum())

    def __add__(self, other: "Recurrence") -> "Recurrence":
        if not isinstance(other, Recurrence):
            return NotImplemented
        return Recurrence(
            np.concatenate((self.magnitudes, other.magnitudes)),
            np.concatenate((self.rates, other.rates)),
            floating=np.concatenate((self.floating, other.floating)),
            characteristic=max(filter(None, (self.characteristic, other.characteristic)), default=None),
        )

    def __mul__(self, weight: float) -> "Recurrence":
        rates = frozen(self.rates * number("weight", weight, 0))
        return Recurrence(self.magnitudes, rates, floating=self.floating, characteristic=self.characteristic)

    __rmul__ = __mul__


def bell(magnitude: float, sigma: float, count: int = 11) -> tuple[Floats, Floats]:
    """Magnitudes over two standard deviations each way, and their shares of one event."""
    z = np.linspace(-2, 2, count)
    shares = np.exp(-z * z / 2)
    return magnitude + sigma * z, shares / shares.sum()


def characteristic_recurrence(
    magnitude: float, *, moment_rate: float, sigma: float = 0.12, floating: bool = False
) -> Recurrence:
    """Earthquakes spread by `sigma` about one magnitude, which release `moment_rate` in N m a year."""
    magnitude, sigma = number("magnitude", magnitude, 4, 9.6), number("sigma", sigma, 0, 0.5)
    magnitudes, shares = bell(magnitude, sigma) if sigma else (np.array([magnitude]), np.ones(1))
    shape = Recurrence(magnitudes, shares, floating=flag("floating", floating), characteristic=magnitude)
    return shape * (number("moment_rate", moment_rate, 0) / shape.moment_rate)


def gutenberg_richter(
    smallest: float, largest: float, *, b: float, rate: float | None = None, moment_rate: float | None = None
) -> Recurrence:
    """Floating earthquakes between two magnitudes, in bins of about 0.1.

    Give their whole `rate`, in events a year, or the `moment_rate` that they release, in N m a year.
    """
    smallest, largest = number("smallest", smallest, 4, 9.6), number("largest", largest, 4, 9.6)
    if largest <= smallest:
        raise InputError(f"largest: {largest:g} must be above the smallest magnitude, {smallest:g}.")
    edges = np.linspace(smallest, largest, max(1, math.ceil((largest - smallest) / _BIN - 1e-9)) + 1)
    magnitudes = (edges[:-1] + edges[1:]) / 2
    shares = 10 ** (-number("b", b, 0, 3) * (magnitudes - smallest))
    shape = Recurrence(magnitudes, shares / shares.sum(), floating=True)
    if (rate is None) == (moment_rate is None):
        raise InputError("give one of rate and moment_rate.")
    if moment_rate is None:
        return shape * number("rate", rate, 0)
    return shape * (number("moment_rate", moment_rate, 0) / shape.moment_rate)
