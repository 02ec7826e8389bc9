"""Spectra of constant ductility, for a bilinear oscillator with kinematic hardening."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, damping_ratio, frozen, instance, number, period_array, series
from seislib._jit import kernel
from seislib.errors import InputError
from seislib.records import Record

MAX_STEPS = 2_000_000_000  # of one oscillator, over all the periods
_STEPS_A_CYCLE = 80
_LANES = 32  # strengths that are tried together
_RATIO = 0.96  # from one strength of the search to the next
_ROUNDS = 8  # which reach 1/30,000 of the elastic force


@dataclass(frozen=True, kw_only=True, eq=False)
class InelasticSpectrum:
    """By period, in s: the `yield_acceleration` (strength over mass, m/s²) at which the peak is `ductility` times the
    yield displacement, and the `reduction`, which is the elastic force over that strength.
    """

    periods: Floats
    ductility: float
    damping: float
    yield_acceleration: Floats
    reduction: Floats

    @property
    def peak_displacement(self) -> Floats:
        """In m."""
        return self.ductility * self.yield_acceleration * (self.periods / (2 * np.pi)) ** 2


@kernel
def _peaks(
    ground: Floats, parts: int, dt: float, omega: float, damping: float, hardening: float, limits: Floats
) -> Floats:
    """Peak displacements for these yield displacements, by central differences with `parts` steps to a sample."""
    step, count = dt / parts, limits.size
    # This stiffness gives the differences the exact period.
    stiffness, loss = (2 * math.sin(omega * step / 2)) ** 2, damping * omega * step
    keep, gain = (1 - loss) / (1 + loss), 1 / (1 + loss)
    u, spring, peak, change = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    for sample in range(ground.size - 1):
        for part in range(parts):
            push = (ground[sample] + (ground[sample + 1] - ground[sample]) * part / parts) * step * step
            push *= 0.5 if sample + part == 0 else 1.0
            for n in range(count):
                move = keep * change[n] - gain * (push + stiffness * (spring[n] + hardening * (u[n] - spring[n])))
                stretch, size = spring[n] + move, abs(u[n] + move)
                stretch = limits[n] if stretch > limits[n] else stretch
                spring[n] = -limits[n] if stretch < -limits[n] else stretch
                change[n], peak[n] = move, size if size > peak[n] else peak[n]
                u[n] += move
    return peak


def _yield_displacements(
    record: Record, period: float, damping: float, hardening: float, wanted: Floats
) -> tuple[float, list[float]]:
    """The elastic peak, and for each ductility the largest yield displacement that gives it."""
    parts = math.ceil(_STEPS_A_CYCLE * record.dt / period)

    def demand(limits: Floats) -> Floats:
        return _peaks(record.acceleration, parts, record.dt, 2 * math.pi / period, damping, hardening, limits)

    elastic = float(demand(np.full(_LANES, np.inf))[0])
    limits, reached = np.array([elastic]), np.ones(1)
    while reached.max() < wanted.max():
        if limits.size > _ROUNDS * _LANES:
            raise InputError(f"ductilities: {wanted.max():g} is not reached at {period:g} s by any strength.")
        weaker = limits[-1] * _RATIO ** np.arange(1, _LANES + 1)
        limits, reached = np.append(limits, weaker), np.append(reached, demand(weaker) / weaker)
    found = []
    for ductility in wanted:
        if first := int(np.argmax(reached >= ductility)):
            fine = np.linspace(limits[first - 1], limits[first], _LANES)
            close = np.concatenate(
                [reached[first - 1 : first], (demand(fine) / fine)[1:-1], reached[first : first + 1]]
            )
            at = int(np.argmax(close >= ductility))
        found.append(float(np.interp(ductility, close[at - 1 : at + 1], fine[at - 1 : at + 1])) if first else elastic)
    return elastic, found


def constant_ductility(
    record: Record,
    *,
    ductilities: ArrayLike,
    periods: ArrayLike | None = None,
    damping: float = 0.05,
    hardening: float = 0.0,
) -> list[InelasticSpectrum]:
    """One for each ductility, at periods in s: by default 41, from 0.05 to 5 s. `hardening` is of the stiffness.

    Where several strengths give a ductility, it takes the largest. The search steps by 4 %, and can miss one between.
    """
    given = frozen(np.geomspace(0.05, 5, 41)) if periods is None else period_array(periods)
    wanted = np.array([number("ductilities", one, 1, 30) for one in series("ductilities", ductilities, longest=100)])
    damping, hardening = damping_ratio(damping), number("hardening", hardening, 0, 0.9)
    number("periods", given.min(), 0.01, 100, "s"), number("periods", given.max(), 0.01, 100, "s")
    if instance("record", record, Record).pga == 0:
        raise InputError(f"record {record.name!r}: every sample is zero.")
    if np.ceil(_STEPS_A_CYCLE * record.dt / given).sum() * record.acceleration.size > MAX_STEPS:
        raise InputError(f"periods: would take more than the limit of {MAX_STEPS:,} steps. Give fewer, or longer ones.")
    elastic, limits = map(
        np.array,
        zip(*(_yield_displacements(record, period, damping, hardening, wanted) for period in given), strict=True),
    )
    return [
        InelasticSpectrum(
            periods=given,
            ductility=float(ductility),
            damping=damping,
            yield_acceleration=frozen(limit * (2 * np.pi / given) ** 2),
            reduction=frozen(elastic / limit),
        )
        for ductility, limit in zip(wanted, limits.T, strict=True)
    ]
