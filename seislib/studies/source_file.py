"""The user's own faults and areas, from a YAML file."""

import math
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from seislib._files import PathLike, read_text
from seislib._yaml import MAX_BYTES, parse_yaml
from seislib.errors import InputError
from seislib.hazard import SETTINGS, Fault, Site, SourceModel, area_source, characteristic_recurrence, gutenberg_richter
from seislib.hazard import _geodesy as geodesy
from seislib.hazard._ruptures import MECHANISMS
from seislib.hazard.grids import Grid
from seislib.hazard.scaling import california_magnitude
from seislib.provisions import Provision
from seislib.studies.fields import Choice, Quantity, Text
from seislib.studies.ground import Degrees
from seislib.studies.inputs import distinct_names
from seislib.studies.parameters import Group, validate

__all__ = ["PROVISIONS", "out_of_reach", "read_source_file", "summary"]

ILLUSTRATIVE = Path(__file__).parent / "data" / "illustrative_sources.yaml"
RIGIDITY = 3e10  # Pa
CHARACTERISTIC_WEIGHT = 2 / 3
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_MOST_SOURCES = 1000

PROVISIONS = (
    Provision(
        "Own faults: recurrence is 2/3 characteristic and 1/3 Gutenberg-Richter; Class A is characteristic only",
        "checked",
        "TM 2.9.6 §6.3.1",
    ),
    Provision(
        "Own faults are treated as the USGS treats California's: magnitude from area unless given, spread by a sigma "
        "of 0.12, and its rules for the size and depth of floating ruptures. A characteristic earthquake more than "
        "0.25 below the area's magnitude floats",
        "assumed",
        "TM 2.9.6 asks for the USGS's process",
    ),
    Provision("Own faults release their slip at a rigidity of 30 GPa", "assumed", "The usual value for the crust"),
)

_Depth = Annotated[float, Quantity("m", 0, 40_000, shown_in="km")]
_Magnitude = Annotated[float, Quantity("", 4.5, 8.6)]
_Mechanism = Annotated[str, Choice(*MECHANISMS)]
_Slope = Annotated[float, Quantity("", 0, 2)]
_Points = tuple[tuple[Degrees, Degrees], ...]


class FaultInput(Group):
    name: Text
    fault_class: Annotated[str, Choice("A", "B")]
    trace: _Points
    mechanism: _Mechanism
    dip: Annotated[float, Quantity("", 10, 90)] = 90
    dip_direction: Annotated[str, Choice(*_COMPASS)] | None = None
    top: _Depth = "0 km"  # type: ignore[assignment]
    bottom: _Depth
    slip_rate: Annotated[float, Quantity("m/year", 1e-6, 0.1, shown_in="mm/year")] | None = None
    recurrence_interval: Annotated[float, Quantity("year", 10, 1e7)] | None = None
    magnitude: _Magnitude | None = None
    min_magnitude: _Magnitude = 6.5
    b: _Slope = 0.8
    weight: Annotated[float, Quantity("", 0.001, 1)] = 1

    @model_validator(mode="after")
    def _sound(self) -> "FaultInput":
        self.one_of("slip_rate", "recurrence_interval")
        if self.bottom < self.top + 1000:
            raise InputError("bottom: must be at least 1 km below top. Check their units.")
        if self.dip < 90 and not self.dip_direction:
            raise InputError(f"give dip_direction, one of {', '.join(_COMPASS)}, for a fault that is not vertical.")
        self.fault()
        return self

    def _trace(self) -> np.ndarray:
        """In the order that puts the dip on the right."""
        trace = geodesy.vertices("trace", self.trace, fewest=2)
        if self.dip_direction is None:
            return trace
        strike = float(geodesy.arc_and_azimuth(trace[0], trace[-1])[1])
        rightward = math.sin(math.radians(45 * _COMPASS.index(self.dip_direction) - strike))
        if abs(rightward) < 0.5:
            raise InputError(
                f"dip_direction: {self.dip_direction} lies along the trace, which runs at {strike % 360:.0f} degrees."
            )
        return trace if rightward > 0 else trace[::-1]

    def fault(self) -> Fault:
        trace, width = self._trace(), (self.bottom - self.top) / math.sin(math.radians(self.dip))
        length = float(geodesy.chainage(trace)[-1])
        by_area = california_magnitude(length * width)
        magnitude = self.magnitude or round(by_area, 2)
        if not 4.5 <= by_area <= 8.6 or magnitude > by_area + 0.8:
            raise InputError(
                f"a fault {length / 1000:.3g} km long and {width / 1000:.3g} km wide has a magnitude near "
                f"{by_area:.1f}. Check its trace, depths and magnitude."
            )
        recurrence = characteristic_recurrence(magnitude, moment_rate=1, floating=magnitude < by_area - 0.25)
        if self.recurrence_interval:
            recurrence *= 1 / self.recurrence_interval / recurrence.rates.sum()
        else:
            recurrence *= RIGIDITY * length * width * (self.slip_rate or 0)
        if self.fault_class != "A" and magnitude > self.min_magnitude:
            spread = gutenberg_richter(self.min_magnitude, magnitude, b=self.b, moment_rate=recurrence.moment_rate)
            recurrence = CHARACTERISTIC_WEIGHT * recurrence + (1 - CHARACTERISTIC_WEIGHT) * spread
        return Fault(
            name=self.name,
            fault_class=self.fault_class,
            mechanism=self.mechanism,
            recurrence=self.weight * recurrence,
            trace=trace,
            dip=self.dip,
            top=self.top,
            width=width,
        )


