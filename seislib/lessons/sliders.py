"""A figure that follows sliders. Only what moves is drawn again, which is what makes it quick."""

import io
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

Move = Callable[..., Sequence[Artist]]
_DPI = 120


@dataclass(frozen=True)
class Slider:
    """From `low` to `high` in round steps, and wider if `value`, where it starts, is outside them."""

    label: str
    value: float
    low: float
    high: float


class Frames:
    """The figure as PNG, for any values. `move` takes them, changes some artists, and returns those."""

    def __init__(self, figure: Figure, move: Move, start: Mapping[str, float]) -> None:
        self._figure, self._move, self._canvas = figure, move, FigureCanvasAgg(figure)
        figure.set_dpi(_DPI)
        moving = move(**start)
        self._canvas.draw()  # settles the layout, with everything in it
        figure.set_layout_engine("none")
        for artist in moving:
            artist.set_visible(False)
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)
        for artist in moving:
            artist.set_visible(True)

    def png(self, values: Mapping[str, float]) -> bytes:
        from PIL import Image

        self._canvas.restore_region(self._background)
        for artist in self._move(**values):
            self._figure.draw_artist(artist)
        picture = Image.frombuffer("RGBA", self._canvas.get_width_height(physical=True), self._canvas.buffer_rgba())
        picture.convert("RGB").save(content := io.BytesIO(), "png", compress_level=1)
        return content.getvalue()


def widget(figure: Figure, move: Move, sliders: Mapping[str, Slider]) -> tuple[Any, Callable[[], None]]:
    """The sliders over the picture, and what to call once the figure is free to be drawn for it."""
    import ipywidgets

    controls = {}
    for name, one in sliders.items():
        low, high = min(one.low, one.value), max(one.high, one.value)
        controls[name] = ipywidgets.FloatSlider(
            one.value,
            min=low,
            max=high,
            step=10 ** math.floor(math.log10((high - low) / 100)),
            description=one.label,
            readout_format=".3g",
            style={"description_width": "11em"},
            layout={"width": "34em", "max_width": "95%"},
        )
    picture = ipywidgets.Image(format="png", layout={"max_width": "min(100%, 804px)"})

    def start() -> None:
        frames = Frames(figure, move, {name: one.value for name, one in sliders.items()})

        def redraw(_: Any = None) -> None:
            picture.value = frames.png({name: control.value for name, control in controls.items()})

        for control in controls.values():
            control.observe(redraw, "value")
        redraw()

    return ipywidgets.VBox([*controls.values(), picture]), start
