"""Building cases on a Dask cluster, whose workers need seislib and share no disk with this computer."""

import logging
import tempfile
import threading
import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from seislib.errors import InputError
from seislib.runner.build import Built, tell
from seislib.runner.cases import Case
from seislib.runner.parcels import Parcel, pack
from seislib.runner.stamps import library_digest
from seislib.runner.status import BAD_INPUT, FAILED
from seislib.runner.workers import Worker

_CONNECT_WITHIN = 10  # s
_POLL = 0.25  # s
_GIVE_UP_AFTER = 120  # s without any worker


def build_parcel(parcel: Parcel, library: str) -> Built:
    """Runs on a worker. Dask cannot stop a task, so this watches for its own cancelling and stops the kernel."""
    from distributed import get_worker

    if library != library_digest():
        return Built(FAILED, "the worker has another version of seislib. Install the same one on every computer.")
    host = get_worker()
    task = host.state.tasks[host.get_current_task()]
    with (
        tempfile.TemporaryDirectory(prefix="seislib-", ignore_cleanup_errors=True) as root,
        ThreadPoolExecutor(1) as waiter,
        closing(Worker()) as worker,
    ):
        running = waiter.submit(worker.build, parcel.unpack(Path(root).resolve()), quiet=True, threads=1)
        while not wait([running], _POLL).done:
            if task.state == "cancelled" or host.status.name.startswith("clos"):
                worker.close()
        return running.result()


class ClusterPool:
    """Each case takes one thread of a worker. `extra` files and folders are sent with every case."""

    def __init__(self, address: str, extra: Sequence[Path], *, quiet: bool, slots: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler: needs Dask, an optional extra: pip install distributed") from None
        for path in extra:
            if not path.exists():
                raise InputError(f"--send {path}: no such file or folder.")
        for name in ("distributed", "tornado"):  # they print tracebacks for what is told below in a line
            logging.getLogger(name).setLevel(logging.CRITICAL)
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            self._client: Any = Client(address, timeout=_CONNECT_WITHIN, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler {address}: no Dask scheduler answers there: {error}") from None
        # Twice the threads, so that no worker waits for its next case; and a few for a cluster that is still starting.
        self.slots = slots or max(2 * sum(self._client.nthreads().values()), 8)
        self._extra, self._quiet, self._closed = list(extra), quiet, threading.Event()

    def build(self, case: Case) -> Built:
        try:
            parcel, reads = pack(case, self._extra)
        except InputError as error:
            return Built(BAD_INPUT, str(error))
        try:
            future, alone = self._client.submit(build_parcel, parcel, library_digest(), pure=False), 0.0
            if not self._quiet:
                tell(case.name, "sent to the cluster")
            while not future.done():
                if self._closed.wait(_POLL):
                    return Built(FAILED, "interrupted.")
                alone = 0 if self._client.nthreads() else alone + _POLL
                if alone > _GIVE_UP_AFTER:
                    future.cancel()
                    return Built(FAILED, f"the cluster has had no worker for {_GIVE_UP_AFTER} s.")
            built: Built = future.result()
        except Exception as error:  # a lost scheduler, a worker without seislib, or one that dies each time
            return Built(FAILED, f"the cluster failed with {type(error).__name__}: {str(error)[:300]}")
        hint = " If the worker lacked a file, add it with --send." * (
            "No such file" in built.message or "no such" in built.message
        )
        return replace(built, reads=reads, message=built.message + hint)

    def close(self) -> None:
        self._closed.set()
        with suppress(Exception):
            self._client.close()
