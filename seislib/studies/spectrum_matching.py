"""Time histories for any target spectrum."""

from typing import Annotated

from pydantic import Field, model_validator

from seislib.errors import InputError
from seislib.spectra import Spectrum
from seislib.studies.design_spectrum import Target
from seislib.studies.fields import Quantity
from seislib.studies.parameters import StudyParameters
from seislib.studies.time_histories import SuiteOptions

__all__ = ["Parameters"]

_ILLUSTRATIVE = {"code": "asce7_05", "ss": "1.5 g", "s1": "0.6 g", "site_class": "C", "tl": 8}
_VERTICAL_RATIO = 2 / 3


class _Targets(StudyParameters):
    spectrum: Target | None = Field(
        None,
        description="The horizontal target; an illustrative one if left out",
        examples=[{"code": "nch2745", "zone": 3, "soil": "II"}],
    )
    second_spectrum: Target | None = Field(None, description="For h2, such as fault parallel, if it has its own")
    vertical_spectrum: Target | None = Field(None, description="For the vertical, if it has its own")
    vertical_ratio: Annotated[float, Quantity("", 0.1, 3)] | None = Field(
        None, description="Or the vertical over the horizontal; 2/3 if left out"
    )
    spectrum_factor: Annotated[float, Quantity("", 0.05, 10)] = Field(
        1, description="On every target, as 1.5 for an MCE"
    )


class Parameters(SuiteOptions, _Targets):
    @model_validator(mode="after")
    def _one_vertical(self) -> "Parameters":
        self.one_of("vertical_spectrum", "vertical_ratio", required=False)
        if not self.verticals and (self.vertical_spectrum or self.vertical_ratio):
            raise InputError("verticals: is false, so leave out the vertical's spectrum and ratio.")
        if not self.spectrum and (self.second_spectrum or self.vertical_spectrum):
            raise InputError("spectrum: give it too, or the first horizontal's target would be an illustrative one.")
        return self

    @property
    def given_targets(self) -> dict[str, Target]:
        """By component, for those that have their own."""
        given = {"h2": self.second_spectrum, "vertical": self.vertical_spectrum}
        return {"h1": self.spectrum or Target.model_validate(_ILLUSTRATIVE)} | {
            part: one for part, one in given.items() if one
        }

    @property
    def vertical_share(self) -> float:
        return self.vertical_ratio or _VERTICAL_RATIO

    def targets(self) -> dict[str, Spectrum]:
        """For h1, h2 and the vertical."""
        found = {part: target.read() for part, target in self.given_targets.items()}
        first = found["h1"]
        found = {"h1": first, "h2": first, "vertical": Spectrum(first.periods, self.vertical_share * first.psa)} | found
        return {part: Spectrum(one.periods, self.spectrum_factor * one.psa) for part, one in found.items()}
