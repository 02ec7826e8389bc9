"""The distribution of motion from each rupture at a site, which curves and deaggregation both sum over."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seislib._arguments import Floats
from seislib.hazard import directivity
from seislib.hazard._ruptures import Ruptures
from seislib.hazard.gmpe import GMPES
from seislib.hazard.gmpe.common import Inputs
from seislib.hazard.model import Batch
from seislib.hazard.settings import BRANCHES, Settings, epistemic_shift
from seislib.hazard.site import Site
from seislib.units import G

_VALUES_AT_ONCE = 60_000  # periods times ruptures; keeps the arrays in the processor's cache
_NO_SCATTER = 1e-12


class Motion(NamedTuple):
    """One model's ln median, in m/s², and sigma, as [period, rupture]."""

    gmpe: str
    weight: float
    ln_median: Floats
    sigma: Floats


class Piece(NamedTuple):
    """Some ruptures. Each row of `branches` is a multiple of `shift` to add to the ln median, and its weight."""

    ruptures: Ruptures
    inputs: Inputs
    directive: bool
    branches: Floats
    shift: Floats
    motions: list[Motion]


def pieces(batches: list[Batch], site: Site, settings: Settings, periods: Floats) -> Iterator[Piece]:
    site = settings.completed(site)
    for regime, near, every in batches:
        weights = settings.weights(regime, site.vs30)
        branches = np.array(BRANCHES if settings.epistemic and regime == "crustal" else ((0.0, 1.0),))
        close = every.rrup < directivity.REACH
        for directive, ruptures in ((True, every[close]), (False, every[~close])) if near else ((False, every),):
            for part in ruptures.pieces(max(_VALUES_AT_ONCE // periods.size, 100)):
                inputs, motions = part.inputs(site), []
                for name, weight in weights.items():
                    ln_median, sigma = GMPES[name].estimate(periods, inputs)
                    sigma = sigma if settings.scatter else np.full_like(sigma, _NO_SCATTER)
                    motions.append(Motion(name, weight, ln_median + np.log(G), sigma))
                yield Piece(part, inputs, directive, branches, epistemic_shift(part.magnitude, part.rjb), motions)


def narrowed(sigma: Floats, drop: Floats) -> Floats:
    """Sigma, less the part that directivity explains."""
    return np.maximum(sigma - drop, _NO_SCATTER)
