"""A liquid storage tank by the codes, by records and by the endurance-time method."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from seislib._arguments import Floats
from seislib.errors import InputError
from seislib.motions import endurance_excitation
from seislib.records import Record, RecordSet, packaged_records
from seislib.records.processing import like
from seislib.spectra import Spectrum, response_spectrum
from seislib.spectra.damping import RULES
from seislib.structures import IsolatedBuilding, Tank, TankResponse
from seislib.structures.codes import api650, eurocode8
from seislib.structures.tank import LOOKUPS, MAX_SLOSHING_MODES, actions_of
from seislib.studies._threads import Progress, in_threads
from seislib.studies.design_spectrum import Target
from seislib.studies.endurance_series import REMARK, Curves, Series
from seislib.studies.fields import Choice, Quantity
from seislib.studies.inputs import RECORD_EXAMPLE, RecordInput, RecordInputs
from seislib.studies.parameters import StudyParameters
from seislib.studies.tank_inputs import PAPER_TANK, Isolated, Limits, TankInput
from seislib.units import G

__all__ = ["ACTIONS", "Parameters"]

# By name: the label, the unit that it is held in, and those that reports print in SI and in US units.
ACTIONS = {
    "base_shear": ("Base shear", "N", "kN", "kip"),
    "moment": ("Moment", "N*m", "kN*m", "kip*ft"),
    "foundation_moment": ("Foundation moment", "N*m", "kN*m", "kip*ft"),
    "wave_height": ("Wave", "m", "m", "ft"),
    "hoop_stress": ("Hoop stress", "Pa", "MPa", "ksi"),
    "axial_stress": ("Axial stress", "Pa", "MPa", "ksi"),
    "shear_stress": ("Shear stress", "Pa", "MPa", "ksi"),
}
MAX_EXCITATIONS = 20  # of a series
_PAPER_SPECTRUM = Target(code="standard2800", hazard="very_high", soil="II")
_Damping = Annotated[float, Quantity("%", 0.001, 0.3)]
_Reduction = Annotated[float, Quantity("", 1, 10)]
_TANK_EXAMPLE = {"radius": "10 m", "liquid_height": "8 m", "wall_height": "9.5 m", "thickness": "9 mm"}
_TANK_EXAMPLE |= {"modulus": "200 GPa", "density": "1000 kg/m3", "wall_density": "7850 kg/m3", "roof_mass": "25 t"}


@dataclass(frozen=True, eq=False)
class Motion:
    """A horizontal component after scaling by `factor`, and its spectrum at 5 % damping."""

    label: str
    factor: float
    record: Record
    spectrum: Spectrum


class Parameters(StudyParameters):
    tank: TankInput | None = Field(None, description="The paper's if left out", examples=[_TANK_EXAMPLE])
    lookup: Annotated[str, Choice(*LOOKUPS)] = Field("interpolate", description="In Eurocode 8's table of H/R")
    impulsive_damping: _Damping = Field(0.02, description="Of the wall and the liquid that moves with it")
    sloshing_damping: Annotated[
        tuple[_Damping, ...],
        Field(min_length=1),
        BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given]),
    ] = Field((0.005,), description="For all the sloshing modes, or one each")
    sloshing_modes: int = Field(3, ge=1, le=MAX_SLOSHING_MODES, description="In the histories")
    spectrum: Target = Field(_PAPER_SPECTRUM, description="The design spectrum: elastic, at 5 % damping")
    damping_rule: Annotated[str, Choice("none", *RULES)] = Field(
        "eurocode8", description="Brings it to the modes' dampings, in the static calculation"
    )
    api_reductions: tuple[_Reduction, _Reduction] = Field((4, 2), description="Rwi and Rwc of API 650")
    limits: Limits = Field(Limits(), description="The wave's is the freeboard", examples=[{"hoop_stress": "200 MPa"}])
    records: RecordInputs = Field((), description="The three packaged sets if left out", examples=[RECORD_EXAMPLE])
    record_scaling: Annotated[str, Choice("impulsive", "pga", "none")] = Field(
        "impulsive", description="Where each horizontal is brought to the design spectrum"
    )
    excitations: int = Field(3, ge=1, le=MAX_EXCITATIONS, description="To generate for each series")
    seed: int = Field(1, ge=0, le=10**9, description="Of the first; the others count on from it")
    target_time: Annotated[float, Quantity("s", 4, 60)] = Field(
        10, description="When an excitation reaches its target; generated ones last twice as long"
    )
    code_excitations: RecordInputs = Field(
        (), description="Your own for the design spectrum, in place of generated ones"
    )
    suite_excitations: RecordInputs = Field((), description="The same, for the mean of the records")
    scatter_limit: Annotated[float, Quantity("%", 0.001, 1)] = Field(
        0.1, description="How near the mean each excitation must be, for one to be enough"
    )
    isolated_building: Isolated | None = Field(
        None, description="To put under the same excitations", examples=[{"isolator": {"period": 2.5}}]
    )

    @model_validator(mode="after")
    def _consistent(self) -> "Parameters":
        if len(self.sloshing_damping) not in (1, self.sloshing_modes):
            raise InputError(
                f"sloshing_damping: has {len(self.sloshing_damping)} values for {self.sloshing_modes} modes."
            )
        for name in ("code_excitations", "suite_excitations"):
            if len(getattr(self, name)) > MAX_EXCITATIONS:
                raise InputError(f"{name}: lists more than the limit of {MAX_EXCITATIONS}.")
        return self

    def build(self) -> Tank:
        return (self.tank or PAPER_TANK).build(self.lookup)

    @property
    def freeboard(self) -> float:
        """m."""
        return (self.tank or PAPER_TANK).wall_height - (self.tank or PAPER_TANK).liquid_height

    @property
    def capacities(self) -> dict[str, float]:
        """The limits by name, in SI units."""
        given = dict(self.limits) | {"wave_height": self.limits.wave_height or self.freeboard}
        return {name: value for name, value in given.items() if value is not None}

    @property
    def dampings(self) -> list[float]:
        """By mode, with the impulsive one first."""
        return [self.impulsive_damping, *np.resize(self.sloshing_damping, self.sloshing_modes).tolist()]

    def band(self, spectrum: Spectrum) -> tuple[float, float]:
        """The periods to fit, in s: 0.05 to 5, widened to take in the structures and cut to the design spectrum."""
        tank, (first, last) = self.build(), (float(end(spectrum.periods)) for end in (np.min, np.max))
        periods = [
            tank.impulsive.period,
            tank.convective.period,
            api650.tank_modes(tank)[1].period,
            tank.sloshing(1)[0].period,
        ]
        periods += [self.isolated_building.build().isolated_periods[0]] if self.isolated_building else []
        if not first <= min(periods) <= max(periods) <= min(last, 20):
            raise InputError(
                f"spectrum: covers {first:g} to {last:g} s, and the periods of this case are from {min(periods):.3g} "
                "to "
                f"{max(periods):.3g} s. It is not extrapolated, and excitations are fitted up to 20 s."
            )
        return max(min(0.05, 0.8 * min(periods)), first, 0.02), min(max(5, 1.2 * max(periods)), last, 20)

    def static(self, spectrum: Spectrum) -> dict[str, dict[str, float]]:
        """Actions by method. The first is the one that is checked, and that the others are held against."""
        tank, (rwi, rwc) = self.build(), self.api_reductions
        by_rule = partial(
            eurocode8.tank_actions,
            tank,
            spectrum,
            impulsive_damping=self.dampings[0],
            sloshing_damping=self.dampings[1],
        )
        is_plain = self.damping_rule == "none"
        found = [
            ("Eurocode 8, own damping", by_rule(damping_rule="eurocode8" if is_plain else self.damping_rule)),
            ("Eurocode 8, 5 % damping", by_rule(damping_rule=None)),
        ][:: -1 if is_plain else 1]
        found += [("API 650, elastic", api650.tank_actions(tank, spectrum))]
        found += [("API 650, reduced", api650.tank_actions(tank, spectrum, rwi=rwi, rwc=rwc))]
        return {label: vars(actions) for label, actions in found}

    def against_the_paper(self, spectrum: Spectrum) -> list[dict[str, Any]]:
        """Rows for a table, if this is the paper's tank under its spectrum."""
        if self.tank or self.spectrum != _PAPER_SPECTRUM:
            return []
        tank = replace(self.build(), lookup="nearest")
        shear = eurocode8.tank_actions(tank, spectrum, damping_rule=None).base_shear
        rows = (
            ("Impulsive mass (kg)", tank.impulsive.mass, 374730.82, 2),
            ("Convective mass (kg)", tank.convective.mass, 171524.02, 2),
            ("Impulsive period (s)", tank.impulsive.period, 0.07721, 5),
            ("Convective period (s)", tank.convective.period, 3.25936, 5),
            ("Base shear, with its g of 9.81 m/s² (N)", shear * 9.81 / G, 3309986.651, 0),
        )
        return [
            {"Quantity": label, "Here": f"{ours:.{digits}f}", "Paper": f"{theirs:.{digits}f}"}
            | {"Difference (%)": 100 * (ours / theirs - 1)}
            for label, ours, theirs, digits in rows
        ]

    def stations(self, progress: Progress) -> list[RecordSet]:
        return [entry.read() for entry in progress(self.records, "reading records")] or packaged_records()

    def motions(self, stations: Sequence[RecordSet], spectrum: Spectrum) -> list[Motion]:
        at, periods = [self.build().impulsive.period], np.r_[0, np.geomspace(0.01, 25, 171)]
        if self.record_scaling == "pga":
            at = [0.0]
            if spectrum.periods.min() > 0:
                raise InputError("record_scaling: pga needs a spectrum with a value at period 0.")
        motions = []
        for station in stations:
            for part, record in zip(("h1", "h2"), station.horizontals, strict=False):
                factor = float(spectrum.psa_at(at)[0] / response_spectrum(record, periods=at).psa[0])
                factor = 1.0 if self.record_scaling == "none" else max(factor, 1.0 if station.prepared else 0.0)
                scaled = like(record, factor * record.acceleration)
                found = response_spectrum(scaled, periods=periods, free_vibration=True)
                motions.append(Motion(f"{station.name}, {part}", factor, scaled, found))
        return motions

    def _own(self, name: str, entries: Sequence[RecordInput]) -> list[Record]:
        found = [record for entry in entries for record in entry.read().horizontals]
        for record in found:
            if record.duration < self.target_time * (1 - 1e-9):
                raise InputError(f"{name}: {record.name} lasts {record.duration:g} s, and ends before target_time.")
        return found

    def series(self, spectrum: Spectrum, motions: Sequence[Motion], progress: Progress) -> list[Series]:
        """One for the design spectrum, and one for the records' mean."""
        mean = Spectrum(motions[0].spectrum.periods, np.mean([one.spectrum.psa for one in motions], axis=0))
        shared: dict[str, Any] = {"band": self.band(spectrum), "target_time": self.target_time}
        targets = {"code": spectrum, "suite": mean}
        own = {name: self._own(f"{name}_excitations", getattr(self, f"{name}_excitations")) for name in targets}
        jobs = [
            partial(
                endurance_excitation,
                target,
                seed=self.seed + index * self.excitations + n,
                duration=2 * self.target_time,
                **shared,
            )
            for index, (name, target) in enumerate(targets.items())
            for n in range(0 if own[name] else self.excitations)
        ]
        made = iter(in_threads(jobs, progress, "excitations"))
        return [
            Series(
                name=name,
                label=f"{name.title()} series",
                excitations=own[name] or [next(made) for _ in range(self.excitations)],
                target=target,
                is_generated=not own[name],
                **shared,
            )
            for name, target in targets.items()
        ]

    @property
    def excitation_remarks(self) -> list[str]:
        entries = (*self.code_excitations, *self.suite_excitations)
        return [f"{entry.name}: {entry.remark}" for entry in entries if entry.remark and entry.remark != REMARK]

    def response(self, record: Record, *, settle: bool = False) -> TankResponse:
        """With `settle`, the waves get two more cycles after the record."""
        tank = self.build()
        return tank.response_history(
            record,
            impulsive_damping=self.dampings[0],
            sloshing_damping=self.dampings[1:],
            sloshing_modes=self.sloshing_modes,
            extra_time=2 * tank.convective.period * settle,
        )

    def wave_with_every_mode(self, motions: Sequence[Motion]) -> float:
        """The records' mean, in m. The modes that are added take the damping of the last."""
        dampings = (*self.dampings[1:], *[self.dampings[-1]] * (MAX_SLOSHING_MODES - self.sloshing_modes))
        whole = self.model_copy(update={"sloshing_modes": MAX_SLOSHING_MODES, "sloshing_damping": dampings})
        return float(np.mean([whole.response(one.record, settle=True).peaks.wave_height for one in motions]))

    def tank_curves(self, series: Series) -> dict[str, Curves]:
        def histories(record: Record) -> tuple[Floats, dict[str, Floats]]:
            found = self.response(record)
            return found.time, vars(found.history)

        return series.curves(histories)

    def calibrated(self, actions: dict[str, float], base_shear: float) -> dict[str, float]:
        """With what the shaking adds scaled so that it gives this base shear, in N."""
        rest, factor = vars(actions_of(self.build(), [0.0] * 5)), base_shear / actions["base_shear"]
        return {name: rest[name] + factor * (value - rest[name]) for name, value in actions.items()}

    def building_results(
        self, series: Sequence[Series], motions: Sequence[Motion], progress: Progress
    ) -> tuple[list[dict[str, Curves]], dict[str, Floats]]:
        """Displacement (m) and base shear over weight: curves by series, and the records' as [reading, motion]."""
        if not self.isolated_building:
            raise InputError("isolated_building: is not given.")
        building: IsolatedBuilding = self.isolated_building.build()
        weight = building.mass * G

        def histories(record: Record) -> tuple[Floats, dict[str, Floats]]:
            found = building.response_history(record)
            return found.time, {"displacement": found.isolator_displacement, "shear": found.isolator_force / weight}

        scaled = [like(one.record, level * one.record.acceleration) for level in series[1].readings for one in motions]
        peaks = in_threads([partial(building.peaks, one) for one in scaled], progress, "scaled records")
        found = np.reshape(
            [(one.isolator_displacement, one.base_shear / weight) for one in peaks], (-1, len(motions), 2)
        )
        return [one.curves(histories) for one in series], {"displacement": found[..., 0], "shear": found[..., 1]}
