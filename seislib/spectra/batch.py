"""Many records at many dampings, on threads."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from seislib._arguments import damping_ratio, instance, series
from seislib._jit import thread_count
from seislib.errors import InputError
from seislib.records.record import Record
from seislib.spectra.response import response_spectrum
from seislib.spectra.spectrum import Spectrum

MAX_DAMPINGS = 1_000


def response_spectra(
    records: Iterable[Record],
    *,
    periods: ArrayLike | None = None,
    dampings: ArrayLike = (0.05,),
    interpolation: str = "linear",
    free_vibration: bool = False,
    true_peaks: bool = False,
    threads: int | None = None,
) -> list[list[Spectrum]]:
    """`response_spectrum` of every record at every damping (fractions), indexed [record][damping].

    Records may differ in length and step. `threads` defaults to the cores available, or to NUMBA_NUM_THREADS
    if that is set, and does not change the result.
    """
    if not isinstance(records, Iterable):
        raise InputError(f"records: expected a list of records, got a {type(records).__name__}.")
    records = [instance(f"records[{index}]", record, Record) for index, record in enumerate(records)]
    ratios = [damping_ratio(value, "dampings") for value in series("dampings", dampings, longest=MAX_DAMPINGS)]
    workers = thread_count(threads)
    jobs = [(record, ratio) for record in records for ratio in ratios]

    def compute(indices: Iterable[int]) -> list[Spectrum]:
        return [
            response_spectrum(
                jobs[index][0],
                periods=periods,
                damping=jobs[index][1],
                interpolation=interpolation,
                free_vibration=free_vibration,
                true_peaks=true_peaks,
            )
            for index in indices
        ]

    # The kernels release the GIL. Several shares a thread even out records of unequal length.
    with ThreadPoolExecutor(workers) as pool:
        shares = pool.map(compute, np.array_split(np.arange(len(jobs)), 8 * workers))
        spectra = [spectrum for share in shares for spectrum in share]
    return [spectra[first : first + len(ratios)] for first in range(0, len(spectra), len(ratios))]
