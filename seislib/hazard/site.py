"""A place, and the ground there."""

from dataclasses import dataclass

from seislib._arguments import flag, number
from seislib.errors import InputError
from seislib.hazard._geodesy import coordinates
from seislib.units import FOOT

VS30_RANGE = (100.0, 2000.0)  # m/s


def checked_vs30(value: float, name: str = "vs30") -> float:
    """A Vs30 in m/s that ground-motion models can take."""
    vs30, (low, high) = number(name, value), VS30_RANGE
    if low <= vs30 <= high:
        return vs30
    hint = ""
    if low <= vs30 * FOOT <= high:
        hint = f" If feet were taken for metres, {vs30:g} ft/s is {vs30 * FOOT:.0f} m/s."
    elif low <= vs30 / FOOT <= high:
        hint = f" If metres were taken for feet, it is {vs30 / FOOT:.0f} m/s."
    raise InputError(f"{name}: {vs30:.4g} m/s is outside {low:g} to {high:g} m/s.{hint}")


@dataclass(frozen=True, kw_only=True)
class Site:
    """`lon` and `lat` are in degrees, east and north positive. `vs30` is in m/s.

    `z1` and `z2p5` are the depths, in m, at which the shear-wave velocity reaches 1 and 2.5 km/s. If left out,
    the settings of the calculation supply them. A measured Vs30 has less scatter in AS08 and CY08.
    """

    lon: float
    lat: float
    vs30: float
    z1: float | None = None
    z2p5: float | None = None
    vs30_measured: bool = False

    def __post_init__(self) -> None:
        values: dict[str, object] = dict(zip(("lon", "lat"), coordinates(self.lon, self.lat), strict=True))
        values |= {"vs30": checked_vs30(self.vs30), "vs30_measured": flag("vs30_measured", self.vs30_measured)}
        for name, deepest in (("z1", 3000), ("z2p5", 10_000)):
            if (depth := getattr(self, name)) is not None:
                if number(name, depth, 0) > deepest:
                    raise InputError(f"{name}: {depth:g} m is deeper than {deepest} m. Were feet taken for metres?")
                values[name] = float(depth)
        for name, value in values.items():
            object.__setattr__(self, name, value)
        if self.z2p5 is not None and 0 < self.z2p5 < 10:
            raise InputError(f"z2p5: {self.z2p5:g} m looks like a depth in km; that is {1000 * self.z2p5:g} m.")
        if self.z1 is not None and self.z2p5 is not None and self.z1 > self.z2p5:
            raise InputError(f"z1: {self.z1:g} m is deeper than z2p5, {self.z2p5:g} m. Check both units.")
