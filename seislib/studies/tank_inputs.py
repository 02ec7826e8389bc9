"""A tank and its limits as a case file describes them, and the published example."""

import math
from typing import Annotated

from pydantic import Field, model_validator

from seislib.errors import InputError
from seislib.structures import IsolatedBuilding, Tank
from seislib.studies.fields import Quantity
from seislib.studies.isolation_inputs import PAPER_BUILDING, Building, IsolatorInput
from seislib.studies.parameters import Group

_Length = Annotated[float, Quantity("m", 0.1, 100, shown_in="m")]
_Thickness = Annotated[float, Quantity("m", 0.001, 2, shown_in="mm")]
_Mass = Annotated[float, Quantity("kg", 0, 1e9, shown_in="t")]
_Density = Annotated[float, Quantity("kg/m3", 50, 20_000, shown_in="kg/m3")]
_Stress = Annotated[float, Quantity("Pa", 1e4, 3e9, shown_in="N/mm2")]
_Moment = Annotated[float, Quantity("N*m", 1, 1e13, shown_in="kN*m")]


class TankInput(Group):
    """An anchored cylinder on the ground."""

    radius: _Length = Field(description="Inside")
    liquid_height: _Length = Field(description="From 0.3 to 3 radii")
    wall_height: _Length = Field(description="Where any roof is, and up to which waves may rise")
    thickness: _Thickness = Field(description="The wall's equivalent uniform thickness")
    modulus: Annotated[float, Quantity("Pa", 1e8, 1e12, shown_in="GPa")] = Field(description="The wall's")
    density: _Density = Field(description="The liquid's")
    wall_density: _Density | None = Field(None, description="For the mass of a uniform wall")
    wall_mass: _Mass | None = Field(None, description="Or its mass, or weight")
    wall_centroid: _Length | None = Field(None, description="Height of that mass; halfway up if left out")
    foot_thickness: _Thickness | None = Field(None, description="Of the lowest course, if it differs")
    roof_mass: _Mass | None = Field(None, description="Mass, or weight, of a fixed roof")

    @model_validator(mode="after")
    def _possible(self) -> "TankInput":
        self.one_of("wall_density", "wall_mass")
        for name in ("liquid_height", "wall_centroid"):
            if (getattr(self, name) or 0) > self.wall_height:
                raise InputError(f"{name} is above wall_height.")
        self.build("interpolate")
        return self

    def build(self, lookup: str) -> Tank:
        volume = 2 * math.pi * self.radius * self.thickness * self.wall_height
        return Tank(
            **{name: getattr(self, name) for name in ("radius", "liquid_height", "thickness", "modulus", "density")},
            foot_thickness=self.foot_thickness,
            wall_mass=volume * self.wall_density if self.wall_density else self.wall_mass or 0.0,
            wall_centroid=self.wall_centroid or self.wall_height / 2,
            roof_mass=self.roof_mass or 0.0,
            roof_centroid=self.wall_height,
            lookup=lookup,
        )


# The paper prints neither the modulus nor the wall's height and density. These give its period and its base shear.
PAPER_TANK = TankInput.model_construct(
    radius=4.85,
    liquid_height=7.392,
    wall_height=7.9,
    thickness=0.008,
    modulus=204.068e9,
    density=1e3,
    wall_density=7800.0,
)


class Limits(Group):
    """What the tank can take."""

    base_shear: Annotated[float, Quantity("N", 1, 1e11, shown_in="kN")] | None = Field(None, description="Base shear")
    moment: _Moment | None = Field(None, description="Overturning just above the floor, as in 12000 kN*m")
    foundation_moment: _Moment | None = Field(None, description="Overturning below the floor")
    wave_height: Annotated[float, Quantity("m", 0.001, 50, shown_in="m")] | None = Field(
        None, description="The freeboard if left out"
    )
    hoop_stress: _Stress | None = Field(None, description="With the liquid at rest")
    axial_stress: _Stress | None = Field(None, description="Compression, with the wall's weight; allow for buckling")
    shear_stress: _Stress | None = Field(None, description="In the wall's plane")


class Isolated(Group):
    """A building on isolators, with 5 % damping in its superstructure."""

    building: Building | None = Field(None, description="That of Leblouba and Zerzour (2010) if left out")
    isolator: IsolatorInput = Field(IsolatorInput(), description="As in base_isolation_check")

    def build(self) -> IsolatedBuilding:
        return (self.building or PAPER_BUILDING).on(self.isolator, damping=0.05, damping_model="modal")
