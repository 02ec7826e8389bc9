"""Design accelerations by the method of Neill, Warner and Sebag (2012), Proc. SPIE 8444."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field, model_validator

from seislib._arguments import Floats, choice, number, period_array
from seislib.errors import InputError
from seislib.provisions import Provision
from seislib.spectra import Spectrum
from seislib.spectra.codes import nch2745
from seislib.spectra.damping import RULES, damping_factor
from seislib.studies.fields import Choice, InputFile, Quantity, Text
from seislib.studies.inputs import (
    RECORD_EXAMPLE,
    AccelerationUnit,
    PeriodBand,
    RecordInputs,
    distinct_names,
    read_five_percent,
)
from seislib.studies.parameters import Group, StudyParameters

__all__ = ["PROVISIONS", "VERTICAL_RULES", "Component", "Design", "Parameters", "exceedance"]

CODE_RETURN_PERIOD = 500.0  # years
_SHORTEST_RETURN, _LONGEST_RETURN = 10, 10_000  # years
VERTICAL_RULES = {
    "lsst": "2/3, or 1 from 500 years",
    "two_thirds": "2/3 (NCh2745)",
    "equal": "Equal to horizontal",
    "urs": "0.7 to 0.5 (URS)",
}
_NCH433_SOILS = {"I": "A", "II": "B", "III": "D"}

_PAPER = "Neill, Warner and Sebag (2012)"
PROVISIONS = {
    "return_period": Provision(
        "NCh2745 is the 500-year level, and other levels scale by a power of the return period",
        "checked",
        f"{_PAPER}, section 9: exponent 0.25, and 0.4 in the URS study",
    ),
    "damping": Provision(
        "The damping factor leaves the ground acceleration alone, and the rising line is redrawn",
        "checked",
        f"{_PAPER}, section 8. It holds the ground value to 0.04 s; the code's 0.03 s is used here",
    ),
    "vertical": Provision(
        "Vertical rules: 2/3; equal to horizontal from 500 years; URS's 0.7 below 0.3 s and 0.5 above 0.4 s",
        "checked",
        f"{_PAPER}, sections 4, 5 and 10",
    ),
    "vertical_gaps": Provision(
        "The lsst rule is 2/3 at every return period below 500 years, and URS's is linear from 0.3 to 0.4 s",
        "assumed",
        "The paper's text is silent on both, and its figures were not available",
    ),
    "soils": Provision(
        "Soils I, II and III are the same in NCh2369, and are A, B and D in DS61 unless nch433_soil is given",
        "assumed",
        "A, B and D inherited their spectral shapes. This affects the comparison of codes only",
    ),
}

_Damping = Annotated[float, Quantity("%", 0.001, 0.5)]
_ReturnPeriod = Annotated[float, Quantity("year", _SHORTEST_RETURN, _LONGEST_RETURN)]
_Capacity = Annotated[float, Quantity("m/s2", 0.0980665, 980.665, shown_in="g")]


class Component(Group):
    """Something to be designed, taken as one oscillator standing on the ground."""

    name: Text = Field(description="What it is")
    frequency: Annotated[float, Quantity("Hz", 0.1, 1000)] = Field(description="Natural frequency")
    vertical_frequency: Annotated[float, Quantity("Hz", 0.1, 1000)] | None = Field(
        None, description="Natural frequency in the vertical, if it differs"
    )
    damping: _Damping | None = Field(None, description="Its damping, if not the case's")
    horizontal_capacity: _Capacity | None = Field(None, description="Acceleration that it can take, with its unit")
    vertical_capacity: _Capacity | None = Field(None, description="The same in the vertical, not counting gravity")


class TabulatedSpectrum(Group):
    """A 5 %-damped spectrum from elsewhere, such as a site study."""

    name: Text = Field(description="Whose spectrum it is")
    file: InputFile = Field(description="Periods (s) and pseudo-accelerations, at 5 % damping")
    units: AccelerationUnit | None = Field(None, description="g, m/s2, ... if the heading does not say")
    column: Text | None = Field(None, description="Heading, or number from 1, if the file has several")
    direction: Annotated[str, Choice("horizontal", "vertical")] = Field("horizontal", description="Component")
    return_period: _ReturnPeriod | None = Field(None, description="Level to compare at, if not the case's")

    def read(self) -> Spectrum:
        """Read the file, keeping the periods that the design spectrum covers."""
        spectrum = read_five_percent(self.file, units=self.units, column=self.column)
        covered = spectrum.periods <= nch2745.LONGEST_PERIOD
        if covered.sum() < 2:
            raise InputError(f"{self.file}: has fewer than two periods within 10 s. Is its first column in s?")
        return Spectrum(spectrum.periods[covered], spectrum.psa[covered])


class Parameters(StudyParameters):
    zone: Annotated[int, Choice(1, 2, 3)] = Field(3, description="Seismic zone")
    soil: Annotated[str, Choice("I", "II", "III")] = Field("I", description="NCh2745 soil type; I is rock")
    design_life: Annotated[float, Quantity("year", 1, 1000)] = Field(30, description="Design life")
    exceedance_probability: Annotated[float, Quantity("%", 0.001, 0.99)] | None = Field(
        None, description="Accepted chance of exceedance in the design life"
    )
    return_period: _ReturnPeriod | None = Field(
        None, description="Return period; without it or a probability, ten design lives"
    )
    return_periods: tuple[_ReturnPeriod, ...] = Field(
        (100, 150, 200, 300, 500), min_length=1, max_length=10, description="Other levels to draw and tabulate"
    )
    exponent: Annotated[float, Quantity("", 0.05, 1)] = Field(0.25, description="Exponent on the return period")
    sensitivity_exponent: Annotated[float, Quantity("", 0.05, 1)] = Field(0.4, description="Exponent to compare with")
    damping: _Damping = Field(0.05, description="Damping of the design spectra")
    damping_rule: Annotated[str, Choice(*RULES)] = Field("square_root", description="Adjustment from 5 % damping")
    vertical_rule: Annotated[str, Choice(*VERTICAL_RULES)] = Field("lsst", description="Vertical from horizontal")
    nch433_soil: Annotated[str, Choice("A", "B", "C", "D", "E")] | None = Field(
        None, description="DS61 soil, for the comparison of codes"
    )
    period_band: PeriodBand = Field((0.05, 0.5), description="Periods of the structure, for the comparisons")
    components: Annotated[tuple[Component, ...], Field(max_length=500), AfterValidator(distinct_names)] = Field(
        (),
        description="Components to give design accelerations for",
        examples=[[{"name": "Mount", "frequency": "8 Hz", "damping": "2 %", "horizontal_capacity": "2 g"}]],
    )
    chilean_records: bool = Field(True, description="Compare with the Maule 2010 and Illapel 2015 spectra")
    crustal_records: bool = Field(True, description="Add three Californian stations to the V/H and vector ratios")
    records: RecordInputs = Field((), description="Your own records", examples=[RECORD_EXAMPLE])
    spectra: Annotated[tuple[TabulatedSpectrum, ...], Field(max_length=12), AfterValidator(distinct_names)] = Field(
        (),
        description="Your own tabulated spectra",
        examples=[[{"name": "Site study", "file": "site.csv", "units": "g", "return_period": 475}]],
    )

    @model_validator(mode="after")
    def _one_return_period(self) -> "Parameters":
        self.one_of("return_period", "exceedance_probability", required=False)
        if not _SHORTEST_RETURN <= self.design_return_period <= _LONGEST_RETURN:
            raise InputError(
                f"design_life and exceedance_probability: they give a return period of "
                f"{self.design_return_period:.4g} years, outside {_SHORTEST_RETURN} to {_LONGEST_RETURN}."
            )
        return self

    @property
    def design_return_period(self) -> float:
        """In years: as given, or from the probability by Poisson's law, or else the paper's ten design lives."""
        if self.exceedance_probability is not None:
            return -self.design_life / math.log1p(-self.exceedance_probability)
        return self.return_period or 10 * self.design_life

    @property
    def ds61_soil(self) -> str:
        """The soil for NCh433."""
        return self.nch433_soil or _NCH433_SOILS[self.soil]


@dataclass(frozen=True, kw_only=True)
class Design:
    """One level of the paper's recipe. `return_period` is in years and `damping` a fraction."""

    zone: int
    soil: str
    return_period: float
    exponent: float
    damping: float
    damping_rule: str
    vertical_rule: str

    @property
    def scale(self) -> float:
        """The factor on the code's spectrum."""
        years = number("return_period", self.return_period, _SHORTEST_RETURN, _LONGEST_RETURN, "years")
        return (years / CODE_RETURN_PERIOD) ** number("exponent", self.exponent, 0, 1)

    @property
    def periods(self) -> Floats:
        """Round periods (s) and the code's corners, close enough together to interpolate between."""
        code = nch2745.shape(zone=self.zone, soil=self.soil)
        milliseconds = np.r_[0, 10, 20, 30:120:5, 120:1000:10, 1000:4000:50, 4000:10001:200]
        return np.union1d(milliseconds / 1000, [code.ta, code.tb, code.tc, code.td])

    @property
    def ground(self) -> float:
        """Peak horizontal ground acceleration, m/s²."""
        return float(self.horizontal([0]).psa[0])

    @property
    def plateau(self) -> float:
        """The flat top of the horizontal spectrum, m/s²."""
        return float(self.horizontal([nch2745.shape(zone=self.zone, soil=self.soil).tb]).psa[0])

    def horizontal(self, periods: ArrayLike | None = None) -> Spectrum:
        """The horizontal spectrum at periods (s), by default `self.periods`."""
        code = nch2745.spectrum(
            self.periods if periods is None else periods,
            zone=self.zone,
            soil=self.soil,
            damping=self.damping,
            damping_factor=damping_factor(self.damping, rule=self.damping_rule),
        )
        return Spectrum(code.periods, self.scale * code.psa, damping=self.damping)

    def vertical_ratio(self, periods: ArrayLike) -> Floats:
        """Vertical over horizontal at periods (s)."""
        t, rule = period_array(periods), choice("vertical_rule", self.vertical_rule, VERTICAL_RULES)
        if rule == "urs":
            return np.interp(t, [0.3, 0.4], [0.7, 0.5])
        equal = rule == "equal" or (rule == "lsst" and self.return_period >= CODE_RETURN_PERIOD)
        return np.full(t.size, 1.0 if equal else 2 / 3)

    def vertical(self, periods: ArrayLike | None = None) -> Spectrum:
        """The vertical spectrum at periods (s), by default `self.periods`."""
        horizontal = self.horizontal(periods)
        psa = horizontal.psa * self.vertical_ratio(horizontal.periods)
        return Spectrum(horizontal.periods, psa, damping=self.damping)


