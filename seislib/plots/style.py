"""The one figure style. Series differ in dash or marker as well as colour, so that they survive greyscale."""

from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seislib._fonts import FALLBACK_FAMILY, TEXT_FAMILY, text_font

INK = "#17212b"
SHADE = "#e6ebf0"
_WIDTH = 6.7  # in, the text width of a report
_COLOURS = ("#174a7c", "#c2571a", "#2c8566", "#7a4fa0", "#a68a00", "#5c6873", "#b03060")
_DASHES = ("-", (0, (5, 2)), (0, (6, 1.5, 1, 1.5)), (0, (1, 1.3)), (0, (2.5, 1.5)), (0, (5, 1.3, 1, 1.3, 1, 1.3)))
_MARKERS = "os^Dv<>"


def line_style(index: int) -> dict[str, Any]:
    """Colour and dash of the series with this index, as keywords for `Axes.plot`."""
    return {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}


def marker_style(index: int) -> dict[str, Any]:
    """Colour and marker of the series with this index, as keywords for `Axes.plot`."""
    return {"color": _COLOURS[index % len(_COLOURS)], "marker": _MARKERS[index % len(_MARKERS)], "markersize": 4}


def emphasis() -> dict[str, Any]:
    """The heavy black line for the curve that a figure is about."""
    return {"color": INK, "linestyle": "-", "linewidth": 2.0}


@cache
def _register_fonts() -> None:
    for style in ("Regular", "Semibold"):
        font_manager.fontManager.addfont(text_font(style))


def _use_style() -> None:
    _register_fonts()
    mpl.rcdefaults()  # a user's matplotlibrc must not change a report
    settings: Any = {
        "font.family": [TEXT_FAMILY, FALLBACK_FAMILY],
        "font.size": 9,
        "text.color": INK,
        "text.parse_math": False,  # a $ in a station's name is a $
        "axes.titlesize": 9.5,
        "axes.titlelocation": "left",
        "axes.labelcolor": INK,
        "axes.edgecolor": "#5c6873",
        "axes.linewidth": 0.6,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#d3d9df",
        "grid.linewidth": 0.4,
        "xtick.color": "#3d4852",
        "ytick.color": "#3d4852",
        "lines.linewidth": 1.2,
        "legend.frameon": False,
        "legend.fontsize": 8.5,
        "legend.handlelength": 3.0,
    }
    mpl.rcParams.update(settings)


def new_figure(*, columns: int = 1, rows: int = 1, height: float = 2.9, **sharing: Any) -> tuple[Figure, list[Axes]]:
    """A page-wide figure, `height` inches tall, and its axes in reading order. Sets matplotlib's style.

    Other keywords, such as sharey, go to `Figure.subplots`.
    """
    _use_style()
    figure = Figure(figsize=(_WIDTH, height), layout="constrained")
    axes = list(np.ravel(figure.subplots(rows, columns, squeeze=False, **sharing)))
    styles = [line_style(index) for index in range(len(_COLOURS) * len(_DASHES))]
    for panel in axes:
        panel.set_prop_cycle(**{key: [style[key] for style in styles] for key in styles[0]})
    return figure, axes


def add_legend(figure: Figure) -> Figure:
    """One legend under the figure, with each label of its axes once."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        for artist in (*axes.lines, *axes.collections, *axes.patches):
            label = str(artist.get_label())
            # matplotlib would drop every label that starts with an underscore, a user's included.
            if label and not label.startswith(("_child", "_nolegend_")):
                entries.setdefault(label, artist)
    labels = [label if len(label) <= 90 else label[:89] + "…" for label in entries]
    if labels:
        columns = max(1, min(len(labels), 125 // (max(map(len, labels)) + 11)))
        rows = -(-len(labels) // columns)
        legend = figure.legend(
            entries.values(), ["-"] * len(labels), loc="outside lower center", ncols=-(-len(labels) // rows)
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=label, parse_math=False)
        figure.set_figheight(figure.get_figheight() + 0.17 * rows)
    return figure
