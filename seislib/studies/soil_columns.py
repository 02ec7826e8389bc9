"""From a boring log to the sublayers and half-space that a ground response analysis takes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from seislib.errors import InputError
from seislib.provisions import Provision
from seislib.site import (
    Curves,
    Darendeli,
    HalfSpace,
    Layer,
    Profile,
    epri_by_depth,
    epri_by_index,
    read_curves,
    shear_velocities,
    vucetic_dobry,
)
from seislib.site.profile import MAX_LAYERS, sublayer_count
from seislib.site.published_curves import named_curves
from seislib.site.strata import MAX_STRATA, Velocity, effective_stress
from seislib.studies.fields import InputFile, Quantity, Text
from seislib.studies.ground import CurvesName, LayerInput
from seislib.studies.parameters import Group
from seislib.units import FOOT, G, unit_ratio

BASE_VS = 1700 * FOOT
NEAR = 0.1  # m; a depth this near to a boundary is taken there, since a sliver would slow the stepping
_BASE_WEIGHT = 22e3  # N/m³
_LEAST_STRESS = 1e3  # Pa, for Darendeli's curves just under the surface
_SOURCES = {
    "Darendeli": ("The equations of Darendeli (2001), at 1 Hz and 10 cycles", "Two public programs"),
    "Vucetic": ("The curves of Vucetic and Dobry (1991), interpolated in PI", "pyStrata's reading of the graphs"),
    "EPRI": ("The curves of EPRI (1993)", "pyStrata's reading of the graphs"),
    "Seed": ("The sand curves of Seed and Idriss (1970)", "pyStrata's reading of the graphs"),
    "Idriss": ("The curves of Idriss and Sun (1992)", "The example that comes with SHAKE91"),
}

Depth = Annotated[float, Quantity("m", 0, 3000, shown_in="m")]
Layers = Annotated[tuple[LayerInput, ...], Field(max_length=MAX_STRATA)]


class HalfSpaceInput(Group):
    """The rock under the last layer."""

    vs: Annotated[float, Quantity("m/s", 100, 3800, shown_in="m/s")] = Field(description="With its unit")
    unit_weight: Annotated[float, Quantity("N/m^3", 15e3, 30e3, shown_in="kN/m3")] = Field(description="Total")
    damping: Annotated[float, Quantity("%", 0, 0.1)] = Field(0.01, description="Not used by the nonlinear method")


class OtherProfile(Group):
    """Another model of the same site. What is left out is as in the first."""

    name: Text = Field(description="For the report")
    layers: Layers = Field((), description="Its own log")
    profile: InputFile | None = Field(None, description="Or that as a table")
    vs_factor: Annotated[float, Quantity("", 0.3, 3)] = Field(1, description="On every layer's velocity")
    curves: CurvesName | None = Field(None, description="For the layers that name none")
    water_table: Depth | None = Field(None, description="Its own depth of groundwater")
    halfspace: HalfSpaceInput | None = Field(None, description="Its own rock")

    @model_validator(mode="after")
    def _one_log(self) -> "OtherProfile":
        if self.layers and self.profile:
            raise InputError("give only one of layers and profile.")
        return self


@dataclass(frozen=True, kw_only=True, eq=False)
class SoilColumn:
    """`profile` has the sublayers, and `owners` the index in `log` of each. `log` ends at the half-space."""

    name: str
    log: Sequence[LayerInput]
    velocities: Sequence[Velocity]
    profile: Profile
    owners: Sequence[int]
    warnings: Sequence[str]
    provisions: Sequence[Provision]

    def parts_of(self, layer: int) -> slice:
        """The sublayers of one layer of the log."""
        return slice(self.owners.index(layer), self.owners.index(layer) + self.owners.count(layer))

    def middle_of(self, layer: int) -> Layer:
        parts = self.profile.layers[self.parts_of(layer)]
        return parts[len(parts) // 2]

    def label(self, layer: int) -> str:
        return ", ".join(filter(None, (str(layer + 1), self.log[layer].name or self.log[layer].soil)))

    def boundary_near(self, depth: float) -> float:
        return float(self.profile.depths[np.abs(self.profile.depths - depth).argmin()])

    def rows(self, deep: tuple[str, float], fast: tuple[str, float], stress: tuple[str, float]) -> list[dict[str, Any]]:
        """Each argument is a unit, and its factor from m, m/s or Pa."""
        rows, base = [], self.profile.halfspace
        heavy, per_heavy = (
            ("Density (pcf)", unit_ratio("kg/m3", "lb/ft3")) if deep[0] == "ft" else ("Density (kg/m³)", 1)
        )
        for index, velocity in enumerate(self.velocities):
            middle, parts = self.middle_of(index), self.parts_of(index)
            row = {"Layer": self.label(index), f"Top ({deep[0]})": self.profile.depths[parts.start] * deep[1]}
            row |= {
                f"Vs ({fast[0]})": middle.vs * fast[1],
                "From": velocity.method if velocity.provision else "Given",
                heavy: round(middle.density * per_heavy),
            }
            row["Curves"] = (
                middle.curves.name if middle.curves else f"Linear, {100 * (middle.damping or 0):g} % damping"
            )
            row |= {f"Strength ({stress[0]})": middle.strength and middle.strength * stress[1]}
            rows.append(row | {"Sublayers": parts.stop - parts.start})
        row = {"Layer": "Half-space", f"Top ({deep[0]})": self.profile.depths[-1] * deep[1]}
        row |= {f"Vs ({fast[0]})": base.vs * fast[1], heavy: round(base.density * per_heavy)}
        return [*rows, row | {"Curves": f"Linear, {100 * base.damping:g} % damping"}]


def _curves(
    layer: LayerInput, usual: Any, depth: float, stress: Callable[[], float], read: Callable[[Path], Curves]
) -> Curves:
    name = layer.curves or ("idriss_sun_rock" if layer.soil == "rock" else usual)
    if layer.soil == "peat" and not layer.curves:
        raise InputError("no built-in curves are for peat. Name its curves, such as a table of your own.")
    if isinstance(name, Path):
        return read(name)
    if name not in ("darendeli", "vucetic_dobry", "epri"):
        return named_curves(name)
    if (index := layer.plasticity_index) is None and layer.soil not in ("sand", "gravel"):
        raise InputError(f"the curves {name} need its plasticity_index, unless its soil is sand or gravel.")
    index = index or 0
    if name == "darendeli":
        mean = max(stress() * (1 + 2 * layer.k0) / 3, _LEAST_STRESS)
        return Darendeli(plasticity_index=index, ocr=layer.ocr, mean_stress=mean)
    return (
        vucetic_dobry(index)
        if name == "vucetic_dobry"
        else epri_by_index(index)
        if index >= 10
        else epri_by_depth(depth)
    )


def _base(log: Sequence[LayerInput], speeds: Sequence[float]) -> tuple[int, HalfSpace, list[str]]:
    """The number of layers above the depth from which the velocity stays at 1,700 ft/s or more, and what is there."""
    count = max((index + 1 for index, vs in enumerate(speeds) if vs < BASE_VS * (1 - 1e-3)), default=0)
    if count == 0:
        raise InputError("every layer has 1,700 ft/s or more, so none is taken as soil. Give halfspace.")
    if count < len(log):
        return (
            count,
            HalfSpace(vs=speeds[count], density=(log[count].stratum().unit_weight or _BASE_WEIGHT) / G, damping=0.01),
            [],
        )
    told = (
        "the log never reaches 1,700 ft/s, so rock of that velocity is assumed right under it. Extend it, or give "
        "halfspace."
    )
    return count, HalfSpace(vs=BASE_VS, density=_BASE_WEIGHT / G, damping=0.01), [told]


def soil_column(
    name: str,
    log: Sequence[LayerInput],
    *,
    water_table: float | None,
    correlations: str,
    halfspace: HalfSpaceInput | None,
    curves: Any,
    vs_factor: float,
    with_strengths: bool,
    max_frequency: float,
    depths: Sequence[float],
) -> SoilColumn:
    """Sublayers are a quarter wave thick at `max_frequency` Hz at most, and have boundaries at `depths` m."""
    strata, tables = [layer.stratum() for layer in log], dict[Path, Curves]()

    def read(path: Path) -> Curves:
        return tables.get(path) or tables.setdefault(path, read_curves(path))

    velocities = shear_velocities(strata, water_table=water_table, correlations=correlations)
    provisions: list[Provision] = []
    if halfspace:
        count, warnings = len(log), list[str]()
        base = HalfSpace(vs=halfspace.vs, density=halfspace.unit_weight / G, damping=halfspace.damping)
    else:
        count, base, warnings = _base(log, [velocity.value for velocity in velocities])
        statement = (
            "The half-space starts where Vs stays at 1,700 ft/s or more. It has 1 % damping, and weighs 22 kN/m³ "
            "(140 pcf) unless the log says"
        )
        provisions.append(Provision(statement, "assumed", "TM 2.9.6 §6.3.1.3 sets only its depth"))
    tops = np.cumsum([0, *(layer.thickness for layer in log[:count])]).tolist()
    if beyond := [depth for depth in depths if depth > tops[-1] + NEAR]:
        asked, last = (f"{depth:.4g} m ({depth / FOOT:.4g} ft)" for depth in (beyond[0], tops[-1]))
        raise InputError(f"{asked} is below the top of the half-space, at {last}.")

    layers, owners = list[Layer](), list[int]()
    for index, (top, bottom) in enumerate(pairwise(tops)):
        layer, weight, vs, edges = log[index], strata[index].unit_weight, vs_factor * velocities[index].value, [top]
        usual = layer.thickness / sublayer_count(layer.thickness, vs, max_frequency)
        for depth in sorted(depths):
            edges += [depth] * (edges[-1] + NEAR <= depth <= bottom - NEAR)
        spans = [np.linspace(a, b, sublayer_count(b - a, vs, max_frequency) + 1) for a, b in pairwise([*edges, bottom])]
        if len(layers) + sum(span.size - 1 for span in spans) > MAX_LAYERS:
            raise InputError(
                f"needs more than the limit of {MAX_LAYERS:,} sublayers. Merge layers, or lower max_frequency."
            )
        try:
            if weight is None:
                raise InputError("give its unit_weight.")
            for upper, lower in (pair for span in spans for pair in pairwise(span.tolist())):
                # Properties are those of the mesh without `depths`, so that asking for a motion changes no soil.
                middle = top + usual * (math.floor(((upper + lower) / 2 - top) / usual) + 0.5)
                stress = partial(effective_stress, strata, middle, water_table)
                own: dict[str, Any] = {"damping": layer.damping}
                if layer.damping is None:
                    own = {"curves": _curves(layer, curves, middle, stress, read)}
                    if with_strengths and (layer.su or layer.friction_angle):
                        own["strength"] = layer.su or stress() * math.tan(math.radians(layer.friction_angle or 0))
                layers.append(Layer(thickness=lower - upper, vs=vs, density=weight / G, **own))
                owners.append(index)
        except InputError as error:
            raise InputError(f"layer {index + 1}: {error}") from None

    used = {layer.curves.name for layer in layers if layer.curves} - {path.name for path in tables}
    provisions += [Provision(f"The curves in {path.name}", "assumed", "Your own table") for path in tables]
    provisions += [
        Provision(what, "checked", source)
        for start, (what, source) in _SOURCES.items()
        if any(one.startswith(start) for one in used)
    ]
    if any(one.startswith("Darendeli") for one in used):
        provisions.append(
            Provision(
                "Unless a layer says, K0 is 0.5, OCR is 1, and sand and gravel have a PI of 0",
                "assumed",
                "Usual values",
            )
        )
    if any(layer.strength for layer in layers):
        statement = (
            "Beyond 0.1 % strain, or half the strength, the stress follows a hyperbola toward su, or else σv′ tan φ"
        )
        provisions.append(
            Provision(
                statement,
                "assumed",
                "Laboratory curves end before failure; no factor is applied for the rate of loading",
            )
        )
    return SoilColumn(
        name=name,
        log=log[:count],
        velocities=velocities[:count],
        profile=Profile(layers=layers, halfspace=base, water_table=water_table),
        owners=owners,
        warnings=[f"{name}: {text}" for text in warnings],
        provisions=provisions + [velocity.provision for velocity in velocities[:count] if velocity.provision],
    )
