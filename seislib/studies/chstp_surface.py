"""The design earthquakes at the surface of a Class F site, by TM 2.9.6 sections 6.3.1.3 and 6.3.1.4."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from seislib._arguments import Floats
from seislib._lazy import lazy
from seislib.provisions import Provision
from seislib.spectra import Spectrum
from seislib.spectra.smoothing import fill_troughs
from seislib.studies.chstp_spectra import DIRECTIONS, SiteMotions, peak_ground_velocity
from seislib.studies.ground_response import GroundResponse
from seislib.studies.surface_spectrum import SurfaceSpectrum
from seislib.units import FOOT

_FLOOR_VS30 = {"D": 900 * FOOT, "E": 180.0}  # m/s: the middle of Class D, and the softest that all the models cover


@dataclass(frozen=True, kw_only=True, eq=False)
class SurfaceMotions:
    """`responses` are by level, under time histories that were made for the `outcrop`."""

    outcrop: SiteMotions
    responses: Mapping[str, GroundResponse]

    @lazy
    def reference(self) -> SiteMotions:
        """The hazard on Class D ground, or on Class E if any profile can liquefy."""
        columns = next(iter(self.responses.values())).columns
        vs30 = _FLOOR_VS30["E" if any(layer.liquefiable for column in columns for layer in column.log) else "D"]
        return self.outcrop.on(replace(self.outcrop.site, vs30=vs30, vs30_measured=False))

    @lazy
    def horizontals(self) -> dict[str, dict[str, SurfaceSpectrum]]:
        """By level and direction."""
        found: dict[str, dict[str, SurfaceSpectrum]] = {level: {} for level in self.responses}
        for level, response in self.responses.items():
            weaker = None
            for part in ("FP", "FA", "FN"):
                weaker = found[level][part] = SurfaceSpectrum(
                    response=response,
                    target=self.outcrop.levels[level].design[part],
                    reference=self.reference.levels[level].design[part],
                    weaker=weaker,
                )
        return found

    @property
    def periods(self) -> Floats:
        return self.horizontals["MCE"]["FA"].periods

    def spectra(self, level: str) -> dict[str, Spectrum]:
        """The design spectra, by their names in print."""
        found = {label: self.horizontals[level][part].design for part, label in DIRECTIONS.items()}
        ratio = Spectrum(self.reference.periods, self.reference.vertical_ratio(level)).psa_at(self.periods)
        return found | {"Vertical": fill_troughs(Spectrum(self.periods, ratio * found[DIRECTIONS["FA"]].psa))}

    def pgv(self, level: str, component: str = "FA") -> float:
        """In m/s."""
        s1 = self.horizontals[level][component].design.psa_at([1])[0]
        return peak_ground_velocity(s1, self.outcrop.earthquake(level, 1).scenario.magnitude)

    @property
    def dbe_over_mce(self) -> Floats:
        dbe, mce = self.horizontals["DBE"], self.horizontals["MCE"]
        return np.max([dbe[part].design.psa / mce[part].design.psa for part in DIRECTIONS], axis=0)

    @property
    def provisions(self) -> list[Provision]:
        ground = f"Class {self.reference.site_class} is taken as Vs30 = {self.reference.site.vs30 / FOOT:.0f} ft/s"
        return [
            *self.responses["MCE"].provisions,
            *self.horizontals["MCE"]["FA"].provisions,
            Provision(
                f"For the floor and for V/H at the surface, {ground}. One ratio of spectra serves all three directions",
                "assumed",
                "TM 2.9.6 gives the class alone, and no model of V/H covers Class F",
            ),
        ]
