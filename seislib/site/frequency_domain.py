"""Linear and equivalent-linear response of a profile, up or down from a motion at any depth."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, choice, frozen, instance, number, series
from seislib._lazy import lazy
from seislib.errors import InputError
from seislib.records import Record
from seislib.records.processing import like
from seislib.site._waves import KINDS, MODULI, Complexes, Medium, Places, amplitudes
from seislib.site.profile import SLOWEST, HalfSpace, Layer, Profile
from seislib.units import FOOT

MAX_VALUES = 60_000_000  # layers times samples, with the silence that is added
LARGEST_GAIN = 10.0  # of the growth with depth that deconvolution may give a frequency
WATER_VELOCITY = 5000 * FOOT
_QUIET = 2e-4  # of the peak; what may be left of the motion before it would wrap around
_HIGHEST_GROWTH = 600.0  # ln; beyond this a factor would overflow


@dataclass(frozen=True, eq=False)
class _Field:
    """A motion at one place of a linear medium, as a transform of `size` samples."""

    profile: Profile
    medium: Medium
    record: Record
    place: Places
    size: int
    transform: Complexes

    @property
    def step(self) -> float:
        return 2 * math.pi / (self.size * self.record.dt)

    @lazy
    def origin(self) -> complex:
        return complex(self.medium.travel_time(self.place.layers, self.place.below)[0])

    @lazy
    def growth(self) -> float:
        """How fast the logarithm of a motion grows with frequency, in s, from its place down to the half-space."""
        return float(-(np.sum(self.medium.thickness * self.medium.slowness[:-1]) - self.origin).imag)

    @lazy
    def _common(self) -> Complexes:
        """The record over the waves at its place."""
        count = min(self.transform.size, int(_HIGHEST_GROWTH / max(self.growth * self.step, 1e-12)) + 1)
        own = amplitudes(self.medium, self.place, self.step, np.ones(count, complex), origin=self.origin)[0]
        return self.transform[:count] / own

    def _faded(self, places: Places, transforms: Complexes) -> Complexes:
        """Without the frequencies that going down to each place would blow up. Places above the record keep all."""
        growths = -(self.medium.travel_time(places.layers, places.below) - self.origin).imag * self.step
        steps = np.arange(transforms.shape[1])
        for row in np.flatnonzero(growths * steps[-1] > math.log(LARGEST_GAIN)):
            transforms[row] *= np.exp(-3 * np.maximum(growths[row] * steps - math.log(LARGEST_GAIN), 0))
        return transforms

    def motions(self, places: Places) -> Floats:
        """Accelerations, [place, sample], through the silence too."""
        from scipy.fft import irfft  # slow to load

        found = amplitudes(self.medium, places, self.step, self._common, origin=self.origin)
        return irfft(self._faded(places, found), self.size)

    def strain_transforms(self) -> Complexes:
        """At the middle of each layer."""
        medium, count = self.medium, self.medium.thickness.size
        middles = Places(np.arange(count), medium.thickness / 2, np.full(count, -1.0))
        common = self._common / np.maximum(self.step * np.arange(self._common.size), 1e-300)
        common[0] = 0
        found = amplitudes(medium, middles, self.step, common, origin=self.origin, scale=-1j * medium.slowness[:-1])
        # A steady acceleration leans on the soil with the mass above.
        mass = (medium.impedance * medium.slowness).real[:-1] * medium.thickness
        found[:, 0] = self.transform[0] * (np.cumsum(mass) - mass / 2) * (medium.slowness / medium.impedance)[:-1]
        return self._faded(middles, found)

    def peak_strains(self) -> Floats:
        from scipy.fft import irfft

        strains = irfft(self.strain_transforms().astype(np.complex64), self.size, overwrite_x=True)
        return np.maximum(strains.max(axis=1), -strains.min(axis=1)).astype(np.float64)

    @lazy
    def ends(self) -> Floats:
        """The motion at the surface, and on an outcrop of the half-space."""
        return self.motions(Places(np.array([0, self.medium.thickness.size]), np.zeros(2), np.array([1.0, 0.0])))

    @property
    def dies_out(self) -> bool:
        """Whether it is quiet between its end and the start, where a deconvolved motion begins early."""
        count = self.record.acceleration.size
        gap = slice(count + (self.size - count) * 6 // 10, count + (self.size - count) * 8 // 10)
        return bool((np.abs(self.ends[:, gap]).max(axis=1) <= _QUIET * np.abs(self.ends).max(axis=1)).all())


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LinearResponse:
    """Each array is by layer, with strain and stress at its middle. Motions have the samples of the record given.

    `modulus_ratio` and `damping` are those of the last pass. `change` is the larger relative change in them that
    another would make, and the iteration has `converged` if none is above the tolerance.
    """

    profile: Profile
    modulus_ratio: Floats
    damping: Floats
    peak_strain: Floats
    change: Floats
    converged: bool
    iterations: int
    _field: _Field

    def _record(self, samples: Floats) -> Record:
        return like(self._field.record, samples[: self._field.record.acceleration.size])

    @property
    def surface(self) -> Record:
        return self._record(self._field.ends[0])

    def motion_at(self, depth: float, *, kind: str = "within") -> Record:
        """At a depth in m, `within` the ground or on an `outcrop` of what is below that depth."""
        return self._record(self._field.motions(Places.at(self.profile, [depth], choice("kind", kind, KINDS)))[0])

    @lazy
    def peak_acceleration(self) -> Floats:
        """At each of the profile's `depths`, within the ground, in m/s²."""
        return frozen(
            np.abs(self._field.motions(Places.at(self.profile, self.profile.depths.tolist(), "within"))).max(axis=1)
        )

    @property
    def peak_stress(self) -> Floats:
        """The secant modulus times the peak strain, in Pa."""
        return self.profile.column("modulus") * self.modulus_ratio * self.peak_strain

    def loop(self, layer: int) -> tuple[Floats, Floats]:
        """The strain, and the stress in Pa, at each sample. Layers count from 0."""
        from scipy.fft import irfft

        field, index = self._field, choice("layer", layer, range(len(self.profile.layers)))
        transform, modulus = (
            field.strain_transforms()[index],
            field.medium.impedance[index] / field.medium.slowness[index],
        )
        strain, stress = irfft([transform, transform * modulus], field.size)[:, : field.record.acceleration.size]
        return frozen(strain), frozen(stress)

    def transfer(self, frequencies: ArrayLike, *, depth: float | None = None, kind: str = "outcrop") -> Complexes:
        """The surface's motion over that at a depth in m, by default the half-space's, at frequencies in Hz."""
        place = Places.at(
            self.profile, [self.profile.depths[-1] if depth is None else depth], choice("kind", kind, KINDS)
        )
        medium, omegas = self._field.medium, 2 * np.pi * series("frequencies", frequencies, longest=100_000)
        origin = complex(medium.travel_time(place.layers, place.below)[0])
        there = [
            amplitudes(medium, place, number("frequencies", omega, 0), np.ones(2, complex), origin=origin)[0, 1]
            for omega in omegas
        ]
        return 2 * np.exp(-1j * omegas * origin) / there

    @property
    def cutoff(self) -> float | None:
        """The frequency, in Hz, above which a deconvolved motion is faded out at the half-space, if it is."""
        frequency = math.log(LARGEST_GAIN) / (2 * math.pi * max(self._field.growth, 1e-12))
        return frequency if frequency < 0.5 / self._field.record.dt else None


