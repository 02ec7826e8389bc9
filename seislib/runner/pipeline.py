"""From batches of validated cases to reports on disk."""

import json
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from seislib._jit import thread_count
from seislib.errors import InputError
from seislib.report._index import Row, index_files
from seislib.runner.batches import Batch, Entry
from seislib.runner.build import Built, build, tell
from seislib.runner.cases import Case
from seislib.runner.folders import ReportFolder, check_batch_folder, locked, replace_index
from seislib.runner.stamps import is_current, make_stamp, read_stamp
from seislib.runner.status import BAD_INPUT, FAILED, SUCCESS
from seislib.runner.workers import LocalPool

_MOST_JOBS = 8  # unless more are asked for, since each may take 0.6 GB


@dataclass(frozen=True, kw_only=True)
class Options:
    out: Path
    jobs: int | None = None
    scheduler: str | None = None
    send: Sequence[Path] = ()
    force: bool = False
    quiet: bool = False


@dataclass(frozen=True)
class Outcome:
    status: int
    message: str
    results: dict[str, Any] = field(default_factory=dict)

    @property
    def failed_checks(self) -> int:
        return sum(not check["passed"] for check in self.results.get("checks", ()))


def _done(verb: str, folder: ReportFolder, content: bytes) -> Outcome:
    results = json.loads(content)
    failed = Outcome(SUCCESS, "", results).failed_checks
    verdict = f" ({failed} of {len(results['checks'])} checks failed)" if failed else ""
    return Outcome(SUCCESS, f"{verb} {folder.path / 'report.html'} and report.pdf{verdict}", results)


def run_case(case: Case, out: Path, builder: Callable[[Case], Built], *, force: bool, stop: threading.Event) -> Outcome:
    """Write OUT/NAME, or leave it as it was and say why."""
    folder = ReportFolder(out, case.name)
    try:
        with folder.claimed(partial(tell, case.name), stop):
            if not force and is_current(read_stamp(folder.stamp), case, folder.path):
                return _done("Unchanged:", folder, (folder.path / "results.json").read_bytes())
            built = builder(case)
            if built.status != SUCCESS:
                saved = folder.save_failure(built.files["notebook.ipynb"]) if built.files else None
                where = f"\nThe notebook, as far as it ran: {saved}" if saved else ""
                return Outcome(built.status, f"{case.name}: {built.message}{where}")
            stamp = make_stamp(case, built.reads, built.files, folder.path)
            folder.drop_indexes()
            kept = folder.replace(built.files, stamp)
    except InputError as error:
        return Outcome(BAD_INPUT, str(error))
    except OSError as error:
        return Outcome(FAILED, f"{case.name}: {folder.path} is unchanged, because writing failed: {error}")
    if built.undrawable:
        tell(case.name, f"the PDF's fonts lack these characters, which print as boxes: {built.undrawable[:40]}")
    if kept:
        tell(case.name, f"kept what was added to the folder, which may describe the earlier run: {', '.join(kept[:5])}")
    return _done("Wrote", folder, built.files["results.json"])


def _run_all(cases: Sequence[tuple[Case, Path]], options: Options) -> Generator[tuple[int, Outcome], None, None]:
    """By index, as they finish."""
    pool: Any
    stop = threading.Event()
    run = partial(run_case, force=options.force, stop=stop)
    if options.scheduler:
        from seislib.runner.cluster import ClusterPool

        pool = ClusterPool(options.scheduler, options.send, quiet=options.quiet, slots=options.jobs)
    elif (slots := min(options.jobs or min(thread_count(), _MOST_JOBS), len(cases))) > 1:
        pool = LocalPool(slots, quiet=options.quiet, cores=thread_count())
    else:
        yield from enumerate(run(*one, partial(build, quiet=options.quiet)) for one in cases)
        return
    threads = ThreadPoolExecutor(pool.slots)
    try:
        futures = {threads.submit(run, *one, pool.build): index for index, one in enumerate(cases)}
        yield from ((futures[future], future.result()) for future in as_completed(futures))
    finally:
        stop.set()
        threads.shutdown(wait=False, cancel_futures=True)
        pool.close()
        threads.shutdown()


def run_batches(batches: Sequence[Batch], options: Options) -> Generator[Outcome, None, None]:
    """One case that fails does not stop the rest. Each batch, and a run of several files, also gets an index."""
    entries: list[tuple[Batch, Entry]] = []
    for batch in batches:
        try:
            if batch.several:
                check_batch_folder(options.out / batch.name)
            entries += [(batch, entry) for entry in batch.entries]
        except InputError as error:
            yield Outcome(BAD_INPUT, str(error))
    outcomes = {at: Outcome(BAD_INPUT, entry.fault) for at, (_, entry) in enumerate(entries) if entry.fault}
    yield from outcomes.values()
    valid = {
        at: (entry.case, options.out / batch.name if batch.several else options.out)
        for at, (batch, entry) in enumerate(entries)
        if entry.case
    }
    if not valid:
        return
    indexes = {options.out / batch.name: batch for batch, _ in entries if batch.several}
    with ExitStack() as stack:
        if indexes or len(batches) > 1:  # or an index might describe one run's cases and link to another's
            stack.enter_context(locked(options.out / ".seislib" / ".lock", options.out, partial(tell, "seislib")))
        places = list(valid)
        for index, outcome in stack.enter_context(closing(_run_all(list(valid.values()), options))):
            outcomes[places[index]] = outcome
            yield outcome
        for folder, only in [*indexes.items(), *[(options.out, None)] * (len(batches) > 1)]:
            rows = [
                Row(
                    f"{own.name}/{entry.name}" if own.several and not only else entry.name,
                    entry.varied,
                    outcomes[at].results,
                    outcomes[at].message.partition("\nThe notebook")[0] * (outcomes[at].status != SUCCESS),
                )
                for at, (own, entry) in enumerate(entries)
                if only is None or only is own
            ]
            yield _write_index(folder, only.name if only else "Reports", rows)


def _write_index(folder: Path, title: str, rows: list[Row]) -> Outcome:
    try:
        if not replace_index(folder, index_files(title, rows)):
            return Outcome(SUCCESS, f"No index was written, since {folder} has one that is not seislib's.")
    except OSError as error:
        return Outcome(FAILED, f"{folder / 'index.html'} could not be written: {error}")
    done = sum(bool(row.results) for row in rows)
    return Outcome(SUCCESS, f"Wrote {folder / 'index.html'} and index.csv ({done} of {len(rows)} cases have reports)")
