"""A real Dask scheduler and two workers of one thread, on loopback."""

import json
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest
from support import contents, has_ended, load_case, noise, pdf_pages, seislib, started, wait_until, write_columns

from seislib.runner.cli import main
from seislib.runner.parcels import pack

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path_factory):
    """Its address, and the workers' processes."""
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", "scheduler.json"]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return psutil.Process(process.pid)

        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", folder) for _ in range(2)]
        note = folder / "scheduler.json"
        wait_until(lambda: note.exists() and note.read_text().endswith("}"))
        wait_until(lambda: all(any(c.status == "ESTABLISHED" for c in one.net_connections()) for one in workers))
        yield json.loads(note.read_text())["address"], workers


def test_the_cluster_writes_the_same_bytes_as_a_local_run(default_reports, tmp_path, cluster):
    command = ("run", "lsst_design_spectra", "--scheduler", cluster[0])
    run = seislib(*command, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert contents(tmp_path / "reports/lsst_design_spectra") == contents(default_reports / "lsst_design_spectra")
    assert seislib(*command, cwd=tmp_path).stdout.startswith("Unchanged")


def test_relative_and_absolute_paths_hold_where_a_case_is_unpacked(tmp_path):
    (tmp_path / "cases").mkdir()
    files = [write_columns(tmp_path / f"{seed}.csv", noise(seed)) for seed in (1, 2)]
    records = [{"name": "Synthetic", "h1": "../1.csv", "h2": str(files[1])}]
    (tmp_path / "cases/z.yaml").write_text(json.dumps({"study": "lsst_design_spectra", "records": records}))
    case = pack(load_case(tmp_path / "cases/z.yaml"), [])[0].unpack(tmp_path / "far")
    for part, file in zip(("h1", "h2"), files, strict=True):
        given = case.given["records"][0][part]
        there = (case.folder / (given["file"] if isinstance(given, dict) else given)).resolve()
        assert there.is_relative_to(tmp_path / "far")
        assert there.read_bytes() == file.read_bytes()


def test_a_worker_sees_only_what_was_sent(own, cluster):
    (own / "data.txt").write_text("forty-two")
    command = ("run", "own.yaml", "--scheduler", cluster[0], "--set", "action=print(open('data.txt').read())")
    run = seislib(*command, cwd=own)
    assert (run.returncode, "add it with --send" in run.stderr) == (1, True)
    for word in ("forty-two", "forty-three"):
        (own / "data.txt").write_text(word)
        assert seislib(*command, "--send", "data.txt", "--set", "sweep={n: [1, 2]}", cwd=own).returncode == 0
        assert all(word in pdf_pages(own / f"reports/own/n-{n}")[0] for n in (1, 2))


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
@pytest.mark.parametrize("mishap", ["Ctrl-C", "worker killed"])
def test_a_mishap_leaves_no_kernel_and_a_lost_workers_case_moves_to_another(own, cluster, mishap):
    address, workers = cluster
    note = own / "pid"
    stall = f"action=os.path.exists('{note}') or (os.symlink(str(os.getpid()), '{note}.link'), open('{note}', 'w'), "
    with started("run", "own.yaml", "--scheduler", address, "--set", stall + "time.sleep(200))", cwd=own) as process:
        wait_until(note.exists)
        kernel = psutil.Process(int((own / "pid.link").readlink().name))
        if mishap == "Ctrl-C":
            process.send_signal(signal.SIGINT)
        else:
            next(worker for worker in workers if worker in kernel.parents()).kill()
        assert "Traceback" not in process.communicate(timeout=120)[1]
    wait_until(lambda: has_ended(kernel))
    assert process.returncode == (130 if mishap == "Ctrl-C" else 0)
    assert (own / "reports/own/report.pdf").exists() == (mishap != "Ctrl-C")


def test_every_file_that_a_catalogue_lists_is_packed(tmp_path):
    names = ["LAKE.021", "lake_n", "Lake, N.AT2"]
    for name in (*names, "unlisted.AT2"):
        write_columns(tmp_path / name, noise(1))
    (tmp_path / "list.csv").write_text("h1,h2,vertical\n" + ",".join(f'"{name}"' for name in names))
    (tmp_path / "case.yaml").write_text("study: spectrum_matching\ncatalogue: list.csv\n")
    parcel, _ = pack(load_case(tmp_path / "case.yaml"), [])
    assert {parts[-1] for parts in parcel.files} == {*names, "list.csv"}


def test_an_address_with_no_scheduler_is_bad_input(own, monkeypatch, capsys):
    monkeypatch.chdir(own)
    monkeypatch.setattr("seislib.runner.cluster._CONNECT_WITHIN", 1)
    with socket.socket() as deaf:  # ours, so that nobody else listens there
        deaf.bind(("127.0.0.1", 0))
        assert main(["run", "own.yaml", "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}"]) == 2
    assert "no Dask scheduler answers" in capsys.readouterr().err