class _Properties:
    """Every layer's curves on one axis of strain, each in a stretch of its own, so that one call reads them all."""

    def __init__(self, profile: Profile) -> None:
        tables = [layer.behaviour.table for layer in profile.layers]
        self.low, self.high = np.array([table[0, [0, -1]] for table in tables]).T
        self.shift = 1000.0 * np.arange(len(tables))
        self.axis, self.ratios, self.dampings = np.concatenate(tables, axis=1)
        self.axis = self.axis + np.repeat(self.shift, [table.shape[1] for table in tables])

    def at(self, strains: Floats) -> tuple[Floats, Floats]:
        where = np.clip(np.log(np.maximum(strains, 1e-300)), self.low, self.high) + self.shift
        return np.interp(where, self.axis, self.ratios), np.interp(where, self.axis, self.dampings)


def iterate(
    profile: Profile,
    record: Record,
    *,
    depth: float | None,
    kind: str,
    modulus: str,
    strain_ratio: float,
    tolerance: float,
    iterations: int,
) -> LinearResponse:
    """As `equivalent_linear`, for callers that tell of a failure themselves. A strain ratio of 0 is linear."""
    from scipy.fft import next_fast_len, rfft

    samples, base = instance("record", record, Record).acceleration, instance("profile", profile, Profile).halfspace
    place = Places.at(profile, [profile.depths[-1] if depth is None else depth], choice("kind", kind, KINDS))
    form, properties, thickness = choice("modulus", modulus, MODULI), _Properties(profile), profile.column("thickness")
    densities, moduli = np.append(profile.column("density"), base.density), profile.column("modulus")
    # A wave of the record's peak velocity gives a first guess of the strains.
    velocity = np.abs(np.cumsum(samples - samples.mean())).max() * record.dt
    (ratio, damping), passes = properties.at(strain_ratio * velocity / profile.column("vs")), 0
    silence = max(math.ceil(12 * profile.period / record.dt), 256)
    while True:
        if (samples.size + silence) * thickness.size > MAX_VALUES:
            cause = (
                "the ground does not stop ringing; give it more damping"
                if passes
                else "use fewer layers, or a shorter record"
            )
            raise InputError(f"profile: layers times samples exceed the limit of {MAX_VALUES:,}: {cause}.")
        size = next_fast_len(samples.size + silence, real=True)
        transform = rfft(samples, size)
        while True:
            stiffness = np.append(moduli * ratio, base.density * base.vs**2)
            medium = Medium.of(thickness, densities, stiffness, np.append(damping, base.damping), form)
            field, passes = _Field(profile, medium, record, place, size, transform), passes + 1
            strains = field.peak_strains()
            if not np.isfinite(strains).all():
                raise InputError("profile: a motion within undamped ground has no steady answer; give it some damping.")
            next_ratio, next_damping = properties.at(strain_ratio * strains)
            change = np.maximum(
                np.abs(ratio / next_ratio - 1), np.abs(damping - next_damping) / np.maximum(next_damping, 1e-6)
            )
            if change.max() <= tolerance or passes >= iterations:
                break
            ratio, damping = next_ratio, next_damping
        if field.dies_out:
            return LinearResponse(
                profile=profile,
                modulus_ratio=frozen(ratio),
                damping=frozen(damping),
                peak_strain=frozen(strains),
                change=frozen(change),
                converged=bool(change.max() <= tolerance),
                iterations=passes,
                _field=field,
            )
        silence = 3 * (size - samples.size)


