"""A process that builds one case after another, and that ends with its kernel when its input is closed."""

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from typing import Any

from seislib.runner.build import Built, build
from seislib.runner.cases import Case
from seislib.runner.status import FAILED


class Worker:
    """For one thread to use. Any thread may close it."""

    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="seislib-", ignore_cleanup_errors=True)
        # In a session of its own, Ctrl-C reaches only the parent, which then closes it.
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"TMPDIR": self._scratch.name},
            start_new_session=True,
        )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def build(self, case: Case, *, quiet: bool, threads: int) -> Built:
        try:
            pickle.dump((case, quiet, threads), self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.close()
            return Built(FAILED, "its worker process was killed, or ran out of memory.")

    def close(self) -> None:
        with suppress(OSError):
            self._process.stdin.close()
        self._process.wait()
        self._process.stdout.close()
        self._scratch.cleanup()


def _serve() -> None:
    import psutil

    replies, jobs = os.fdopen(os.dup(1), "wb"), queue.SimpleQueue[Any]()
    os.dup2(2, 1)  # nothing that a library prints may get among the replies

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        finally:
            for child in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        case, quiet, threads = jobs.get()
        try:
            built = build(case, quiet=quiet, threads=threads)
        except Exception as error:  # the other cases must go on
            built = Built(FAILED, f"failed with {type(error).__name__}: {error}")
        with suppress(BrokenPipeError):
            pickle.dump(built, replies)
            replies.flush()


class LocalPool:
    """Up to `slots` workers, which share the cores."""

    def __init__(self, slots: int, *, quiet: bool, cores: int) -> None:
        self.slots, self._quiet, self._threads = slots, quiet, max(1, cores // slots)
        self._own, self._all, self._lock, self._is_closed = threading.local(), list[Worker](), threading.Lock(), False

    def build(self, case: Case) -> Built:
        with self._lock:
            if self._is_closed:
                return Built(FAILED, "interrupted.")
            if not hasattr(self._own, "worker") or not self._own.worker.is_alive:
                self._own.worker = Worker()
                self._all.append(self._own.worker)
        return self._own.worker.build(case, quiet=self._quiet, threads=self._threads)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
        for worker in self._all:
            worker.close()


if __name__ == "__main__":
    _serve()
