"""What happens between a record's samples and after its last one, and where peaks are looked for."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import Floats, choice, frozen, period_array
from seislib.errors import InputError
from seislib.spectra._oscillator import Counts

INTERPOLATIONS = ("linear", "band-limited", "none")
POINTS_PER_CYCLE = 10
UPSAMPLING = 16
MAX_BAND_LIMITED_SAMPLES = 2_000_000
_MAX_STEP_OVER_PERIOD = 1_000

DEFAULT_PERIODS = frozen(np.concatenate([[0.0], np.geomspace(0.01, 10, 121)]))


def periods_or_default(periods: ArrayLike | None) -> Floats:
    return DEFAULT_PERIODS if periods is None else period_array(periods)


@dataclass(frozen=True)
class Sampling:
    """The flexible oscillators, shortest period first, so that those with many sub-steps share a tile."""

    positions: Counts  # in the caller's periods
    omegas: Floats  # rad/s
    divisions: Counts  # peaks looked for in each step
    dt: float  # s, of the ground motion that `ground_motion` returns


def plan_sampling(periods: Floats, dt: float, interpolation: str) -> Sampling:
    choice("interpolation", interpolation, INTERPOLATIONS)
    order = np.argsort(periods, kind="stable")
    positions = order[periods[order] > 0]
    flexible = periods[positions]
    if flexible.size and flexible[0] * _MAX_STEP_OVER_PERIOD < dt * (1 - 1e-9):
        raise InputError(
            f"periods: {flexible[0]:g} s is below 1/{_MAX_STEP_OVER_PERIOD} of the record's step of {dt:g} s. "
            "Use 0 for a rigid oscillator."
        )
    if interpolation == "band-limited":
        dt /= UPSAMPLING
    if interpolation == "none":
        divisions = np.ones(flexible.size, np.int64)
    else:
        # The factor keeps a ratio that is whole on paper, such as 10 × 0.007/0.07, from rounding up.
        divisions = np.ceil(POINTS_PER_CYCLE * dt * (1 - 1e-12) / flexible).astype(np.int64)
    return Sampling(positions, 2 * np.pi / flexible, divisions, dt)


def ground_motion(acceleration: Floats, interpolation: str, free_vibration: bool) -> Floats:
    """The samples to join with straight lines. Read-only, so that each kernel compiles for one type."""
    if free_vibration:
        acceleration = np.append(acceleration, 0.0)  # the ground comes to rest over one more step
    if interpolation == "band-limited":
        acceleration = _upsample(acceleration)
    return frozen(acceleration)


def _upsample(samples: Floats) -> Floats:
    if samples.size > MAX_BAND_LIMITED_SAMPLES + 1:
        raise InputError(
            f"interpolation: band-limited takes at most {MAX_BAND_LIMITED_SAMPLES:,} samples, and the record "
            f"has {samples.size:,}. Use linear."
        )
    # The zeros keep the end of the record from ringing into its start.
    length = 1 << (samples.size + 4096).bit_length()
    transform = np.fft.rfft(samples, length)
    transform[-1] /= 2  # the Nyquist term gains a mirror image in the longer transform
    return np.fft.irfft(transform, length * UPSAMPLING)[: (samples.size - 1) * UPSAMPLING + 1] * UPSAMPLING
