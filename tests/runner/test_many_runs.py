"""Batches with real kernels: the index, skipping, and what survives a mishap."""

import errno
import os
import signal

import psutil
import pytest
from support import contents, has_ended, read_csv, results_in, seislib, started, wait_until, write_notebook

from seislib.runner.cli import main

posix = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
# Cases from 2 on stall while the file "hold" exists.
HOLD = "open(f'{os.getpid()}.pid', 'w').close() or time.sleep(200) if n > 1 and os.path.exists('hold') else 0"
AWKWARD = "=<i>x"


def verbs(run):
    return [line.split()[0] for line in run.stdout.splitlines() if "report.html" in line]


def test_forty_cases_on_two_workers_give_forty_reports_and_one_more_fails_alone(own):
    (own / "own.yaml").write_text(f"study: own.ipynb\naction: 1 / n\nsweep: {{n: {[*range(41)]}}}\n")
    run = seislib("run", "own.yaml", "--jobs", 2, cwd=own)
    assert run.returncode == 1
    assert [results_in(own / f"reports/own/n-{n}")["parameters"]["n"] for n in range(1, 41)] == [*range(1, 41)]
    failed, *others = read_csv(own / "reports/own/index.csv")
    assert "ZeroDivisionError" in failed["Error"]
    assert [row["Given n"] for row in others if not row["Error"]] == [str(n) for n in range(1, 41)]


def test_the_index_compares_results_and_checks_and_workers_share_the_cores(tmp_path, browser):
    write_notebook(
        tmp_path / "beam.ipynb",
        "from seislib.report import Report\nfrom seislib.studies import StudyParameters\nimport numba",
        "parameters:span = 1.0\nproject = ''",
        "report = Report(StudyParameters, {})\nreport.start()\nreport.finding(f'Of {project}.')\n"
        "report.result('twice', 2 * span, unit='m', label='Twice', headline=True)\n"
        "report.result('threads', numba.get_num_threads(), unit='', label='Threads')\n"
        "report.check('Span', demand=span, limit=30, unit='m', clause='Mine');",
    )
    (tmp_path / "rows.csv").write_text(f"case,span,project\nshort,10,{AWKWARD}\nlong #1,40,B\n")
    (tmp_path / "beam.yaml").write_text("study: beam.ipynb\ncases: rows.csv\n")
    run = seislib("run", "beam.yaml", "--jobs", 2, "--strict", cwd=tmp_path, env={"NUMBA_NUM_THREADS": "2"})
    assert run.returncode == 3, run.stderr
    wanted = ("Case", "Given project", "twice (m)", "threads", "Span: result")
    assert [[row[name] for name in wanted] for row in read_csv(tmp_path / "reports/beam/index.csv")] == [
        ["short", f"'{AWKWARD}", "20.0", "1", "pass"],
        ["long-1", "B", "80.0", "1", "FAIL"],
    ]
    page = browser.new_context(offline=True).new_page()
    page.goto((tmp_path / "reports/beam/index.html").as_uri())
    assert page.get_by_role("cell", name=AWKWARD, exact=True).count() == 1
    assert page.locator("i, script").count() == 0
    assert page.locator("td.alarm").count() == 2
    page.get_by_role("link", name="long-1").first.click()
    assert "Of B." in page.inner_text("body")


def test_a_rerun_skips_a_case_until_something_that_it_depends_on_changes(own, monkeypatch, capsys):
    monkeypatch.chdir(own)
    (own / "own.yaml").write_text("study: own.ipynb\naction: import helper; print(open('data.txt').read())\n")
    (own / "data.txt").write_text("1")
    (own / "helper.py").write_text("")

    def runs(*options):
        assert main(["run", "own.yaml", *options]) == 0
        return capsys.readouterr().out.startswith("Wrote")

    assert runs()
    (own / "data.txt").write_text("1")  # saved again, and the same
    (own / "unread.txt").write_text("1")
    assert not runs()
    assert runs("--force")
    changes = [
        lambda: (own / "data.txt").write_text("2"),
        lambda: (own / "helper.py").write_text("x = 1"),
        lambda: (own / "own.ipynb").write_text((own / "own.ipynb").read_text().replace("the end", "done")),
        lambda: (own / "own.yaml").write_text((own / "own.yaml").read_text() + "n: 3\n"),
        lambda: (own / "reports/own/report.pdf").unlink(),
        lambda: monkeypatch.setattr("seislib.runner.stamps._environment", lambda: ["another library"]),
    ]
    for change in changes:
        change()
        assert (runs(), runs()) == (True, False)


