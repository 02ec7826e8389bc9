"""From validated cases to reports."""

import multiprocessing
import signal
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from pathlib import Path

from seislib._jit import thread_count
from seislib.errors import InputError
from seislib.report._gather import gather
from seislib.report._markdown import TypesettingError
from seislib.report._results import results_document
from seislib.report._write import report_files
from seislib.runner.cases import Case
from seislib.runner.folders import ReportFolder
from seislib.runner.kernel import execute, notebook_bytes
from seislib.runner.status import BAD_INPUT, FAILED, SUCCESS


@dataclass(frozen=True)
class Outcome:
    status: int
    message: str
    failed_checks: int = 0


def run_case(case: Case, out: Path, *, quiet: bool = False, threads: int | None = None) -> Outcome:
    """Write OUT/NAME, or leave it as it was and say why."""

    def tell(text: str) -> None:
        print(f"{case.name}: {text}", file=sys.stderr, flush=True)

    folder = ReportFolder(out, case.name)

    def stopped(status: int, cause: str) -> Outcome:
        folder.failed_notebook.write_bytes(notebook_bytes(execution.notebook))
        return Outcome(status, f"{case.name}: {cause}\nThe notebook, as far as it ran: {folder.failed_notebook}")

    try:
        with folder.claimed(tell):
            execution = execute(case, progress=None if quiet else tell, threads=threads)
            if execution.failure:
                return stopped(BAD_INPUT if execution.bad_input else FAILED, execution.failure)
            if not quiet:
                tell("writing HTML and PDF")
            try:
                found = gather(execution.notebook, show_code=case.recorded["show_code"])
                source = {"name": case.notebook_path.name, "sha256": case.notebook_sha256}
                results = results_document(
                    found, case=case.name, study=case.study, parameters=case.recorded, notebook=source
                )
                files, undrawable = report_files(found, results, notebook_folder=case.notebook_path.parent)
            except TypesettingError as error:
                return stopped(FAILED, str(error))
            kept = folder.replace(files | {"notebook.ipynb": notebook_bytes(execution.notebook)})
    except InputError as error:
        return Outcome(BAD_INPUT, str(error))
    except OSError as error:
        return Outcome(FAILED, f"{case.name}: {folder.path} is unchanged, because writing failed: {error}")
    if undrawable:
        tell(f"the PDF's fonts lack these characters, which print as boxes: {undrawable[:40]}")
    if kept:
        tell(f"kept what was added to the folder, which may describe the earlier run: {', '.join(kept[:5])}")
    checks, failed = results["checks"], sum(not check["passed"] for check in results["checks"])
    verdict = f" ({failed} of {len(checks)} checks failed)" if failed else ""
    return Outcome(SUCCESS, f"{folder.path / 'report.html'} and report.pdf{verdict}", failed)


def stop_on_terminate() -> None:
    """Treat a request to terminate as Ctrl-C, so that the kernel is shut down."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and terminates its workers
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(FAILED))


def run_cases(cases: Sequence[Case], out: Path, *, jobs: int, quiet: bool) -> Iterator[Outcome]:
    """Run up to `jobs` cases at a time. One that fails does not stop the rest."""
    jobs = min(jobs, len(cases))
    if jobs <= 1:
        yield from (run_case(case, out, quiet=quiet) for case in cases)
        return
    waiting, threads = list(reversed(cases)), max(1, thread_count() // jobs)
    running: dict[Future[Outcome], Case] = {}
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            while waiting or running:
                # Nothing is queued ahead, so nothing starts after an interrupt.
                while waiting and len(running) < jobs:
                    running[pool.submit(run_case, waiting[-1], out, quiet=quiet, threads=threads)] = waiting[-1]
                    waiting.pop()
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield future.result()
                    del running[future]
        except BrokenProcessPool:
            names = ", ".join(case.name for case in (*running.values(), *reversed(waiting)))
            yield Outcome(FAILED, f"A worker process was killed. Run these again: {names}")
        except KeyboardInterrupt:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise
