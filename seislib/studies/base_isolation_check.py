"""Whether a building's isolation works, and what moat it needs."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field, model_validator

from seislib._arguments import Floats
from seislib._jit import thread_count
from seislib.errors import InputError
from seislib.motions import SuiteScaling, scale_suite
from seislib.records import Record, RecordSet
from seislib.records.sets import repeats
from seislib.spectra import Spectrum
from seislib.structures import EquivalentLinear, IsolatedBuilding, Isolator, Peaks
from seislib.structures.codes import asce7_05, nch2745
from seislib.studies.design_spectrum import DesignSpectrum
from seislib.studies.fields import Choice, Quantity
from seislib.studies.inputs import RECORD_EXAMPLE, RecordInputs
from seislib.studies.isolation_inputs import PAPER_BUILDING, Bound, Building, IsolatorInput
from seislib.studies.parameters import StudyParameters
from seislib.units import G

__all__ = ["Motion", "Parameters", "Suite"]

_GENEROUS = 0.75  # required over provided; matched records give about 0.85

_ILLUSTRATIVE_SITE = {"code": "asce7_05", "ss": "1.5 g", "s1": "0.6 g", "site_class": "C", "tl": 8}
_MEAN_FROM = 7  # records


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] >= ends[1]:
        raise InputError("give the smaller value first.")
    return ends


_Clearance = Annotated[float, Quantity("m", 0.01, 5, shown_in="mm")]
_Side = Annotated[float, Quantity("m", 1, 1000, shown_in="m")]
_Period = Annotated[float, Quantity("s", 0.5, 10)]
_Ratio = Annotated[float, Quantity("%", 0.001, 0.5)]


class Parameters(StudyParameters):
    building: Building | None = Field(
        None,
        description="The building; the paper's six storeys if left out",
        examples=[
            {
                "base_mass": "250 t",
                "floor_masses": ["220 t", "180 t"],
                "storey_stiffnesses": "400 MN/m",
                "storey_heights": "3.5 m",
            }
        ],
    )
    fixed_base_period: Annotated[float, Quantity("s", 0.01, 10)] | None = Field(
        None, description="Scale the storey stiffnesses to this period"
    )
    damping: Annotated[float, Quantity("%", 0, 0.3)] = Field(0.05, description="Damping of the superstructure")
    damping_model: Annotated[str, Choice("modal", "stiffness")] = Field(
        "modal", description="The same in every mode, or proportional to stiffness"
    )
    plan: tuple[_Side, _Side] | None = Field(
        None, description="Plan dimensions, for torsion", examples=[["30 m", "20 m"]]
    )
    eccentricity: Annotated[float, Quantity("m", 0, 100, shown_in="m")] = Field(
        "0 m",
        description="From the centre of mass to the isolators' centre of rigidity",  # type: ignore[assignment]
    )
    regular: bool = Field(True, description="The superstructure is regular")
    response_modification: Annotated[float, Quantity("", 1, 8)] = Field(3, description="R of the fixed-base system")
    wind_shear: Annotated[float, Quantity("N", 0, 1e11, shown_in="kN")] | None = Field(
        None, description="Factored wind shear"
    )
    isolator: IsolatorInput = Field(
        IsolatorInput(),
        description="The isolation layer",
        examples=[{"type": "bouc_wen", "period": "2.5 s", "strength_ratio": "6 %", "yield_displacement": "15 mm"}],
    )
    lower_bound: Bound = Field(
        Bound(), description="Factors for the lower bound", examples=[{"strength": 0.85, "stiffness": 0.9}]
    )
    upper_bound: Bound = Field(
        Bound(), description="Factors for the upper bound", examples=[{"strength": 1.3, "stiffness": 1.1}]
    )
    spectrum: DesignSpectrum | None = Field(
        None,
        description="The design earthquake; an illustrative one if left out",
        examples=[{"code": "nch2745", "zone": 3, "soil": "II"}],
    )
    records: RecordInputs = Field(
        (),
        description="Your records, or a folder of motions; three packaged pairs if left out",
        examples=[RECORD_EXAMPLE],
    )
    directions: Annotated[int, Choice(1, 2)] = Field(2, description="Horizontal directions shaken at once")
    record_scale: Annotated[float, Quantity("", 0.01, 100)] | None = Field(
        None, description="One factor to the design level; if left out, the code's rule scales the records"
    )
    displacement_capacity: _Clearance | None = Field(None, description="What the bearings can take")
    moat: _Clearance | None = Field(None, description="Clear gap around the building")
    drift_limit: Annotated[float, Quantity("%", 1e-5, asce7_05.HISTORY_DRIFT)] = Field(
        asce7_05.HISTORY_DRIFT, description="Storey drift over height, in the design earthquake"
    )
    floor_acceleration_limit: Annotated[float, Quantity("m/s2", 0.01 * G, 10 * G, shown_in="g")] | None = Field(
        None, description="Total floor acceleration, in the design earthquake"
    )
    map_periods: Annotated[tuple[_Period, _Period], AfterValidator(_rising)] = Field(
        (1.5, 4.5), description="Range of post-yield periods in the map"
    )
    map_strengths: Annotated[tuple[_Ratio, _Ratio], AfterValidator(_rising)] = Field(
        (0.02, 0.14), description="Range of strength, friction or damping in the map"
    )
    map_points: int = Field(13, ge=3, le=50, description="Points along each side of the map, from 3 to 50")

    @model_validator(mode="after")
    def _can_be_built(self) -> "Parameters":
        for name in ("strength", "stiffness"):
            if not getattr(self.lower_bound, name) <= 1 <= getattr(self.upper_bound, name):
                raise InputError(
                    f"lower_bound and upper_bound: the factors on {name} must be at most 1 and at least 1."
                )
        if self.directions == 2 and (
            single := [entry.name for entry in self.records if not (entry.h2 and entry.synchronous)]
        ):
            raise InputError(f"records: {single[0]} lacks two simultaneous horizontals. Give h2, or set directions: 1.")
        self.bounds(self.build().isolator)
        asce7_05.torsion_factor(self.plan, eccentricity=self.eccentricity)
        return self

    @property
    def heights(self) -> Floats:
        """By storey, m."""
        return (self.building or PAPER_BUILDING).heights

    @property
    def site(self) -> DesignSpectrum:
        """The design spectrum, as given or illustrative."""
        return self.spectrum or DesignSpectrum.model_validate(_ILLUSTRATIVE_SITE)

    def build(self) -> IsolatedBuilding:
        """The building on its nominal isolators."""
        built = (self.building or PAPER_BUILDING).on(
            self.isolator, damping=self.damping, damping_model=self.damping_model
        )
        return built.with_fixed_base_period(self.fixed_base_period) if self.fixed_base_period else built

    def bounds(self, isolator: Isolator) -> dict[str, Isolator]:
        """An isolator's lower, nominal and upper properties."""
        lower, upper = (isolator.bounded(**dict(bound)) for bound in (self.lower_bound, self.upper_bound))
        return {"lower": lower, "nominal": isolator, "upper": upper}

    def lateral_force(self, building: IsolatedBuilding, spectrum: Spectrum) -> asce7_05.LateralForce:
        """ASCE 7-05's static procedure for a building, with this case's bounds, site and plan."""
        site, bounds, least = self.site, self.bounds(building.isolator), 0.01
        sds, sd1 = site.sds_and_sd1 or (None, None)
        if sds and site.s1:
            near_fault = site.s1 >= 0.6 * G * (1 - 1e-9)
            least = max(least, 0.044 * sds / G, near_fault * 0.5 * site.s1 / G / self.response_modification)
        return asce7_05.lateral_force(
            building,
            spectrum,
            storey_heights=self.heights,
            response_modification=self.response_modification,
            lower=bounds["lower"],
            upper=bounds["upper"],
            sd1=sd1,
            maximum_factor=site.to_maximum,
            torsion=asce7_05.torsion_factor(self.plan, eccentricity=self.eccentricity),
            least_coefficient=min(least, 1),
            wind_shear=self.wind_shear or 0,
        )

    def chilean_displacements(self, building: IsolatedBuilding) -> tuple[EquivalentLinear, ...]:
        """NCh2745's DD and DM if the spectrum is that code's, and otherwise nothing."""
        site, (lower, _, upper) = self.site, self.bounds(building.isolator).values()
        if site.zone and site.soil:
            return nch2745.displacements(lower, upper, mass=building.mass, zone=site.zone, soil=site.soil)
        return ()

    def floors(self, building: IsolatedBuilding, static: asce7_05.LateralForce) -> dict[str, float]:
        """The least DTD, DTM (m), Vb and Vs (N) that may be taken from the histories."""
        floors = static.floors(regular=self.regular)
        for name, state in zip(("DTD", "DTM"), self.chilean_displacements(building), strict=False):
            floors[name] = max(floors[name], static.torsion * state.displacement)
        floors["Vb"] = max(floors["Vb"], self.wind_shear or 0)
        return floors

    def scaling(self, stations: Sequence[RecordSet], spectrum: Spectrum, static: asce7_05.LateralForce) -> SuiteScaling:
        """The records against the spectrum from 0.5 TD to 1.25 TM, with this case's factors to the design level."""
        # TM is that of a rigid mass. A flexible building's first mode is longer, and must be inside the band.
        band = (0.5 * static.design.period, 1.25 * math.hypot(static.maximum.period, static.fixed_base_period))
        if band[0] < spectrum.periods.min() or band[1] > spectrum.periods.max():
            raise InputError(
                f"spectrum: must cover {band[0]:.3g} to {band[1]:.3g} s, the band for scaling the records."
            )
        found = scale_suite([one.horizontals for one in stations], spectrum, band=band, combine=self.directions == 2)
        factor = self.record_scale
        if factor is None and all(station.prepared for station in stations):  # raised if need be, and never lowered
            factor = max(1, math.ceil(1000 * found.shortfall(1)) / 1000)
        return replace(found, factors=np.full(len(stations), float(factor))) if factor else found

    def scaling_doubts(self, stations: Sequence[RecordSet], scaling: SuiteScaling) -> list[str]:
        """Signs that records were prepared for something else."""
        bands, doubts = [station.prepared for station in stations if station.prepared], []
        if not bands:
            return []
        low, high = max(band[0] for band in bands), min(band[1] for band in bands)
        if low > scaling.periods[0] or high < scaling.periods[-1]:
            doubts.append(
                f"The records were prepared from {low:g} to {high:g} s, and this building needs "
                f"{scaling.periods[0]:.2f} to {scaling.periods[-1]:.2f} s. Prepare them again over that band."
            )
        if self.record_scale is None and len(bands) < len(stations):
            doubts.append("Only some of the records were prepared for a design level, so all are scaled afresh.")
        elif (shortfall := scaling.shortfall(scaling.factors)) < _GENEROUS:
            doubts.append(
                f"The prepared records are at least {1 / shortfall:.1f} times what the design spectrum needs. They are "
                "taken as the design earthquake; confirm that they are not those of the maximum."
            )
        return doubts


