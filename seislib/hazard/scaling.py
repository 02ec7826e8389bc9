"""The size of a rupture. Each relation takes a magnitude and the width available, and gives length and width in m."""

import math
from collections.abc import Callable

from seislib._arguments import Floats

Scaling = Callable[[float, float], tuple[float, float]]

_ELLSWORTH_FROM = 500.0  # km²


def california(magnitude: float, available: float) -> tuple[float, float]:
    """Ellsworth-B from 500 km², and Wells and Coppersmith's area below, as the USGS has for California."""
    area = 10 ** (magnitude - 4.2)
    length = 1e6 * (area if area >= _ELLSWORTH_FROM else 10 ** ((magnitude - 4.07) / 0.98)) / available
    return length, min(available, length)


def california_magnitude(area: float) -> float:
    """The magnitude of a rupture of this area, in m², by the same relations."""
    log_area = math.log10(area / 1e6)
    return 4.2 + log_area if area / 1e6 >= _ELLSWORTH_FROM else 4.07 + 0.98 * log_area


def surface_length(magnitude: Floats | float) -> Floats | float:
    """Wells and Coppersmith (1994), in m."""
    return 1000 * 10 ** (-3.22 + 0.69 * magnitude)


def wells_coppersmith(magnitude: float, available: float) -> tuple[float, float]:
    length = float(surface_length(magnitude))
    return length, min(available, length)


def cascadia(magnitude: float, available: float) -> tuple[float, float]:
    return 1000 * 10 ** ((magnitude - 4.94) / 1.39), available
