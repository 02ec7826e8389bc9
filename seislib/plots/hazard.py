"""Hazard curves, deaggregations and fault maps."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator
from numpy.typing import ArrayLike

from seislib.hazard import Deaggregation, SourceModel
from seislib.hazard._geodesy import DEGREE
from seislib.hazard.faults import Surface
from seislib.plots.spectra import label_plainly
from seislib.plots.style import INK, line_style
from seislib.units import G

_EPSILON_COLOURS = ("#f6e8c3", "#dfc27d", "#80b8c1", "#35788f", "#0b2f4a")  # light to dark, for greyscale
_EPSILON_LABELS = ("ε < −1", "−1 to 0", "0 to 1", "1 to 2", "ε > 2")


def plot_hazard_curve(axes: Axes, levels: ArrayLike, rates: ArrayLike, **style: Any) -> Axes:
    """Draw yearly rates of exceedance against levels (m/s²), in g on logarithmic axes."""
    levels, rates = np.asarray(levels), np.asarray(rates)
    axes.plot(levels[rates > 0] / G, rates[rates > 0], **style)
    axes.set(xscale="log", yscale="log", xlabel="Motion (g)", ylabel="Exceedances a year")
    label_plainly(axes.xaxis)
    axes.yaxis.set_major_formatter(lambda rate, _: f"1/{1 / rate:,.0f}" if rate < 1 else f"{rate:g}")
    axes.yaxis.set_minor_formatter("")
    return axes


def plot_deaggregation(axes: Axes, found: Deaggregation, *, unit: str = "km", per_metre: float = 1e-3) -> Axes:
    """Draw each magnitude-distance bin as a disc with an area for its share, in rings by epsilon."""
    distance, magnitude = ((edges[:-1] + edges[1:]) / 2 for edges in (found.distance_edges, found.magnitude_edges))
    shares = np.cumsum(found.rates, axis=-1) / found.rate
    rows, columns = np.nonzero(shares[..., -1] >= 0.002)
    for index in reversed(range(shares.shape[-1])):
        place, sizes = (distance[columns] * per_metre, magnitude[rows]), 300 * shares[rows, columns, index]
        axes.scatter(*place, sizes, _EPSILON_COLOURS[index], linewidths=0, clip_on=False)
    for colour, label in zip(_EPSILON_COLOURS, _EPSILON_LABELS, strict=True):
        axes.plot([], [], "o", color=colour, linestyle="", label=label)
    for scenario, marker, label in ((found.mode, "+", "Mode"), (found.mean, "x", "Mean")):
        point = scenario.rrup * per_metre, scenario.magnitude
        axes.plot(*point, marker=marker, linestyle="", color=line_style(1)["color"], label=label, clip_on=False)
    axes.set_xscale("function", functions=(lambda x: np.sqrt(np.maximum(x, 0)), np.square))  # spreads the near bins
    axes.xaxis.set_major_locator(FixedLocator([0, 10, 50, 150, 400, 800]))
    axes.set(xlabel=f"Rupture distance ({unit})", ylabel="Magnitude")
    return axes


def plot_fault_map(axes: Axes, model: SourceModel, places: ArrayLike, *, margin: float) -> Axes:
    """Draw the top edges of faults up to `margin` m around places, which are rows of longitude and latitude."""
    points = np.asarray(places, dtype=float).reshape(-1, 2)
    shrink = math.cos(math.radians(points[:, 1].mean()))
    room = margin / DEGREE * np.array([1 / shrink, 1])
    low, high = points.min(axis=0) - room, points.max(axis=0) + room
    styles: dict[str, dict[str, Any]] = {
        "B": {"color": "#5c6873", "linewidth": 0.7},
        "A": {"color": line_style(1)["color"], "linewidth": 1.6},
    }
    for fault_class, style in styles.items():
        traces = {
            source.trace.tobytes(): source.trace
            for source in model.sources
            if isinstance(source, Surface)
            and source.fault_class == fault_class
            and (source.trace.min(axis=0) < high).all()
            and (source.trace.max(axis=0) > low).all()
        }
        if traces:
            path = np.vstack([part for trace in traces.values() for part in (trace, [[np.nan, np.nan]])])
            axes.plot(*path.T, linestyle="-", label=f"Class {fault_class} fault", **style)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel="Longitude (°)", ylabel="Latitude (°)")
    axes.set_aspect(1 / shrink)
    return axes


def label_place(axes: Axes, text: str, place: tuple[float, float], **style: Any) -> Axes:
    """Write beside a point of a map, on a white ground."""
    box = {"boxstyle": "square,pad=0.1", "facecolor": "white", "linewidth": 0, "alpha": 0.75}
    options: dict[str, Any] = {
        "xytext": (5, 2),
        "textcoords": "offset points",
        "fontsize": 7.5,
        "color": INK,
        "bbox": box,
    }
    axes.annotate(text[:40], place, **options | style).set_in_layout(False)
    return axes
