"""Isolation layers. Each stands for all of a building's bearings together."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

from seislib._arguments import damping_ratio, number
from seislib.errors import InputError
from seislib.structures._integrator import BOUC_WEN, PLASTIC, Law
from seislib.units import G

_STIFFNESS = (1e-6, 1e15, "N/m")
_YIELD = (1e-6, 1.0, "m")


def _circular_frequency(period: float) -> float:
    return 2 * math.pi / number("period", period, 0.05, 100, "s")


def _factor(name: str, value: float) -> float:
    return number(name, value, 0.1, 10)


class Isolator(ABC):
    """What all isolators offer. `mass` is always the whole mass that the layer carries, in kg."""

    @abstractmethod
    def _law(self, mass: float) -> Law: ...

    @abstractmethod
    def bounded(self, *, strength: float = 1.0, stiffness: float = 1.0) -> Self:
        """The same isolator with its properties multiplied, for an upper or a lower bound."""

    @abstractmethod
    def resized(self, mass: float, *, period: float, strength_ratio: float) -> Self:
        """The same kind of isolator with another post-yield period (s) and strength over weight."""

    @property
    def valid_displacement(self) -> float:
        """How far, m, the isolator can move before its model stops making sense. This is not its capacity."""
        return math.inf

    def period(self, mass: float) -> float:
        """The period, s, of a rigid mass on the post-yield stiffness."""
        return 2 * math.pi * math.sqrt(mass / self._law(number("mass", mass, low=1e-6)).stiffness)

    def strength_ratio(self, mass: float) -> float:
        """Force at zero displacement over weight, in fast motion."""
        return self._law(mass).strength / (mass * G)


@dataclass(frozen=True, kw_only=True)
class Linear(Isolator):
    """A spring, `stiffness` in N/m, and a dashpot, `damping_coefficient` in N s/m.

    It has no strength, so its damping takes that place in `bounded`, `resized` and `strength_ratio`.
    """

    stiffness: float
    damping_coefficient: float = 0.0

    def __post_init__(self) -> None:
        number("stiffness", self.stiffness, *_STIFFNESS)
        number("damping_coefficient", self.damping_coefficient, 0, 1e15, "N s/m")

    @classmethod
    def sized(cls, mass: float, *, period: float, damping: float) -> Self:
        """For a rigid mass (kg) to have this period (s) and fraction of critical damping."""
        mass, omega = number("mass", mass, low=1e-6), _circular_frequency(period)
        return cls(stiffness=mass * omega**2, damping_coefficient=2 * damping_ratio(damping) * mass * omega)

    def bounded(self, *, strength: float = 1.0, stiffness: float = 1.0) -> Self:
        return replace(
            self,
            stiffness=self.stiffness * _factor("stiffness", stiffness),
            damping_coefficient=self.damping_coefficient * _factor("strength", strength),
        )

    def resized(self, mass: float, *, period: float, strength_ratio: float) -> Self:
        return self.sized(mass, period=period, damping=strength_ratio)

    def strength_ratio(self, mass: float) -> float:
        return self.damping_coefficient / (2 * math.sqrt(self.stiffness * mass))

    def _law(self, mass: float) -> Law:
        return Law(PLASTIC, float(self.stiffness), viscosity=float(self.damping_coefficient))


@dataclass(frozen=True, kw_only=True)
class _LeadRubber(Isolator):
    strength: float
    post_yield_stiffness: float
    yield_displacement: float

    def __post_init__(self) -> None:
        number("strength", self.strength, 0, 1e15, "N")
        number("post_yield_stiffness", self.post_yield_stiffness, *_STIFFNESS)
        number("yield_displacement", self.yield_displacement, *_YIELD)

    @classmethod
    def sized(cls, mass: float, *, period: float, strength_ratio: float, yield_displacement: float) -> Self:
        """For a rigid mass (kg) to have this post-yield period (s) and strength over weight."""
        return cls(
            strength=number("strength_ratio", strength_ratio, 0, 1) * number("mass", mass, low=1e-6) * G,
            post_yield_stiffness=mass * _circular_frequency(period) ** 2,
            yield_displacement=yield_displacement,
        )

    def bounded(self, *, strength: float = 1.0, stiffness: float = 1.0) -> Self:
        return replace(
            self,
            strength=self.strength * _factor("strength", strength),
            post_yield_stiffness=self.post_yield_stiffness * _factor("stiffness", stiffness),
        )

    def resized(self, mass: float, *, period: float, strength_ratio: float) -> Self:
        return self.sized(
            mass, period=period, strength_ratio=strength_ratio, yield_displacement=self.yield_displacement
        )

    def _law(self, mass: float) -> Law:
        strength = float(self.strength)
        return Law(
            PLASTIC, float(self.post_yield_stiffness), 0.0, strength, strength, 0.0, float(self.yield_displacement)
        )


class Bilinear(_LeadRubber):
    """Lead-rubber with a sharp yield, and a circular yield surface in two directions.

    `strength` (N) is the force at zero displacement. The initial stiffness is `post_yield_stiffness` (N/m) plus
    strength over `yield_displacement` (m).
    """


class BoucWen(_LeadRubber):
    """Lead-rubber with a rounded yield (n = 2, β = γ), coupled in two directions as by Park, Wen and Ang.

    The arguments are those of `Bilinear`.
    """

    def _law(self, mass: float) -> Law:
        return super()._law(mass)._replace(kind=BOUC_WEN)


@dataclass(frozen=True, kw_only=True)
class FrictionPendulum(Isolator):
    """A slider on a spherical dish of effective `radius` (m), under constant weight.

    At speed v the coefficient is friction - (friction - slow_friction) exp(-rate v), with `rate` in s/m. Without
    those two it is constant. `yield_displacement` (m) is the elastic movement before sliding.
    """

    radius: float
    friction: float
    slow_friction: float | None = None
    rate: float | None = None
    yield_displacement: float = 0.0005

    def __post_init__(self) -> None:
        number("radius", self.radius, 1e-4, 1e4, "m")
        number("friction", self.friction, 0, 1)
        number("yield_displacement", self.yield_displacement, *_YIELD)
        if (self.slow_friction is None) != (self.rate is None):
            raise InputError("slow_friction and rate: give both for friction that grows with speed, or neither.")
        if self.rate is not None:
            number("slow_friction", self.slow_friction, 0, self.friction)
            number("rate", self.rate, 0.1, 1e4, "s/m")

    @classmethod
    def sized(
        cls, *, period: float, friction: float, slow_friction: float | None = None, rate: float | None = None
    ) -> Self:
        """With the radius that gives this period (s), whatever the mass."""
        return cls(
            radius=G / _circular_frequency(period) ** 2, friction=friction, slow_friction=slow_friction, rate=rate
        )

    def bounded(self, *, strength: float = 1.0, stiffness: float = 1.0) -> Self:
        if stiffness != 1:
            raise InputError("stiffness: a pendulum's stiffness is set by its radius, so its factor must be 1.")
        return self._with_friction(self.friction * _factor("strength", strength))

    def resized(self, mass: float, *, period: float, strength_ratio: float) -> Self:
        return replace(self._with_friction(strength_ratio), radius=G / _circular_frequency(period) ** 2)

    @property
    def valid_displacement(self) -> float:
        return self.radius / 2  # the dish slopes at 30° here, and the model takes it as shallow

    def _with_friction(self, friction: float) -> Self:
        slow = self.slow_friction and friction * (self.slow_friction / self.friction)
        return replace(self, friction=friction, slow_friction=slow)

    def _law(self, mass: float) -> Law:
        weight, slow = mass * G, self.friction if self.slow_friction is None else self.slow_friction
        strengths = self.friction * weight, slow * weight
        return Law(
            PLASTIC, weight / self.radius, 0.0, *strengths, float(self.rate or 0), float(self.yield_displacement)
        )
