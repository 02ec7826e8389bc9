"""Figures with period along the bottom."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter
from numpy.typing import ArrayLike

from seislib.plots.style import SHADE
from seislib.spectra import Spectrum
from seislib.units import G


class _PlainLogLabels(Formatter):
    """0.01, 0.1, 1 rather than powers of ten, with the 2s and 5s between where there is room."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        decades = math.log10(high / low) if low > 0 else math.inf
        leading = f"{x:e}"[0]
        return f"{x:g}" if leading == "1" or decades < 0.7 or (decades < 2.4 and leading in "25") else ""


def label_plainly(axis: Axis) -> None:
    """Give a logarithmic axis plain decimal labels."""
    axis.set_major_formatter(_PlainLogLabels())
    axis.set_minor_formatter(_PlainLogLabels())


def plot_by_period(axes: Axes, periods: ArrayLike, values: ArrayLike, *, log: bool = True, **style: Any) -> Axes:
    """Draw values against period (s), on a logarithmic period axis unless `log` is false."""
    periods, values = np.asarray(periods), np.asarray(values)
    shown = periods > 0 if log else periods >= 0
    order = np.argsort(periods[shown])
    axes.plot(periods[shown][order], values[shown][order], **style)
    axes.set_xlabel("Period (s)")
    axes.set_xmargin(0)
    if log:
        axes.set_xscale("log")
        label_plainly(axes.xaxis)
    return axes


def plot_spectrum(axes: Axes, spectrum: Spectrum, *, log: bool = False, **style: Any) -> Axes:
    """Draw pseudo-acceleration in g against period, on linear axes or with both logarithmic."""
    plot_by_period(axes, spectrum.periods, spectrum.psa / G, log=log, **style)
    axes.set_ylabel("Pseudo-acceleration (g)")
    if log:
        axes.set_yscale("log")
        label_plainly(axes.yaxis)
    else:
        axes.set_ylim(0, 1.06 * axes.dataLim.ymax or 1)
    return axes


def shade_band(axes: Axes, band: tuple[float, float], *, label: str = "Band of interest") -> Axes:
    """Shade a band of periods (s) behind the curves."""
    axes.axvspan(*band, color=SHADE, linewidth=0, zorder=0, label=label)
    return axes
