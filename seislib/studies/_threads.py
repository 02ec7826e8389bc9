"""Jobs side by side, for kernels that release the interpreter's lock."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from seislib._jit import thread_count

T = TypeVar("T")
Progress = Callable[[Sequence[Any], str], Iterable[Any]]


def in_threads(jobs: Sequence[Callable[[], T]], progress: Progress, label: str) -> list[T]:
    """Their results, in order. The first failure cancels those that have not begun."""
    pool = ThreadPoolExecutor(thread_count())
    try:
        return [future.result() for future in progress([pool.submit(job) for job in jobs], label)]
    finally:
        pool.shutdown(cancel_futures=True)
