"""An upright cylindrical tank, anchored to rigid ground, as one impulsive mode and its sloshing modes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

import numpy as np

from seislib._arguments import Floats, choice, damping_ratio, frozen, instance, number
from seislib.errors import InputError
from seislib.records import Record
from seislib.records.processing import subdivide
from seislib.spectra import response_history
from seislib.units import G

MAX_SLOSHING_MODES = 20
LOOKUPS = ("interpolate", "nearest")
_POINTS_A_CYCLE = 40  # which miss a peak by 0.3 % at most
# Malhotra, Wenk and Wieland (2000), as in Eurocode 8 part 4. A prime takes in the pressure on the base.
TABLE = np.array(
    [
        # H/R  Ci    Cc    mi/m   mc/m   hi/H   hc/H   hi'/H  hc'/H
        [0.3, 9.28, 2.09, 0.176, 0.824, 0.400, 0.521, 2.640, 3.414],
        [0.5, 7.74, 1.74, 0.300, 0.700, 0.400, 0.543, 1.460, 1.517],
        [0.7, 6.97, 1.60, 0.414, 0.586, 0.401, 0.571, 1.009, 1.011],
        [1.0, 6.36, 1.52, 0.548, 0.452, 0.419, 0.616, 0.721, 0.785],
        [1.5, 6.06, 1.48, 0.686, 0.314, 0.439, 0.690, 0.555, 0.734],
        [2.0, 6.21, 1.48, 0.763, 0.237, 0.448, 0.751, 0.500, 0.764],
        [2.5, 6.56, 1.48, 0.810, 0.190, 0.452, 0.794, 0.480, 0.796],
        [3.0, 7.03, 1.48, 0.842, 0.158, 0.453, 0.825, 0.472, 0.825],
    ]
)
Value = TypeVar("Value", float, Floats)


@dataclass(frozen=True, kw_only=True)
class TankMode:
    """A part of the liquid: its `period` in s, `mass` in kg, and the `height` of its push on the wall in m.

    `height_with_base`, in m, takes in its pressure on the floor. For an acceleration of 1 m/s², `pressure` is that at
    the foot of the wall, in Pa, and `wave` is the surface's rise at the wall, in m.
    """

    period: float
    mass: float
    height: float
    height_with_base: float
    pressure: float
    wave: float


@dataclass(frozen=True, kw_only=True, eq=False)
class TankActions(Generic[Value]):
    """`base_shear` in N; `moment` just above the floor and `foundation_moment` below it, in N·m; `wave_height` in m.

    The stresses, in Pa, are the largest membrane ones at the foot of the wall. `hoop_stress` includes the liquid at
    rest, and `axial_stress`, a compression, the weight of wall and roof.
    """

    base_shear: Value
    moment: Value
    foundation_moment: Value
    wave_height: Value
    hoop_stress: Value
    axial_stress: Value
    shear_stress: Value


@dataclass(frozen=True, kw_only=True, eq=False)
class TankResponse:
    """`history` is by `time`, in s; its forces and wave have signs. `peaks` are the largest sizes."""

    time: Floats
    history: TankActions[Floats]
    peaks: TankActions[float]


@cache
def _roots() -> Floats:
    """Of the derivative of the Bessel function J1."""
    from scipy.special import jnp_zeros

    return frozen(jnp_zeros(1, 200))


@dataclass(frozen=True, kw_only=True)
class Tank:
    """Lengths are in m, masses in kg, `modulus` (the wall's) in Pa and `density` (the liquid's) in kg/m³.

    `thickness` is the wall's equivalent uniform one, which sets the impulsive period. `foot_thickness` is that of its
    lowest course, for the stresses, if it differs. `wall_centroid` and `roof_centroid` are heights above the floor.
    `lookup` takes Eurocode 8's table between its rows ("interpolate") or at the "nearest" one.
    """

    radius: float
    liquid_height: float
    thickness: float
    modulus: float
    wall_mass: float
    wall_centroid: float
    density: float = 1000.0
    foot_thickness: float | None = None
    roof_mass: float = 0.0
    roof_centroid: float = 0.0
    lookup: str = "interpolate"

    def __post_init__(self) -> None:
        for name in ("radius", "liquid_height", "wall_centroid"):
            number(name, getattr(self, name), 0.05, 200, "m")
        for name in ("thickness", "foot_thickness")[: 1 + (self.foot_thickness is not None)]:
            number(name, getattr(self, name), 1e-4, self.radius / 5, "m")
        number("modulus", self.modulus, 1e8, 1e12, "Pa")
        number("density", self.density, 50, 20_000, "kg/m³")
        for name in ("wall_mass", "roof_mass"):
            number(name, getattr(self, name), 0, 1e10, "kg")
        number("roof_centroid", self.roof_centroid, self.liquid_height if self.roof_mass else 0, 200, "m")
        choice("lookup", self.lookup, LOOKUPS)
        if not TABLE[0, 0] <= round(ratio := self.liquid_height / self.radius, 9) <= TABLE[-1, 0]:
            raise InputError(f"liquid_height: is {ratio:.3g} times the radius, and Eurocode 8's table covers 0.3 to 3.")

    @property
    def liquid_mass(self) -> float:
        """kg."""
        return self.density * math.pi * self.radius**2 * self.liquid_height

    @property
    def _row(self) -> list[float]:
        ratio = self.liquid_height / self.radius
        if self.lookup == "nearest":
            ratio = TABLE[np.abs(TABLE[:, 0] - ratio).argmin(), 0]
        return [float(np.interp(ratio, TABLE[:, 0], column)) for column in TABLE.T[1:]]

    @property
    def _convective_pressures(self) -> Floats:
        """Of every sloshing mode. The impulsive pressure is what they leave of a rigid body's."""
        decay = np.exp(-_roots() * self.liquid_height / self.radius)
        return self.density * self.radius * 4 * decay / ((_roots() ** 2 - 1) * (1 + decay**2))

    @property
    def impulsive(self) -> TankMode:
        """The liquid that moves with the wall, from Eurocode 8's table. Its pressure is that on a rigid wall."""
        ci, _, share, _, height, _, with_base, _ = self._row
        return TankMode(
            period=ci * self.liquid_height * math.sqrt(self.density * self.radius / (self.thickness * self.modulus)),
            mass=share * self.liquid_mass,
            height=height * self.liquid_height,
            height_with_base=with_base * self.liquid_height,
            pressure=self.density * self.radius - float(self._convective_pressures.sum()),
            wave=0.0,
        )

    @property
    def convective(self) -> TankMode:
        """All the sloshing liquid as one mode, from Eurocode 8's table. Its wave is the first mode's."""
        _, cc, _, share, _, height, _, with_base = self._row
        return TankMode(
            period=cc * math.sqrt(self.radius),
            mass=share * self.liquid_mass,
            height=height * self.liquid_height,
            height_with_base=with_base * self.liquid_height,
            pressure=float(self._convective_pressures.sum()),
            wave=self.sloshing(1)[0].wave,
        )

    def sloshing(self, count: int = 3) -> list[TankMode]:
        """The first sloshing modes, from potential flow in a rigid tank."""
        modes, count = [], choice("count", count, range(1, MAX_SLOSHING_MODES + 1))
        for root, pressure in zip(_roots()[:count].tolist(), self._convective_pressures.tolist(), strict=False):
            x = root * self.liquid_height / self.radius
            height = 1 - math.tanh(x / 2) / x
            modes.append(
                TankMode(
                    period=2 * math.pi / math.sqrt(G * root / self.radius * math.tanh(x)),
                    mass=self.liquid_mass * 2 * math.tanh(x) / (x * (root**2 - 1)),
                    height=self.liquid_height * height,
                    height_with_base=self.liquid_height * (height + 1 / (x * math.sinh(x))),
                    pressure=pressure,
                    wave=2 * self.radius / (G * (root**2 - 1)),
                )
            )
        return modes

    def response_history(
        self,
        record: Record,
        *,
        impulsive_damping: float = 0.02,
        sloshing_damping: float | Sequence[float] = 0.005,
        sloshing_modes: int = 3,
        extra_time: float = 0.0,
    ) -> TankResponse:
        """The linear response to one horizontal component, with `extra_time` (s) after it for the waves to go on.

        Dampings are fractions of critical. `sloshing_damping` is for all the sloshing modes, or a list with one each.
        """
        modes = [
            self.impulsive,
            *self.sloshing(choice("sloshing_modes", sloshing_modes, range(1, MAX_SLOSHING_MODES + 1))),
        ]
        listed: Any = sloshing_damping if np.ndim(sloshing_damping) else [sloshing_damping] * sloshing_modes
        if len(listed) != sloshing_modes:
            raise InputError(f"sloshing_damping: has {len(listed)} values for {sloshing_modes} modes.")
        dampings = [damping_ratio(impulsive_damping, "impulsive_damping")]
        dampings += [damping_ratio(one, "sloshing_damping") for one in listed]
        step = max(modes[0].period / _POINTS_A_CYCLE, instance("record", record, Record).dt / 40)
        fine = subdivide(record, longest_step=step)
        sums: Any = 0
        for index, (mode, damping) in enumerate(zip(modes, dampings, strict=True)):
            motion = response_history(fine, period=mode.period, damping=damping, extra_time=extra_time)
            pseudo = -((2 * np.pi / mode.period) ** 2) * motion.displacement
            sums = sums + np.outer(effects(self, mode, with_shell=index == 0), pseudo)
        history = actions_of(self, sums)
        peaks = {name: float(np.abs(frozen(values)).max()) for name, values in vars(history).items()}
        return TankResponse(time=motion.time, history=history, peaks=TankActions(**peaks))


