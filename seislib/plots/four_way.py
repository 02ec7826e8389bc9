"""The four-way logarithmic plot, on which one curve shows displacement, pseudo-velocity and pseudo-acceleration."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from seislib.plots.spectra import label_plainly, plot_by_period
from seislib.spectra import Spectrum
from seislib.units import G

_GRID = "#9aa5b0"


def plot_four_way(axes: Axes, spectrum: Spectrum, *, length: tuple[str, float] = ("cm", 100.0), **style: Any) -> Axes:
    """Draw pseudo-velocity against period. `length` is a unit and its factor from m. Finish with `four_way_grid`."""
    plot_by_period(axes, spectrum.periods, spectrum.psv * length[1], **style)
    axes.set(yscale="log", ylabel=f"Pseudo-velocity ({length[0]}/s)")
    label_plainly(axes.yaxis)
    return axes


def four_way_grid(axes: Axes, *, length: tuple[str, float] = ("cm", 100.0)) -> Axes:
    """Add the slanting lines of equal acceleration and displacement across the present limits, and fix those."""
    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    # Along each, the pseudo-velocity is a constant times the period to this power.
    for power, factor, unit in ((1, G * length[1] / (2 * np.pi), "g"), (-1, 2 * np.pi, length[0])):
        span = [velocity / factor / period**power for velocity in (low, high) for period in (left, right)]
        for decade in range(math.floor(math.log10(min(span))), math.ceil(math.log10(max(span)))):
            for digit in (1, 2, 4, 6, 8):
                value = digit * 10.0**decade
                first, last = sorted((velocity / factor / value) ** power for velocity in (low, high))
                if (ends := np.array([max(first, left), min(last, right)]))[0] >= ends[1]:
                    continue
                heavy = digit == 1
                axes.plot(
                    ends,
                    factor * value * ends**power,
                    color=_GRID,
                    linestyle="-",
                    linewidth=0.5 if heavy else 0.2,
                    zorder=1,
                )
                if heavy and ends[1] > 4 * ends[0]:
                    # Those that end at the bottom stand higher, clear of the accelerations.
                    at = ends[0] * 1.5 if power == 1 else ends[1] / (2.8 if last < right else 1.6)
                    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
                    axes.text(
                        at,
                        factor * value * at**power,
                        f"{value:g} {unit}",
                        fontsize=7.5,
                        ha="center",
                        va="center",
                        bbox=box,
                        zorder=1.5,
                    )
    axes.set(xlim=(left, right), ylim=(low, high))
    return axes
