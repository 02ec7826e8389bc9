"""Sub-regions of an alignment within which the design motions vary little (TM 2.9.6 section 6.3.1)."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seislib._arguments import Floats
from seislib._jit import thread_count
from seislib.errors import InputError
from seislib.studies._threads import Progress
from seislib.studies.chstp_spectra import DIRECTIONS, PERIODS, SiteMotions

__all__ = ["heights", "sub_regions", "survey"]

VARIATION_LIMIT = 0.20
MAX_STATIONS = 2000
# A step across which the motion varies this much is halved, until it is no more than this share of the spacing.
_REFINEMENT = {0.10: 1 / 4, VARIATION_LIMIT: 1 / 64}


@dataclass(frozen=True, eq=False)
class SubRegion:
    """`start` and `end` are chainages in m. `members` and `highest` index the stations.

    `variation` is the largest ratio of one ordinate at two of its stations, less 1, and `shortfall` is the most
    by which any station's ordinate exceeds the highest point's.
    """

    start: float
    end: float
    members: range
    highest: int
    variation: float
    shortfall: float


def _ordinates(motions: SiteMotions) -> Floats:
    return np.array([[level.design[part].psa_at(PERIODS) for part in DIRECTIONS] for level in motions.levels.values()])


def variation(ordinates: Floats) -> float:
    return float((ordinates.max(axis=0) / ordinates.min(axis=0)).max() - 1)


def _is_steep(here: Floats, there: Floats, share: float) -> bool:
    change = variation(np.array([here, there]))
    return any(change >= limit and share > shortest * 1.001 for limit, shortest in _REFINEMENT.items())


def survey(
    chainages: Floats, analysis_at: Callable[[float], SiteMotions], *, refine_to: float | None, progress: Progress
) -> tuple[Floats, list[SiteMotions], Floats]:
    """Chainages in m, the analysis at each, and its design ordinates as [station, level, direction, period].

    With a spacing in `refine_to`, steps across which the motion changes steeply are halved.
    """
    analyses: dict[float, SiteMotions] = {}
    ordinates: dict[float, Floats] = {}
    wanted = chainages.tolist()
    pool = ThreadPoolExecutor(thread_count())
    try:
        while wanted:
            if len(analyses) + len(wanted) > MAX_STATIONS:
                raise InputError(f"alignment: needs more than {MAX_STATIONS:,} points; widen the spacing, or split it.")
            pending = [(at, pool.submit(lambda at: analysis_at(at).lightened(), at)) for at in wanted]
            for at, future in progress(pending, "points of the alignment"):
                analyses[at], ordinates[at] = future.result(), _ordinates(future.result())
            wanted = [
                (a + b) / 2
                for a, b in pairwise(sorted(analyses))
                if refine_to and _is_steep(ordinates[a], ordinates[b], (b - a) / refine_to)
            ]
    finally:
        pool.shutdown(cancel_futures=True)
    order = sorted(analyses)
    return np.array(order), [analyses[at] for at in order], np.array([ordinates[at] for at in order])


def heights(ordinates: Floats) -> Floats:
    """What ranks stations: the mean logarithm of all their ordinates."""
    return np.log(ordinates).reshape(len(ordinates), -1).mean(axis=1)


def sub_regions(chainages: Floats, ordinates: Floats, *, is_line: bool) -> list[SubRegion]:
    """The fewest runs of stations that each vary by less than the limit.

    On a line, neighbours share the station at their boundary, so that no stretch goes unchecked. Where the motion
    jumps by more than the limit, and between separate points, the gap goes to the higher side.
    """
    runs, height = [range(1)], heights(ordinates)
    for index in range(1, len(ordinates)):
        if variation(ordinates[runs[-1].start : index + 1]) < VARIATION_LIMIT:
            runs[-1] = range(runs[-1].start, index + 1)
        else:
            shares = is_line and variation(ordinates[index - 1 : index + 1]) < VARIATION_LIMIT
            runs.append(range(index - shares, index + 1))
    inner = [
        chainages[after[0] if height[before[-1]] >= height[after[0]] else before[-1]]
        for before, after in pairwise(runs)
    ]
    regions = []
    for run, (start, end) in zip(runs, pairwise([chainages[0], *inner, chainages[-1]]), strict=True):
        highest = run[int(height[run].argmax())]
        shortfall = float((ordinates[run] / ordinates[highest]).max() - 1)
        regions.append(SubRegion(float(start), float(end), run, highest, variation(ordinates[run]), shortfall))
    return regions
