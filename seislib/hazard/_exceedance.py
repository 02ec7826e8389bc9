"""Summing the chances that lognormal motions exceed a row of levels."""

import math
from functools import cache

import numpy as np

from seislib._arguments import Floats
from seislib._jit import inlined, kernel

_CERTAIN, _NEVER = -5.0, 8.0  # standard deviations
_STEPS = 512  # of the table of chances, in one standard deviation
# Motions whose ln median and sigma fall in one cell count as one, at their mean. That costs under 0.1 % in rate,
# or 0.3 % at a level that only the last of a truncated tail reaches.
_MEDIAN_CELL, _SIGMA_CELL = 0.03, 0.005  # of sigma; absolute
_SLOTS = 8192


def exceedance(epsilon: Floats, truncation: float | None) -> Floats:
    """The chance of a motion more than `epsilon` standard deviations above the median."""
    from scipy.special import ndtr  # slow to load

    cut = 0 if truncation is None else ndtr(-truncation)
    return np.maximum(ndtr(-epsilon) - cut, 0) / (1 - cut)


@cache
def exceedance_table(truncation: float | None) -> Floats:
    steps = math.ceil(((truncation or _NEVER) - _CERTAIN) * _STEPS)
    return exceedance(_CERTAIN + np.arange(steps + 1) / _STEPS, truncation)


@inlined
def _empty_cell(totals: Floats, ln_levels: Floats, table: Floats, cells: Floats, slot: int, period: int) -> None:
    source, rate = int(cells[slot, 1]), cells[slot, 2]
    ln_median, sigma = cells[slot, 3] / rate, cells[slot, 4] / rate
    lowest, scale = ln_median + _CERTAIN * sigma, _STEPS / sigma
    for level in range(ln_levels.size):
        place = (ln_levels[level] - lowest) * scale
        if place <= 0:
            totals[source, period, level] += rate
        elif place < table.size - 1:
            step = int(place)
            totals[source, period, level] += rate * (table[step] + (place - step) * (table[step + 1] - table[step]))
        else:
            break
    cells[slot, 2] = cells[slot, 3] = cells[slot, 4] = 0.0


@kernel
def add_exceedances(
    totals: Floats,
    ln_levels: Floats,
    table: Floats,
    source: Floats,
    rate: Floats,
    ln_median: Floats,
    sigma: Floats,
    branches: Floats,
    shift: Floats,
    alternatives: Floats,
) -> None:
    """Add to `totals`, which is [source, period, level] with the levels rising.

    `ln_median` and `sigma` are [period, rupture]. Each row of `branches` is a multiple of `shift` to add to the ln
    median, and its weight. `alternatives` are more to add, equally likely, as [period, rupture, alternative].
    """
    # A slot holds one cell at a time: its number, its source, and the sums of rate, rate × median and rate × sigma.
    cells, used = np.zeros((_SLOTS, 5)), np.empty(_SLOTS, np.int64)
    choices = alternatives.shape[2]
    for period in range(len(ln_median)):
        count, per_cell = 0, 1 / (_MEDIAN_CELL * sigma[period].min())
        for i in range(rate.size):
            spread, origin = sigma[period, i], source[i]
            band = int(spread / _SIGMA_CELL)
            for branch in range(len(branches)):
                weight = rate[i] * branches[branch, 1] / choices
                centre = ln_median[period, i] + branches[branch, 0] * shift[i]
                for choice in range(choices if weight > 0 else 0):
                    value = centre + alternatives[period, i, choice]
                    place = math.floor(value * per_cell)
                    cell, slot = float(place * 512 + band), (place + 613 * band) & (_SLOTS - 1)
                    if cells[slot, 2] == 0:
                        used[count] = slot
                        count += 1
                    elif cells[slot, 0] != cell or cells[slot, 1] != origin:
                        _empty_cell(totals, ln_levels, table, cells, slot, period)
                    cells[slot, 0], cells[slot, 1] = cell, origin
                    cells[slot, 2] += weight
                    cells[slot, 3] += weight * value
                    cells[slot, 4] += weight * spread
        for slot in used[:count]:
            _empty_cell(totals, ln_levels, table, cells, slot, period)
