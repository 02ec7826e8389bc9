"""A shear building on an isolation layer."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, choice, damping_ratio, frozen, instance, number
from seislib.errors import InputError
from seislib.records import Record
from seislib.structures._analysis import Analysis, Shaking
from seislib.structures._integrator import FIXED, Law, Modes
from seislib.structures.isolators import Isolator
from seislib.structures.modes import chain_modes, positive_series, storey_stiffnesses_from_modes
from seislib.structures.response import BuildingResponse, Peaks

METHODS = ("coupled", "ama_bi", "fixed_base")
TOLERANCE = 0.005


@dataclass(frozen=True, eq=False, init=False)
class IsolatedBuilding:
    """An elastic shear building, alike in both directions, on a base slab that the `isolator` carries.

    Masses are in kg and stiffnesses in N/m, lowest storey first. `damping` is a fraction of critical in the
    superstructure only: in every fixed-base mode if `damping_model` is "modal", or in the first if it is
    "stiffness" (proportional).

    The analyses take a `record`, and a `second` at right angles for two directions. They halve their time
    step until no peak changes by more than `tolerance`, and warn if that fails, unless `time_step` (s)
    prescribes the longest step. `extra_time` (s) goes on after the record. Histories have
    `outputs_per_sample` values for each step of the record.
    """

    base_mass: float
    floor_masses: Floats
    storey_stiffnesses: Floats
    isolator: Isolator
    damping: float
    damping_model: str

    def __init__(
        self,
        *,
        base_mass: float,
        floor_masses: ArrayLike,
        storey_stiffnesses: ArrayLike,
        isolator: Isolator,
        damping: float = 0.05,
        damping_model: str = "modal",
    ) -> None:
        checked = {
            "base_mass": number("base_mass", base_mass, 1e-6, 1e18, "kg"),
            "floor_masses": positive_series("floor_masses", floor_masses, "kg"),
            "storey_stiffnesses": positive_series("storey_stiffnesses", storey_stiffnesses, "N/m"),
            "isolator": instance("isolator", isolator, Isolator),  # type: ignore[type-abstract]
            "damping": damping_ratio(damping),
            "damping_model": choice("damping_model", damping_model, ("modal", "stiffness")),
        }
        vars(self).update(checked)
        if self.floor_masses.size != self.storey_stiffnesses.size:
            raise InputError(
                f"storey_stiffnesses: has {self.storey_stiffnesses.size} values for {self.floor_masses.size} "
                "floor_masses. The base slab's mass goes in base_mass."
            )

    @classmethod
    def from_modes(
        cls,
        *,
        base_mass: float,
        floor_masses: ArrayLike,
        periods: ArrayLike,
        shapes: ArrayLike,
        isolator: Isolator,
        damping: float = 0.05,
        damping_model: str = "modal",
    ) -> Self:
        """The building that has these modes: any of them, with `periods` in s and `shapes` at any scale.

        Each shape runs from the lowest level up. With a value for the base slab it is a mode of the isolated
        building on its post-yield stiffness, and without one, of the building on a fixed base.
        """
        floors = positive_series("floor_masses", floor_masses, "kg")
        shared: dict[str, Any] = {"isolator": isolator, "damping": damping, "damping_model": damping_model}
        draft = cls(base_mass=base_mass, floor_masses=floors, storey_stiffnesses=np.ones(floors.size), **shared)
        fitted = storey_stiffnesses_from_modes(draft.masses, periods, shapes, draft._law.stiffness)
        return replace(draft, storey_stiffnesses=fitted)

    def with_fixed_base_period(self, period: float) -> Self:
        """The same building with all its stiffnesses scaled to this first fixed-base period (s)."""
        factor = (self.fixed_base_periods[0] / number("period", period, 1e-4, 100, "s")) ** 2
        return replace(self, storey_stiffnesses=self.storey_stiffnesses * factor)

    @cached_property
    def masses(self) -> Floats:
        """By level, kg, with the base slab first."""
        return frozen(np.concatenate([[self.base_mass], self.floor_masses]))

    @property
    def mass(self) -> float:
        """All that the isolators carry, kg."""
        return float(self.masses.sum())

    @property
    def fixed_base_periods(self) -> Floats:
        """s, longest first."""
        return 2 * np.pi / self._fixed_modes[0]

    @property
    def isolated_periods(self) -> Floats:
        """s, longest first, on the isolator's post-yield stiffness."""
        return 2 * np.pi / self._isolated_modes[0]

    def response_history(
        self,
        record: Record,
        second: Record | None = None,
        *,
        method: str = "coupled",
        time_step: float | None = None,
        tolerance: float = TOLERANCE,
        extra_time: float = 0.0,
        outputs_per_sample: int = 1,
    ) -> BuildingResponse:
        """The nonlinear history. `method` may also be "ama_bi", or "fixed_base" for the building unisolated."""
        analysis = self._analysis(Shaking.of(record, second, extra_time), method)
        response = analysis.history(time_step, tolerance, outputs_per_sample)
        self._warn_if_off_the_dish(response.peaks)
        return response

    def ama_bi(self, record: Record, second: Record | None = None, **options: Any) -> BuildingResponse:
        """The approximate modal analysis of Leblouba and Zerzour (2010); options as for `response_history`.

        The base moves as one rigid mass, adjusted to keep the first isolated period, and drives the higher
        isolated modes. Those modes omit the storeys' steady lean, so drift is storey shear over stiffness and
        not the difference of the displacements.
        """
        return self.response_history(record, second, method="ama_bi", **options)

    def peaks(
        self,
        record: Record,
        second: Record | None = None,
        *,
        method: str = "coupled",
        time_step: float | None = None,
        tolerance: float = TOLERANCE,
        extra_time: float = 0.0,
    ) -> Peaks:
        """The peaks of `response_history`, without storing its histories."""
        peaks = self._analysis(Shaking.of(record, second, extra_time), method).peaks(time_step, tolerance)
        self._warn_if_off_the_dish(peaks)
        return peaks

    def _warn_if_off_the_dish(self, peaks: Peaks) -> None:
        if peaks.isolator_displacement > self.isolator.valid_displacement:
            warnings.warn("The pendulum moves more than half its radius, where its model does not hold.", stacklevel=3)

    @property
    def _law(self) -> Law:
        return self.isolator._law(self.mass)

    @cached_property
    def _fixed_modes(self) -> tuple[Floats, Floats]:
        return chain_modes(self.floor_masses, self.storey_stiffnesses)

    @cached_property
    def _isolated_modes(self) -> tuple[Floats, Floats]:
        return chain_modes(self.masses, np.concatenate([[self._law.stiffness], self.storey_stiffnesses]))

    def _analysis(self, shaking: Shaking, method: str) -> Analysis:
        is_approximate = choice("method", method, METHODS) == "ama_bi"
        mass, (omegas, shapes) = self.mass, self._fixed_modes
        if is_approximate:
            omegas, shapes = self._isolated_modes
            mass, omegas, shapes = self._law.stiffness / omegas[0] ** 2, omegas[1:], shapes[1:, 1:]
        drive = shapes @ self.floor_masses / (shapes**2 @ self.floor_masses)
        growth = omegas / self._fixed_modes[0][0] if self.damping_model == "stiffness" else np.ones(omegas.size)
        arrays = (omegas, self.damping * growth, drive, 0 * drive if is_approximate else drive, shapes.T, self.masses)
        modes = Modes(float(mass), *(np.array(array, order="C") for array in arrays))
        law = Law(FIXED, 0.0) if method == "fixed_base" else self._law
        return Analysis(modes, law, shaking, self.storey_stiffnesses if is_approximate else None)
