"""Vs30 and the site class of ASCE 7-05."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seislib._arguments import Floats, choice, number
from seislib.errors import InputError
from seislib.provisions import Provision
from seislib.site.strata import AVERAGING_DEPTH, Stratum, Velocity, shear_velocities
from seislib.units import FOOT

EXTRAPOLATIONS = ("caltrans2009", "boore2004")
SHALLOWEST = 10.0  # m; neither extrapolation starts from less
_SELDOM_FASTER = {"gravel": 750, "sand": 550, "silt": 550, "clay": 550}  # m/s, in the top 100 ft
_PSF = 47.88025898  # Pa
# Boore (2004): log Vs30 = a + b log Vs(d), for d = 10 to 29 m.
_BOORE_A = (
    0.042062, 0.02214, 0.012571, 0.014186, 0.0123, 0.013795, 0.013893, 0.019565, 0.024879, 0.025614,
    0.025439, 0.025311, 0.0269, 0.022207, 0.016891, 0.011483, 0.0065646, 0.002519, 0.00077322, 0.00043143
)  # fmt: skip
_BOORE_B = (
    1.0292, 1.0341, 1.0352, 1.0318, 1.0297, 1.0263, 1.0237, 1.019, 1.0144, 1.0117, 1.0095, 1.0072, 1.0044,
    1.0042, 1.0043, 1.0045, 1.0045, 1.0043, 1.0031, 1.0015
)  # fmt: skip

PROVISIONS = {
    "class": Provision(
        "ASCE 7-05 site classes by the mean Vs of the top 100 ft, and the soils of classes E and F",
        "checked",
        "The USGS design-maps program; the standard's text was not available",
    ),
    "caps": Provision("N is capped at 100 and su at 5,000 psf in their means", "recalled", "ASCE 7-05 §20.4"),
    "caltrans2009": Provision(
        "Shallow profile: Vs30 = (1.45 − 0.015 d) Vs(d), d in m",
        "recalled",
        "The Caltrans manual was not available; within 3 % of Boore (2004) from 200 to 400 m/s",
    ),
    "boore2004": Provision("Shallow profile: Vs30 from Vs(d) by Boore (2004)", "checked", "A public program"),
}


@dataclass(frozen=True, kw_only=True)
class Classification:
    """`vs30` is in m/s, and `measured` if it rests on measurement alone. `depth` is the log's, in m.

    `reasons` say what set the class, and `doubts` what could not be ruled out for want of data.
    """

    vs30: float
    measured: bool
    depth: float
    velocities: tuple[Velocity, ...]
    site_class: str
    reasons: tuple[str, ...]
    doubts: tuple[str, ...]
    provisions: tuple[Provision, ...]


def site_class(vs30: float) -> str:
    """A to E, from Vs30 in m/s alone. A value on a boundary takes the softer class, but 600 ft/s is D."""
    speed = round(number("vs30", vs30, 1) / FOOT, 6)
    return "E" if speed < 600 else "DCBA"[np.searchsorted((1200, 2500, 5000), speed)]


def _harmonic_mean(thicknesses: Floats, values: Sequence[float]) -> float:
    return float(thicknesses.sum() / (thicknesses / values).sum())


def _extrapolated(velocity: float, depth: float, method: str) -> float:
    if depth < SHALLOWEST:
        raise InputError(
            f"profile: is {depth:.3g} m ({depth / FOOT:.3g} ft) deep, and Vs30 needs {SHALLOWEST:g} m at least. "
            "Check the unit of the thicknesses, or give vs30."
        )
    if method == "caltrans2009":
        return max(1.45 - 0.015 * depth, 1) * velocity
    a, b = (np.interp(depth, np.arange(10, 31), (*table, last)) for table, last in ((_BOORE_A, 0), (_BOORE_B, 1)))
    return float(10**a * velocity**b)


def _thickness(strata: Sequence[Stratum], thicknesses: Sequence[float], test: Callable[[Stratum], object]) -> float:
    """Of the strata that pass, in ft."""
    return round(sum(size for stratum, size in zip(strata, thicknesses, strict=True) if test(stratum)) / FOOT, 6)


def _class_f_reasons(strata: Sequence[Stratum], velocities: Sequence[Velocity]) -> list[str]:
    reasons = [
        f"layer {index} is {kind}"
        for index, stratum in enumerate(strata, 1)
        for kind in ("liquefiable", "collapsible")
        if getattr(stratum, kind)
    ]
    whole = [stratum.thickness for stratum in strata]
    slow = [size * (velocity.value < 600 * FOOT) for size, velocity in zip(whole, velocities, strict=True)]
    soft = _thickness(strata, whole, lambda s: s.soil == "clay" and s.su and s.su < 1000 * _PSF)
    soft += _thickness(strata, slow, lambda s: s.soil == "clay" and not s.su)
    for found, limit, soil in (
        (_thickness(strata, whole, lambda s: s.soil == "peat"), 10, "peat or organic clay"),
        (_thickness(strata, whole, lambda s: (s.plasticity_index or 0) > 75), 25, "soil with PI over 75"),
        (soft, 120, "soft to medium clay"),
    ):
        if found > limit:
            reasons.append(f"there are {found:.0f} ft of {soil}, over the limit of {limit} ft")
    return reasons


def _may_be_soft_clay(stratum: Stratum) -> bool:
    """Whether nothing that is known of it says otherwise."""
    index, water, strength = stratum.plasticity_index, stratum.water_content, stratum.su
    passes = (index is None or index > 20) and (water is None or water >= 0.4) and (strength or 0) < 500 * _PSF
    return passes and (stratum.soil in ("clay", "silt", "peat") or bool(index))


def _is_soft_clay(stratum: Stratum) -> bool:
    return _may_be_soft_clay(stratum) and None not in (stratum.plasticity_index, stratum.water_content, stratum.su)


def classify(
    strata: Sequence[Stratum],
    *,
    water_table: float | None = None,
    correlations: str = "brandenberg2010",
    extrapolation: str = "caltrans2009",
) -> Classification:
    """Vs30 over the top 100 ft, and the class from A to F. The first options are those of `shear_velocities`.

    A log of 10 m to 100 ft is extended by `extrapolation`, caltrans2009 or boore2004. Where a velocity was not
    measured, the mean N or su also gives a class if every stratum has it, and the softest class holds.
    """
    velocities = shear_velocities(strata, water_table=water_table, correlations=correlations)
    choice("extrapolation", extrapolation, EXTRAPOLATIONS)
    bottoms = np.cumsum([stratum.thickness for stratum in strata])
    within = np.diff(np.minimum(bottoms, AVERAGING_DEPTH), prepend=0)
    within = within[within > 1e-6]
    upper, speeds = strata[: within.size], velocities[: within.size]
    provisions = [PROVISIONS["class"], *dict.fromkeys(speed.provision for speed in speeds if speed.provision)]
    vs30, measured = (
        _harmonic_mean(within, [speed.value for speed in speeds]),
        not any(speed.provision for speed in speeds),
    )
    if shallow := bottoms[-1] < 30 - 1e-6:
        vs30 = _extrapolated(vs30, bottoms[-1], extrapolation)
        provisions.append(PROVISIONS[extrapolation])

    classes = {f"Vs30 is {vs30 / FOOT:.0f} ft/s": site_class(vs30)}
    for name, unit, cap, limits in (("n60", 1, 100, (15, 50)), ("su", _PSF, 5000, (1000, 2000))):
        if not measured and all(getattr(stratum, name) is not None for stratum in upper):
            mean = _harmonic_mean(within, [np.clip(getattr(stratum, name) / unit, 1e-6, cap) for stratum in upper])
            reason = f"the mean N is {mean:.1f}" if name == "n60" else f"the mean su is {mean:.0f} psf"
            classes[reason] = "E" if round(mean, 6) < limits[0] else "D" if round(mean, 6) <= limits[1] else "C"
            provisions.append(PROVISIONS["caps"])
    if (soft := _thickness(upper, list(within), _is_soft_clay)) > 10:
        classes[f"there are {soft:.0f} ft of soft clay with PI over 20, w of 40 % or more and su under 500 psf"] = "E"
    classes |= dict.fromkeys(_class_f_reasons(strata, velocities), "F")
    softest, doubts = max(classes.values()), []
    if softest < "E" and _thickness(upper, list(within), _may_be_soft_clay) > 10:
        doubts.append(
            "Class E by soft clay could not be ruled out: give the PI, water content and su of clay and silt."
        )
    if softest < "F" and any(stratum.soil is None for stratum in strata):
        doubts.append("Layers without a soil type were not screened for the soils of classes E and F.")
    if fast := [str(n) for n, s in enumerate(upper, 1) if (s.vs or 0) > _SELDOM_FASTER.get(s.soil or "", np.inf)]:
        doubts.append(
            f"Vs is unusually high for soil in layer {', '.join(fast)}. Check that feet were not taken for metres."
        )
    return Classification(
        vs30=vs30,
        measured=measured and not shallow,
        depth=float(bottoms[-1]),
        velocities=tuple(velocities),
        site_class=softest,
        reasons=tuple(reason for reason, found in classes.items() if found == softest),
        doubts=tuple(doubts),
        provisions=tuple(dict.fromkeys(provisions)),
    )