def test_a_file_that_was_missing_or_that_arrives_during_a_run_is_not_overlooked(own, monkeypatch, capsys):
    monkeypatch.chdir(own)
    (own / "box").mkdir()
    probe = "from pathlib import Path; from seislib._archives import is_file; is_file(Path('late'))"
    (own / "own.yaml").write_text(f"study: own.ipynb\naction: {probe}; os.listdir('box') or open('box/new', 'w')\n")
    found = []
    for step in range(4):
        if step == 3:
            (own / "late").touch()
        assert main(["run", "own.yaml"]) == 0
        found.append(capsys.readouterr().out.split()[0])
    assert found == ["Wrote", "Wrote", "Unchanged:", "Wrote"]


def test_an_index_names_an_invalid_file_and_does_not_outlive_a_report_in_it(own, monkeypatch):
    monkeypatch.chdir(own)
    (own / "bad.yaml").write_text("study: own.ipynb\nm: 1\n")
    assert main(["run", "own.yaml", "bad.yaml"]) == 2
    assert "no such parameter" in read_csv(own / "reports/index.csv")[1]["Error"]
    assert main(["run", "own.yaml", "--set", "n=1"]) == 0
    assert list((own / "reports").glob("index.*")) == []


@posix
@pytest.mark.parametrize("mishap", ["Ctrl-C", "kernel killed", "worker killed"])
def test_after_a_mishap_reports_are_whole_no_kernel_is_left_and_a_rerun_completes(own, mishap):
    (own / "own.yaml").write_text(f"study: own.ipynb\naction: {HOLD}\nsweep: {{n: [0, 1, 2, 3]}}\n")
    (own / "hold").touch()
    with started("run", "own.yaml", "--jobs", 2, cwd=own) as process:
        wait_until(lambda: len(list(own.glob("*.pid"))) == 2)
        kernels = [psutil.Process(int(path.stem)) for path in own.glob("*.pid")]
        before = [contents(own / f"reports/own/n-{n}") for n in (0, 1)]
        if mishap == "Ctrl-C":
            process.send_signal(signal.SIGINT)
        else:
            for kernel in kernels:
                (kernel if mishap == "kernel killed" else kernel.parent()).kill()
        errors = process.communicate(timeout=120)[1]
    assert "Traceback" not in errors
    assert ("interrupted" if mishap == "Ctrl-C" else "was killed") in errors
    assert process.returncode == (130 if mishap == "Ctrl-C" else 1)
    wait_until(lambda: all(map(has_ended, kernels)))
    (own / "hold").unlink()
    rerun = seislib("run", "own.yaml", "--jobs", 2, cwd=own)
    assert (rerun.returncode, sorted(verbs(rerun))) == (0, ["Unchanged:"] * 2 + ["Wrote"] * 2)
    assert all("report.pdf" in files for files in before)
    assert [contents(own / f"reports/own/n-{n}") for n in (0, 1)] == before


def test_a_full_disk_leaves_the_last_report_whole(own, monkeypatch, capsys):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.chdir(own)
    assert main(["run", "own.yaml"]) == 0
    before = contents(own / "reports/own")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert main(["run", "own.yaml", "--set", "n=5"]) == 1
    assert "is unchanged, because writing failed" in capsys.readouterr().err
    assert contents(own / "reports/own") == before
    assert main(["run", "own.yaml", "--set", "n=5"]) == 0
    assert results_in(own / "reports/own")["parameters"]["n"] == 5


@posix
def test_two_runs_aimed_at_one_folder_do_not_mix(own):
    (own / "own.yaml").write_text("study: own.ipynb\nsweep: {n: [1, 2]}\n")
    waits = "action=open('begun', 'w').close(); exec('while not os.path.exists(\"go\"): time.sleep(0.1)')"
    with started("run", "own.yaml", "--set", waits, "--set", "project=A", "--jobs", 1, cwd=own) as first:
        wait_until((own / "begun").exists)
        with started("run", "own.yaml", "--set", "project=B", "--jobs", 1, cwd=own) as second:
            told = second.stderr.readline()
            (own / "go").touch()
            second.communicate(timeout=120)
        first.communicate(timeout=120)
    assert "waiting for another run" in told
    assert (first.returncode, second.returncode) == (0, 0)
    assert [results_in(own / f"reports/own/n-{n}")["parameters"]["project"] for n in (1, 2)] == ["B", "B"]
