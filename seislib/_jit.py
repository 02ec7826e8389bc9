"""How every kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from seislib._arguments import number

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and run without the GIL."""
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:
        # Neither the install nor the home folder is writable: compile in each process instead.
        return numba.njit(function, nogil=True, error_model="numpy")


def inlined(function: Function) -> Function:
    """A kernel's helper that is pasted into its callers, which spares its arrays' reference counting."""
    return numba.njit(function, inline="always", error_model="numpy")


def thread_count(threads: int | None = None) -> int:
    """As asked, or else the cores available, or NUMBA_NUM_THREADS if that is set."""
    return int(numba.config.NUMBA_NUM_THREADS if threads is None else number("threads", threads, 1, 4096))