def equivalent_linear(
    profile: Profile,
    record: Record,
    *,
    strain_ratio: float = 0.65,
    tolerance: float = 0.01,
    iterations: int = 60,
    depth: float | None = None,
    kind: str = "outcrop",
    modulus: str = "viscous",
) -> LinearResponse:
    """Repeat a linear analysis, with each layer's properties at `strain_ratio` times its peak strain.

    The record is the motion at `depth` m, by default the top of the half-space, on an `outcrop` or `within` the
    ground. A depth of 0 is a deconvolution. `modulus` is "viscous" for G(1 + 2iξ), or "shake91". The layers are
    taken as they are, so thick ones want `Profile.subdivided` first. It warns if it does not converge.
    """
    found = iterate(
        profile,
        record,
        depth=depth,
        kind=kind,
        modulus=modulus,
        strain_ratio=number("strain_ratio", strain_ratio, 0.1, 1),
        tolerance=number("tolerance", tolerance, 1e-5, 0.2),
        iterations=int(number("iterations", iterations, 1, 1000)),
    )
    if not found.converged:
        worst = int(found.change.argmax())
        state = (
            f"layer {worst + 1} still changes by {100 * found.change[worst]:.2g} % at a strain of "
            f"{100 * found.peak_strain[worst]:.2g} %"
        )
        warnings.warn(f"The equivalent-linear analysis did not converge: {state}.", RuntimeWarning, stacklevel=2)
    return found


def linear(
    profile: Profile, record: Record, *, depth: float | None = None, kind: str = "outcrop", modulus: str = "viscous"
) -> LinearResponse:
    """With each layer's properties at small strain. Otherwise as `equivalent_linear`."""
    return iterate(profile, record, depth=depth, kind=kind, modulus=modulus, strain_ratio=0, tolerance=1, iterations=1)


def compression_profile(horizontals: Sequence[LinearResponse], *, poisson_ratio: float = 0.3) -> Profile:
    """The linear profile for vertical motion by TM 2.9.6, whose velocities are those of P waves. Run it with `linear`.

    They follow from the mean strain-compatible Vs of the horizontal runs, and are 5,000 ft/s at least below the
    water table. The damping is those runs' mean.
    """
    profile = instance("horizontals", horizontals[0] if len(horizontals) else None, LinearResponse).profile
    if any(instance("horizontals", one, LinearResponse).profile is not profile for one in horizontals):
        raise InputError("horizontals: must be responses of one profile.")
    if (water := profile.water_table) is None:
        raise InputError("water_table: vertical motion needs it; give a great depth if there is no water.")
    poisson = number("poisson_ratio", poisson_ratio, 0, 0.49)
    factor = math.sqrt(2 * (1 - poisson) / (1 - 2 * poisson))
    speeds = factor * profile.column("vs") * np.mean([np.sqrt(one.modulus_ratio) for one in horizontals], axis=0)
    dampings = np.mean([one.damping for one in horizontals], axis=0)
    dry = [
        Layer(thickness=layer.thickness, vs=max(speed, SLOWEST), density=layer.density, damping=damping)
        for layer, speed, damping in zip(profile.layers, speeds, dampings, strict=True)
    ]
    split, base = replace(profile, layers=dry).split_at([water]), profile.halfspace
    layers = [
        replace(layer, vs=max(layer.vs, WATER_VELOCITY)) if top + layer.thickness / 2 > water else layer
        for layer, top in zip(split.layers, split.depths, strict=False)
    ]
    rock = max(factor * base.vs, WATER_VELOCITY * (water <= split.depths[-1]))
    return replace(split, layers=layers, halfspace=HalfSpace(vs=rock, density=base.density, damping=base.damping))
