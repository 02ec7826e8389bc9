"""A matplotlib figure as SVG with the same bytes on every run."""

import io
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def to_svg(figure: "Figure") -> str:
    # Imported here so that the runner, which draws nothing, starts without matplotlib.
    import matplotlib as mpl
    from matplotlib.backends.backend_svg import FigureCanvasSVG
    from matplotlib.ticker import LogFormatterMathtext

    from seislib.plots.spectra import label_plainly

    if not mpl.rcParams["text.parse_math"]:  # the stock labels would print as raw TeX
        for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
            if isinstance(axis.get_major_formatter(), LogFormatterMathtext):
                label_plainly(axis)
    drawing = io.StringIO()
    with mpl.rc_context({"svg.hashsalt": "seislib", "svg.fonttype": "path"}):
        # Unlike savefig, this draws the figure only once.
        canvas = figure.canvas
        FigureCanvasSVG(figure).print_svg(drawing, metadata=dict.fromkeys(("Date", "Creator", "Type", "Format")))
        figure.set_canvas(canvas)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)  # or Jupyter would show it a second time
    svg = drawing.getvalue()
    return svg[svg.index("<svg") :]