class AreaInput(Group):
    name: Text
    border: _Points
    rate: Annotated[float, Quantity("1/year", 1e-8, 1000)]
    min_magnitude: _Magnitude = 5
    max_magnitude: _Magnitude
    b: _Slope
    mechanism: _Mechanism = "strike_slip"
    top: _Depth | None = None

    @model_validator(mode="after")
    def _sound(self) -> "AreaInput":
        if self.max_magnitude <= self.min_magnitude:
            raise InputError("max_magnitude: must be above min_magnitude.")
        geodesy.vertices("border", self.border, fewest=3)
        return self

    def area(self) -> Grid:
        recurrence = gutenberg_richter(self.min_magnitude, self.max_magnitude, b=self.b, rate=self.rate)
        depths = None if self.top is None else [self.top]
        return area_source(self.name, self.border, recurrence, mechanisms={self.mechanism: 1}, depths=depths)


class SourceFile(Group):
    faults: Annotated[tuple[FaultInput, ...], Field(max_length=_MOST_SOURCES), AfterValidator(distinct_names)] = ()
    areas: Annotated[tuple[AreaInput, ...], Field(max_length=100), AfterValidator(distinct_names)] = ()


def read_source_file(path: PathLike) -> SourceModel:
    """The faults and areas of a YAML file, with the recurrence weights of TM 2.9.6."""
    values = parse_yaml(read_text(path, limit=MAX_BYTES, guess_code_page=False), str(path))
    if not isinstance(values, dict) or not any(values.values()):
        raise InputError(f"{path}: list the sources under 'faults:' or 'areas:'.")
    given = validate(SourceFile, values, source=str(path))
    try:
        sources: list[Fault | Grid] = [
            *(entry.fault() for entry in given.faults),
            *(entry.area() for entry in given.areas),
        ]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return SourceModel(sources, name=f"the sources of {Path(path).name}")


def summary(model: SourceModel, unit: str, per_metre: float) -> list[dict[str, Any]]:
    """A row for each fault and area, with lengths in `unit`."""
    rows: list[dict[str, Any]] = []
    for source in model.sources:
        if isinstance(source, Fault):
            magnitudes, rates = source.recurrence.magnitudes, source.recurrence.rates
            kind, size = f"Class {source.fault_class} fault", {f"Length ({unit})": source.length * per_metre}
            size[f"Width ({unit})"] = source.width * per_metre
        elif isinstance(source, Grid):
            magnitudes, rates, kind, size = source.magnitudes, source.rates, "Area", {}
        span = {"Magnitudes": f"{magnitudes.min():.2f} to {magnitudes.max():.2f}", "Years between": 1 / rates.sum()}
        rows.append({"Source": source.name, "Kind": kind} | span | size)
    return rows


def out_of_reach(model: SourceModel, sites: list[Site]) -> list[str]:
    """The names of the sources that are too far from every site to count."""
    reach, names = SETTINGS["chstp"].reach, []
    for source in model.sources:
        nodes = source if isinstance(source, Grid) else source.mesh
        if all(geodesy.distance(nodes.lon, nodes.lat, site.lon, site.lat).min() > reach for site in sites):
            names.append(source.name)
    return names
