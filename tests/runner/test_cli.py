import pytest
from numpy.testing import assert_allclose
from support import LESSONS, STUDIES, noise, write_columns

from seislib import read_spectrum, response_spectrum
from seislib.runner.cli import main


def test_list_and_show(capsys):
    assert main(["list"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == STUDIES + LESSONS
    assert main(["show", "lsst_design_spectra"]) == 0
    shown = capsys.readouterr().out
    assert all(text in shown for text in ("damping: 5 %", "[0.1 % to 50 %]", "design_life: 30 years", "1000 Hz"))


def test_spectrum_prints_a_table_that_reads_back(tmp_path, capsys):
    path = write_columns(tmp_path / "a.csv", noise(1))
    assert main(["spectrum", str(path), "--damping", "2%", "--periods", "0,0.1,1"]) == 0
    (printed := tmp_path / "s.csv").write_text(capsys.readouterr().out)
    assert read_spectrum(printed).damping == 0.02
    assert_allclose(
        read_spectrum(printed).psa, response_spectrum(noise(1), periods=[0, 0.1, 1], damping=0.02).psa, rtol=1e-6
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run"], "--all"),
        (["run", "absent.yaml"], "absent.yaml: no such file"),
        (["run", "a/x.yaml", "b/x.yaml"], "share one report folder"),
        (["run", "--all", "--set", "damping=5"], "Write 0.05"),
        (["run", "--all", "--set", "damping"], "name=value"),
        (["run", "--all", "--jobs", "0"], "--jobs"),
        (["run", "--all", "--send", "x"], "only with --scheduler"),
        (["verify", "absent"], "results.json: no such file"),
        (["show", "damping"], "damping_comparison"),
        (["spectrum", "absent.AT2"], "no such file"),
    ],
)
def test_bad_input_exits_with_two_and_writes_nothing(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