def effects(tank: Tank, mode: TankMode, *, with_shell: bool = False) -> Floats:
    """Base shear, both moments, wave and pressure for 1 m/s² of a mode, which may carry the wall and roof."""
    mass = (tank.wall_mass + tank.roof_mass) * with_shell
    moment = (tank.wall_mass * tank.wall_centroid + tank.roof_mass * tank.roof_centroid) * with_shell
    moments = (mode.mass * height + moment for height in (mode.height, mode.height_with_base))
    return np.array([mode.mass + mass, *moments, mode.wave, mode.pressure])


def actions_of(tank: Tank, combined: Any) -> TankActions[Any]:
    """With the stresses that these `effects` cause in a thin tube."""
    shear, moment, foundation_moment, wave, pressure = combined
    radius, thickness = tank.radius, tank.foot_thickness or tank.thickness
    area = 2 * math.pi * radius * thickness
    return TankActions(
        base_shear=shear,
        moment=moment,
        foundation_moment=foundation_moment,
        wave_height=wave,
        hoop_stress=(tank.density * G * tank.liquid_height + abs(pressure)) * radius / thickness,
        axial_stress=((tank.wall_mass + tank.roof_mass) * G + 2 * abs(moment) / radius) / area,
        shear_stress=2 * abs(shear) / area,
    )
