"""Figures of records."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from seislib._arguments import Floats
from seislib._summaries import extremes
from seislib.motions import SuiteScaling
from seislib.plots.spectra import label_plainly, plot_by_period, plot_spectrum, shade_band
from seislib.plots.style import add_legend, emphasis, line_style, new_figure
from seislib.records import FourierSpectrum, Record, husid_curve, integrate
from seislib.spectra import Spectrum, response_spectrum
from seislib.units import G

_THIN: dict[str, Any] = {"linewidth": 0.6, "linestyle": "-"}
_COLUMNS = 400  # of a drawn history


def plot_history(axes: Axes, values: Floats, *, dt: float, **style: Any) -> Axes:
    """Draw samples that are `dt` s apart. A long series is thinned to its extremes, so that no peak is lost."""
    kept = extremes(values, _COLUMNS)
    axes.plot(kept * dt, values[kept], **_THIN | style)
    axes.set_xmargin(0)
    return axes


def plot_fourier(
    axes: Axes, spectrum: FourierSpectrum, *, length: tuple[str, float] = ("cm", 100.0), **style: Any
) -> Axes:
    """Draw Fourier amplitudes on logarithmic axes, from 0.05 Hz. `length` is a unit, and its factor from m."""
    shown = spectrum.frequencies >= min(0.05, spectrum.frequencies.max() / 100)
    axes.plot(spectrum.frequencies[shown], spectrum.amplitudes[shown] * length[1], **style)
    axes.set(
        xscale="log", yscale="log", xlabel="Frequency (Hz)", ylabel=f"Fourier amplitude ({length[0]}/s)", xmargin=0
    )
    label_plainly(axes.xaxis)
    label_plainly(axes.yaxis)
    return axes


def station_histories(records: Mapping[str, Record], *, length: tuple[str, float] = ("cm", 100.0)) -> Figure:
    """A column for each record, under its name: acceleration, velocity, displacement and Husid curve."""
    figure, listed = new_figure(columns=len(records), rows=4, height=3.7, sharex=True, sharey="row")
    panels, (unit, per_metre) = np.reshape(np.array(listed), (4, -1)), length
    for index, (column, (name, record)) in enumerate(zip(panels.T, records.items(), strict=True)):
        (velocity, displacement), energy = integrate(record), husid_curve(record)
        series = (
            record.acceleration / G,
            velocity * per_metre,
            displacement * per_metre,
            100 * energy / (energy[-1] or 1),
        )
        for axes, values in zip(column, series, strict=True):
            plot_history(axes, values, dt=record.dt, color=line_style(index)["color"])
        column[0].set_title(
            name + f", {record.source.direction}" * bool(record.source.azimuth is not None or record.source.is_vertical)
        )
        column[-1].set_xlabel("Time (s)")
    for axes, label in zip(panels[:, 0], ("a (g)", f"v ({unit}/s)", f"d ({unit})", "Arias (%)"), strict=True):
        axes.set_ylabel(label)
    return figure


def before_and_after(
    seeds: Mapping[str, Record],
    records: Mapping[str, Record],
    targets: Mapping[str, Spectrum],
    *,
    labels: Mapping[str, str],
    band: tuple[float, float],
    length: tuple[str, float] = ("cm", 100.0),
) -> Figure:
    """A column for each component: acceleration, velocity, displacement, Husid curve and spectrum.

    `band` is in s, and `length` is a unit and its factor from m.
    """
    figure, listed = new_figure(
        columns=len(records), rows=5, height=5.2, sharey="row", height_ratios=[1, 1, 1, 0.8, 1.8]
    )
    panels, (unit, per_metre) = np.reshape(np.array(listed), (5, -1)), length
    periods = np.geomspace(0.02, 10, 160)
    styles: dict[str, dict[str, Any]] = {"Scaled seed": {"color": "0.68"}, "Final": {"color": line_style(0)["color"]}}
    for column, part in zip(panels.T, records, strict=True):
        for (label, style), record in zip(styles.items(), (seeds[part], records[part]), strict=True):
            energy = np.cumsum(record.acceleration**2)
            series = record.acceleration / G, *(per_metre * values for values in integrate(record)), energy / energy[-1]
            for axes, values in zip(column, series, strict=False):
                plot_history(axes, values, dt=record.dt, label=label, **style)
            plot_spectrum(
                column[4], response_spectrum(record, periods=periods), log=True, linestyle="-", linewidth=0.9, **style
            )
        inside = periods[(periods >= targets[part].periods.min()) & (periods <= targets[part].periods.max())]
        target = Spectrum(inside, targets[part].psa_at(inside))
        shade_band(
            plot_spectrum(column[4], target, log=True, label="Target", linewidth=0.9, **line_style(1)),
            band,
            label="Band",
        )
        for axes in column[:4]:
            axes.tick_params(labelbottom=axes is column[3])
            axes.yaxis.set_major_locator(MaxNLocator(3))
        for axis in (column[4].xaxis, column[4].yaxis):
            axis.set_minor_locator(NullLocator())
        column[0].set_title(labels[part])
        column[3].set_xlabel("Time (s)")
        column[4].set_ylabel("")
    for axes, label in zip(
        panels[:, 0], ("Acc. (g)", f"Vel. ({unit}/s)", f"Disp. ({unit})", "Husid", "PSA (g)"), strict=True
    ):
        axes.set_ylabel(label)
    return add_legend(figure)


def plot_srss(axes: Axes, scaling: SuiteScaling, *, factors: Floats | float = 1.0, log: bool = True) -> Axes:
    """Draw each station's spectrum times its factor, their mean, and what that must reach."""
    scaled = np.reshape(factors, (-1, 1)) * scaling.spectra / G
    for one in scaled:
        plot_by_period(
            axes, scaling.periods, one, log=log, color="0.65", linestyle="-", linewidth=0.6, label="One station"
        )
    plot_by_period(axes, scaling.periods, scaled.mean(axis=0), log=log, label="Mean", **line_style(1))
    plot_by_period(axes, scaling.periods, scaling.required / G, log=log, label="Required", **emphasis())
    axes.set(ylabel="Pseudo-acceleration (g)", ylim=(0, None))
    return axes