@dataclass(frozen=True, kw_only=True)
class Exceedance:
    """The largest ratio of one spectrum to another, its period (s), and the runs of periods where it is over 1."""

    ratio: float
    period: float
    ranges: tuple[tuple[float, float], ...]

    @property
    def where(self) -> str:
        """The ranges in words."""
        spans = (dict.fromkeys(f"{end:.3g}" for end in span) for span in self.ranges)
        return ", ".join("–".join(ends) for ends in spans) + " s" if self.ranges else "nowhere"


def exceedance(spectrum: Spectrum, design: Spectrum) -> Exceedance:
    """Compare a spectrum with a design spectrum of the same damping, at the design's periods."""
    if not math.isclose(spectrum.damping, design.damping):
        raise InputError(
            f"damping: a spectrum at {spectrum.damping:g} cannot be compared with one at {design.damping:g}."
        )
    periods = np.sort(design.periods)
    ratio = spectrum.psa_at(periods) / design.psa_at(periods)
    # Six digits, so that a design spectrum read back from its own CSV does not exceed itself.
    edges = np.flatnonzero(np.diff(np.r_[False, ratio > 1 + 1e-5, False]))
    return Exceedance(
        ratio=float(ratio.max()),
        period=float(periods[ratio.argmax()]),
        ranges=tuple((float(periods[first]), float(periods[after - 1])) for first, after in edges.reshape(-1, 2)),
    )
