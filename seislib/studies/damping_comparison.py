"""Damping rules against records, and the resonance argument in section 8 of Neill, Warner and Sebag (2012)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from seislib._arguments import Floats, choice
from seislib.errors import InputError
from seislib.spectra.damping import RULES, damping_factor, rezaeian_2014
from seislib.studies.fields import Choice, Quantity
from seislib.studies.inputs import RECORD_EXAMPLE, Distance, Magnitude, PeriodBand, RecordInputs
from seislib.studies.parameters import StudyParameters
from seislib.studies.stations import DAMPINGS, PERIODS, Station

__all__ = ["MODELS", "Parameters", "Suite", "build_suite", "build_up", "geometric_mean", "score"]

REZAEIAN = "rezaeian2014"
MODELS = {name: rule.label for name, rule in RULES.items()} | {REZAEIAN: "Rezaeian 2014"}


class Parameters(StudyParameters):
    damping: Annotated[float, Quantity("%", DAMPINGS[0], DAMPINGS[-1])] = Field(
        0.02, description="Damping of the structure"
    )
    period_band: PeriodBand = Field((0.05, 0.5), description="Periods of the structure, for the ranking")
    damping_rule: Annotated[str, Choice(*MODELS)] = Field("square_root", description="The model to check")
    chilean_records: bool = Field(True, description="Use the Maule 2010 and Illapel 2015 spectra")
    crustal_records: bool = Field(True, description="Use the three Californian stations")
    records: RecordInputs = Field(
        (), description="Your own records; the horizontals are used", examples=[RECORD_EXAMPLE]
    )
    magnitude: Magnitude = Field(7.0, description="For Rezaeian 2014, where a record has no magnitude")
    distance: Distance = Field(  # type: ignore[assignment]
        "100 km", description="For Rezaeian 2014, where a record has no rupture distance"
    )

    @model_validator(mode="after")
    def _has_records(self) -> "Parameters":
        if not (self.chilean_records or self.crustal_records or self.records):
            raise InputError("records: none are left. List some, or turn on chilean_records or crustal_records.")
        return self


@dataclass(frozen=True, eq=False, kw_only=True)
class Suite:
    """Horizontal components, each with its ratio to its own 5 % spectrum.

    `ratios` is [component, damping, period]. `amplification`, the 5 % spectrum over the peak ground
    acceleration, is [component, period]. By component: `groups`, `magnitudes`, `distances` (m), `durations` (s).
    """

    periods: Floats
    dampings: tuple[float, ...]
    ratios: Floats
    amplification: Floats
    groups: NDArray[np.str_]
    magnitudes: Floats
    distances: Floats
    durations: Floats

    @property
    def cycles(self) -> Floats:
        """[component, period]: the oscillator's cycles within the significant duration."""
        return self.durations[:, np.newaxis] / self.periods

    def recorded(self, damping: float) -> Floats:
        """[component, period]: the ratios at one of `dampings`."""
        return self.ratios[:, self.dampings.index(choice("damping", damping, self.dampings))]

    def predicted(self, model: str, damping: float) -> Floats:
        """[component, period]: the factor that one of MODELS gives at a fraction of critical damping."""
        if choice("model", model, MODELS) != REZAEIAN:
            return np.full(self.amplification.shape, damping_factor(damping, rule=model))
        return np.array(
            [
                rezaeian_2014(self.periods, damping=damping, magnitude=magnitude, distance=distance).median
                for magnitude, distance in zip(self.magnitudes, self.distances, strict=True)
            ]
        )

    def residuals(self, model: str, dampings: Sequence[float]) -> Floats:
        """[damping, component, period]: ln(model/recorded), positive where the model is on the safe side."""
        return np.log([self.predicted(model, damping) / self.recorded(damping) for damping in dampings])


def build_suite(
    groups: Mapping[str, Sequence[Station]], *, dampings: Sequence[float], magnitude: float, distance: float
) -> Suite:
    """The suite of all stations' horizontals. `magnitude` and `distance` (m) stand in where a station has none."""
    rows = [
        (group, station, component)
        for group, stations in groups.items()
        for station in stations
        for component in range(len(station.durations))
    ]
    psa = np.array([[station.horizontals_at(damping)[k] for damping in dampings] for _, station, k in rows])
    reference = np.array([station.horizontals_at(0.05)[k] for _, station, k in rows])
    # Column 0 is the rigid oscillator: the ground acceleration, which damping cannot change.
    return Suite(
        periods=PERIODS[1:],
        dampings=tuple(dampings),
        ratios=psa[:, :, 1:] / reference[:, np.newaxis, 1:],
        amplification=reference[:, 1:] / reference[:, :1],
        groups=np.array([group for group, _, _ in rows]),
        magnitudes=np.array([magnitude if s.magnitude is None else s.magnitude for _, s, _ in rows]),
        distances=np.array([distance if s.distance is None else s.distance for _, s, _ in rows]),
        durations=np.array([station.durations[k] for _, station, k in rows]),
    )


@dataclass(frozen=True, kw_only=True)
class Score:
    """Of log residuals: their mean, their standard deviation, and the root of their mean square."""

    bias: float
    scatter: float
    error: float

    @property
    def bias_percent(self) -> float:
        """By how much the model is above the records."""
        return 100 * float(np.expm1(self.bias))


def score(residuals: ArrayLike) -> Score:
    """Summarise log residuals of any shape, all with one weight."""
    values = np.asarray(residuals)
    return Score(bias=float(values.mean()), scatter=float(values.std()), error=float(np.sqrt(np.mean(values**2))))


def geometric_mean(values: ArrayLike, *, axis: int | None = None) -> Floats:
    """The usual average of ratios."""
    return np.exp(np.log(values).mean(axis=axis))


def build_up(cycles: ArrayLike, *, damping: float) -> Floats:
    """Root-mean-square response over that at 5 %, after some cycles of white noise that starts suddenly."""

    def variance(ratio: float) -> Floats:
        return -np.expm1(-4 * np.pi * ratio * np.asarray(cycles)) / ratio

    return np.sqrt(variance(damping) / variance(0.05))