def _refuse_repeats(stations: Sequence[RecordSet]) -> None:
    """A record listed twice, at any scale, would count towards the three or the seven that the code asks for."""
    for index, earlier in repeats(stations).items():
        raise InputError(f"records: {stations[index].name} repeats a record of {earlier}. List each only once.")


@dataclass(frozen=True)
class Motion:
    """One analysis's ground motion: one record, or two at right angles, from station number `station`."""

    name: str
    station: int
    records: tuple[Record, ...]


@dataclass(frozen=True)
class Suite:
    """The motions of a check. `extra_time` (s) follows the building on after each."""

    motions: tuple[Motion, ...]
    extra_time: float

    @classmethod
    def of(cls, stations: Sequence[RecordSet], *, directions: int, extra_time: float) -> "Suite":
        """A station's horizontals act together in two directions, and one after the other in one."""
        _refuse_repeats(stations)
        motions = []
        for index, station in enumerate(stations):
            if directions == 2:
                motions.append(Motion(station.name, index, station.horizontals))
            else:
                motions += [Motion(f"{station.name}, h{n}", index, (h,)) for n, h in enumerate(station.horizontals, 1)]
        return cls(tuple(motions), extra_time)

    def scaled(self, factors: ArrayLike) -> "Suite":
        """With one factor for all, or one a station."""
        each = np.broadcast_to(factors, self.motions[-1].station + 1)

        def scale(motion: Motion) -> Motion:
            factor = each[motion.station]
            return replace(
                motion, records=tuple(Record(factor * r.acceleration, r.dt, units="m/s2") for r in motion.records)
            )

        return replace(self, motions=tuple(map(scale, self.motions)))

    def peaks(self, building: IsolatedBuilding, **options: Any) -> list[Peaks]:
        """`IsolatedBuilding.peaks` under each motion."""
        with ThreadPoolExecutor(thread_count()) as pool:
            return list(
                pool.map(lambda one: building.peaks(*one.records, extra_time=self.extra_time, **options), self.motions)
            )

    @property
    def statistic(self) -> str:
        """What `design_value` takes over the stations: maximum or mean."""
        return "mean" if self.motions[-1].station + 1 >= _MEAN_FROM else "maximum"

    def design_value(self, by_motion: ArrayLike) -> Floats:
        """The maximum over fewer than seven stations, or else the mean. A station counts once, by its worse motion."""
        values, stations = np.asarray(by_motion), np.array([motion.station for motion in self.motions])
        by_station = [values[stations == station].max(axis=0) for station in np.unique(stations)]
        return np.mean(by_station, axis=0) if self.statistic == "mean" else np.max(by_station, axis=0)

    def design_peak(self, peaks: Sequence[Peaks], quantity: str) -> Floats:
        """`design_value` of one attribute of `Peaks`."""
        return self.design_value([getattr(one, quantity) for one in peaks])
