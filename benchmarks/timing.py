"""Fair timing of several programs in one process."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np


def median_times(programs: dict[str, Callable[[], Any]], rounds: int = 9) -> dict[str, float]:
    """Seconds a call. The programs take turns, so that a busy moment costs them all alike."""
    times: dict[str, list[float]] = {name: [] for name in programs}
    for _ in range(rounds):
        for name, program in programs.items():
            program()
            start = time.perf_counter()
            program()
            times[name].append(time.perf_counter() - start)
    return {name: float(np.median(measured)) for name, measured in times.items()}
