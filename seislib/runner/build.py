"""From one validated case to the files of its report, in memory."""

import signal
import sys
from dataclasses import dataclass, field

from seislib.errors import InputError
from seislib.runner._launch import mark
from seislib.runner.cases import Case
from seislib.runner.stamps import Reads
from seislib.runner.status import BAD_INPUT, FAILED, SUCCESS


@dataclass(frozen=True)
class Built:
    """After a failure, `message` says why and `files` has at most the notebook as far as it ran."""

    status: int
    message: str = ""
    files: dict[str, bytes] = field(default_factory=dict)
    reads: Reads | None = None
    undrawable: str = ""  # characters that the fonts lack


def tell(name: str, text: str) -> None:
    print(f"{name}: {text}\n", end="", file=sys.stderr, flush=True)  # in one piece, since workers share the stream


def stop_on_terminate() -> None:
    """Treat a request to terminate as Ctrl-C, so that the kernel is shut down."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def build(case: Case, *, quiet: bool = True, threads: int | None = None) -> Built:
    # jsonschema would take 1.5 s to load this grammar of web addresses, which no notebook's schema uses.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    # Slow to load, and a run in which nothing has changed needs none of them.
    from seislib.report._gather import gather
    from seislib.report._markdown import TypesettingError
    from seislib.report._results import results_document
    from seislib.report._write import report_files
    from seislib.runner.kernel import execute, notebook_bytes

    def stopped(status: int, cause: str) -> Built:
        return Built(status, cause, {"notebook.ipynb": notebook_bytes(execution.notebook)})

    try:
        execution = execute(case, progress=None if quiet else lambda text: tell(case.name, text), threads=threads)
        if execution.failure:
            return stopped(BAD_INPUT if execution.bad_input else FAILED, execution.failure)
        if not quiet:
            tell(case.name, "writing HTML and PDF")
        found = gather(execution.notebook, show_code=case.recorded["show_code"])
        source = {"name": case.notebook_path.name, "sha256": case.notebook_sha256}
        results = results_document(found, case=case.name, study=case.study, parameters=case.recorded, notebook=source)
        files, undrawable, pictures = report_files(found, results, notebook_folder=case.notebook_path.parent)
    except TypesettingError as error:
        return stopped(FAILED, str(error))
    except InputError as error:
        return Built(BAD_INPUT, str(error))
    except OSError as error:
        return Built(FAILED, f"its temporary files could not be written: {error}")
    files["notebook.ipynb"] = notebook_bytes(execution.notebook)
    reads = {**execution.reads, **{str(path): mark(str(path)) for path in pictures}}
    return Built(SUCCESS, files=files, reads=reads, undrawable=undrawable)
