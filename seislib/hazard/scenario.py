"""One earthquake as a site sees it, and the motion that models give for it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, choice, frozen, instance, number, period_array
from seislib.errors import InputError
from seislib.hazard._ruptures import MECHANISMS, Ruptures
from seislib.hazard.gmpe import GMPES, kempton_stewart_2006
from seislib.hazard.settings import LONGEST_PERIOD, Settings, settings_for
from seislib.hazard.site import Site
from seislib.units import G

MEASURES = ("magnitude", "rrup", "rjb", "rx", "ztor", "width", "dip")
_VERTICAL_PAIRS = (("AS97-vertical", "AS97"), ("CB03-vertical", "CB03"))


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A moment magnitude, a mechanism (strike_slip, reverse or normal), and the rupture's geometry in m.

    `rrup` is the distance to the rupture and `rjb` to its surface projection. `rx` is measured from the line of
    its top edge, positive on the side that it dips toward. `ztor` is the depth of that edge, `width` is down the
    dip, and `dip` is in degrees.
    """

    magnitude: float
    rrup: float
    rjb: float
    rx: float
    ztor: float = 0.0
    width: float = 15_000.0
    dip: float = 90.0
    mechanism: str = "strike_slip"

    def __post_init__(self) -> None:
        number("magnitude", self.magnitude, 3, 10)
        for name in ("rrup", "rjb", "rx", "ztor", "width"):
            number(name, getattr(self, name), -3e6 if name == "rx" else 0, 3e6, "m")
        number("dip", self.dip, 1, 90, "degrees")
        choice("mechanism", self.mechanism, MECHANISMS)
        if self.rjb > self.rrup * 1.001:
            raise InputError(f"rjb: {self.rjb:g} m is more than rrup, {self.rrup:g} m, which it cannot be.")


@dataclass(frozen=True, kw_only=True, eq=False)
class GroundMotion:
    """The median 5 %-damped pseudo-acceleration, in m/s², and the standard deviation of its logarithm."""

    periods: Floats
    median: Floats
    sigma: Floats


def as_ruptures(scenario: Scenario) -> Ruptures:
    return Ruptures.of(
        1, **vars(instance("scenario", scenario, Scenario)) | {"mechanism": MECHANISMS[scenario.mechanism]}
    )


def typical(ruptures: Ruptures, weights: Floats) -> Scenario:
    """The weighted mean of the ruptures, with the mechanism that has most of the weight."""
    means = {name: float(np.average(getattr(ruptures, name), weights=weights)) for name in MEASURES}
    mechanism = max(MECHANISMS, key=lambda name: weights[ruptures.mechanism == MECHANISMS[name]].sum())
    return Scenario(**means | {"dip": min(means["dip"], 90)}, mechanism=mechanism)


def ground_motion(
    scenario: Scenario, site: Site, *, gmpe: str, periods: ArrayLike, settings: str | Settings = "chstp"
) -> GroundMotion:
    """What one of GMPES gives at periods from 0 to 10 s. `settings` supplies basin depths that the site lacks."""
    wanted, model = period_array(periods, longest=LONGEST_PERIOD), GMPES[choice("gmpe", gmpe, GMPES)]
    ln_median, sigma = model.estimate(wanted, as_ruptures(scenario).inputs(settings_for(settings).completed(site)))
    return GroundMotion(periods=wanted, median=frozen(G * np.exp(ln_median[:, 0])), sigma=frozen(sigma[:, 0]))


def vertical_ratio(scenario: Scenario, site: Site, *, periods: ArrayLike) -> Floats:
    """V/H: the mean of Abrahamson-Silva 1997 and Campbell-Bozorgnia 2003, each held level past its last period."""
    wanted, ratios = period_array(periods, longest=LONGEST_PERIOD), []
    for pair in _VERTICAL_PAIRS:
        held = np.minimum(wanted, GMPES[pair[0]].longest_period(math.inf))
        vertical, horizontal = (ground_motion(scenario, site, gmpe=name, periods=held).median for name in pair)
        ratios.append(vertical / horizontal)
    return frozen(np.mean(ratios, axis=0))


def median_duration(scenario: Scenario, site: Site, *, until: int = 95) -> float:
    """Significant duration in s, from 5 % of the Arias intensity to 75 or 95 % (Kempton and Stewart 2006)."""
    instance("scenario", scenario, Scenario)
    return kempton_stewart_2006.median_duration(
        scenario.magnitude,
        scenario.rrup / 1000,
        instance("site", site, Site).vs30,
        until=choice("until", until, (75, 95)),
    )
