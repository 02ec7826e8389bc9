"""One model under one motion: choosing the time step, running the kernel, and unpacking what it returns."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from seislib._arguments import Floats, frozen, number
from seislib.errors import InputError
from seislib.records._padding import padded
from seislib.records.record import Record
from seislib.structures._integrator import FIXED, Law, Modes, integrate
from seislib.structures.response import BuildingResponse, Energy, Peaks

MAX_STEPS = 50_000_000
MAX_HISTORY_VALUES = 50_000_000  # levels × times × directions
_MOST_HALVINGS = 9
_SLIDER_YIELD = 0.002  # m
_NO_ENERGIES = np.empty((0, 5))


@dataclass(frozen=True)
class Shaking:
    """Ground acceleration (m/s²), complex if it has two directions, and its step (s)."""

    ground: Any
    dt: float

    @classmethod
    def of(cls, record: Record, second: Record | None, extra_time: float = 0.0) -> "Shaking":
        rows = padded({"record": record} | ({} if second is None else {"second": second}), extra_time)
        return cls(rows[0].copy() if second is None else rows[0] + 1j * rows[1], record.dt)


@dataclass(frozen=True)
class Analysis:
    """`stiffnesses` (N/m) are given where drift is to come from storey shear rather than from displacement."""

    modes: Modes
    law: Law
    shaking: Shaking
    stiffnesses: Floats | None = None

    def raw_peaks(
        self, divisions: int, *, floors: bool = True, states: Any = None, energies: Any = _NO_ENERGIES
    ) -> Floats:
        ground, dt = self.shaking.ground, self.shaking.dt
        if divisions * ground.size > MAX_STEPS:
            raise InputError(
                f"time_step: {dt / divisions:.2g} s would take more than the limit of {MAX_STEPS:,} steps. "
                "Check the units of the masses, the stiffnesses and the yield displacement."
            )
        states = np.empty((0, 1), ground.dtype) if states is None else states
        peaks = integrate(ground, dt, divisions, self.modes, self.law, floors, states, energies)
        if not np.isfinite(peaks).all():
            raise InputError(
                f"time_step: the isolator's equation did not converge at {dt / divisions:.2g} s; use less."
            )
        if self.stiffnesses is not None:
            peaks[1, 1:] = peaks[4, 1:] / self.stiffnesses
        return peaks

    def divisions_for(self, time_step: float, multiple: int = 1) -> int:
        return multiple * math.ceil(self.shaking.dt / (time_step * multiple) * (1 - 1e-9))

    def agreements_needed(self, floors: bool) -> int:
        """Halvings in a row that must agree. A slider's acceleration peaks at the instant of slip, easily missed."""
        return 3 if floors and self.law.strength and self.law.yield_displacement < _SLIDER_YIELD else 1

    def settle(self, tolerance: float, *, floors: bool = True, multiple: int = 1) -> tuple[int, Floats, float]:
        """Halve the step until no peak changes by more than `tolerance`. Returns divisions, peaks and change."""
        number("tolerance", tolerance, 1e-6, 0.2)
        # Start where the motions that matter are resolved, so that two coarse runs cannot agree by chance.
        law = self.law
        fastest = math.sqrt((law.stiffness + law.strength / law.yield_displacement) / self.modes.mass)
        steps = [0.02, 2 * math.pi / fastest / 20 if law.kind != FIXED else 1.0]
        if floors:
            steps.append(max(2 * math.pi / self.modes.omegas[0] / 15, self.shaking.dt / 8))
        divisions = self.divisions_for(min(steps), multiple)
        in_a_row = self.agreements_needed(floors)
        peaks, changes = self.raw_peaks(divisions, floors=floors), [math.inf]
        for _ in range(_MOST_HALVINGS + in_a_row - 1):
            divisions *= 2
            coarse, peaks = peaks, self.raw_peaks(divisions, floors=floors)
            changes.append(float((np.abs(peaks - coarse) / np.maximum(peaks, 1e-300)).max()))
            if max(changes[-in_a_row:]) <= tolerance or 2 * divisions * self.shaking.ground.size > MAX_STEPS:
                break
        change = max(changes[1:][-in_a_row:])
        if change > tolerance:
            warnings.warn(
                f"The response did not converge: at a step of {self.shaking.dt / divisions:.2g} s a peak still "
                f"changes by {100 * change:.2g} %, and the tolerance is {100 * tolerance:g} %.",
                stacklevel=4,
            )
        return divisions, peaks, change

    def peaks(self, time_step: float | None, tolerance: float) -> Peaks:
        if time_step is None:
            return self._as_peaks(*self.settle(tolerance), tolerance)
        divisions = self.divisions_for(number("time_step", time_step, low=1e-9))
        return self._as_peaks(divisions, self.raw_peaks(divisions), None, tolerance)

    def history(self, time_step: float | None, tolerance: float, outputs_per_sample: int) -> BuildingResponse:
        if not number("outputs_per_sample", outputs_per_sample, 1, 1000).is_integer():
            raise InputError(f"outputs_per_sample: {outputs_per_sample} is not a whole number.")
        ground, outputs, floors = self.shaking.ground, int(outputs_per_sample), self.modes.omegas.size
        times = (ground.size - 1) * outputs + 1
        if times * (floors + 1) * ground.itemsize // 8 > MAX_HISTORY_VALUES:
            raise InputError(f"record: a history would have over {MAX_HISTORY_VALUES:,} values. Use peaks() instead.")
        if time_step is None:
            divisions, _, change = self.settle(tolerance, multiple=outputs)
        else:
            divisions, change = self.divisions_for(number("time_step", time_step, low=1e-9), outputs), None
        states, energies = np.empty((times, 3 + 2 * floors), ground.dtype), np.empty((times, 5))
        peaks = self._as_peaks(
            divisions, self.raw_peaks(divisions, states=states, energies=energies), change, tolerance
        )

        time = np.arange(times, dtype=np.float64) * (self.shaking.dt / outputs)
        if outputs > 1:
            ground = np.interp(np.arange(times) / outputs, np.arange(ground.size), ground)
        shapes = np.zeros((floors + 1, floors))
        shapes[1:] = self.modes.shapes
        # One block of memory, since fresh pages for each would take longer than the analysis.
        moved, drift, relative, total, force, shear = np.empty((6, floors + 1, times), ground.dtype)
        np.matmul(shapes, states[:, 3 : 3 + floors].T, out=moved)
        np.matmul(shapes, states[:, 3 + floors :].T, out=total)
        total += states[:, 2].copy()
        np.subtract(total, ground, out=relative)
        np.multiply(total, self.modes.masses[:, np.newaxis], out=force)
        shear[0], shear[-1] = states[:, 1], -force[-1]
        for level in range(floors - 1, 0, -1):
            np.subtract(shear[level + 1], force[level], out=shear[level])
        if self.stiffnesses is None:
            np.subtract(moved[1:], moved[:-1], out=drift[1:])
        else:
            np.divide(shear[1:], self.stiffnesses[:, np.newaxis], out=drift[1:])
        moved += states[:, 0].copy()
        supplied, kinetic, strain, damping, isolator = frozen(energies).T
        return BuildingResponse(
            time=frozen(time),
            displacement=_by_direction(moved),
            drift=_by_direction(drift[1:]),
            relative_acceleration=_by_direction(relative),
            total_acceleration=_by_direction(total),
            floor_force=_by_direction(force),
            storey_shear=_by_direction(shear),
            energy=Energy(input=supplied, kinetic=kinetic, strain=strain, damping=damping, isolator=isolator),
            peaks=peaks,
        )

    def _as_peaks(self, divisions: int, raw: Floats, change: float | None, tolerance: float) -> Peaks:
        displacement, drift, relative, total, shear = frozen(raw)
        return Peaks(
            displacement=displacement,
            drift=drift[1:],
            relative_acceleration=relative,
            total_acceleration=total,
            floor_force=frozen(total * self.modes.masses),
            storey_shear=shear,
            time_step=self.shaking.dt / divisions,
            change=change,
            converged=None if change is None else change <= tolerance,
        )


def _by_direction(values: Any) -> Floats:
    return frozen(np.stack([values.real, values.imag]) if np.iscomplexobj(values) else values)
