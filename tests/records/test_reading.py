"""Every file here is synthetic."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from seislib import InputError, _files, read_record, read_records
from seislib.units import G

TIME = np.arange(60) * 0.01
VALUES = np.round(0.3 * np.sin(31 * TIME) * np.exp(-TIME) + 0.01, 5)


def rows(form):
    return "".join(
        form.format(t=t, a=a, i=i, ms=1000 * t) + "\n" for i, (t, a) in enumerate(zip(TIME, VALUES, strict=True))
    )


def wrapped(width, form="{:15.7E}"):
    return "".join("".join(map(form.format, VALUES[i : i + width])) + "\n" for i in range(0, 60, width))


def at2(count="NPTS=   60, DT=   .0100 SEC,", kind="ACCELERATION TIME SERIES IN UNITS OF G", body=None):
    body = wrapped(5) if body is None else body
    return f"PEER NGA STRONG MOTION DATABASE RECORD\nSynthetic, 90\n{kind}\n{count}\n{body}"


CSV = "time (s),acc (g)\n" + rows("{t:.2f},{a}")
IN_G, BARE = {"units": "g"}, {"units": "g", "dt": 0.01}


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (path := tmp_path / "motion.dat").write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return path

    return save


SAME_RECORD = {
    "at2": (at2(), {}),
    "at2, count first": (at2("60    0.0100    NPTS, DT"), {}),
    "at2, touching values": (at2(body=wrapped(8, "{:8.5f}")), {}),
    "at2, zeros fill the last row": (at2(body=wrapped(8).rstrip() + " 0.0 0.0 0.0 0.0\n"), {}),
    "csv": (CSV, {}),
    "old Mac lines": (CSV.replace("\n", "\r"), {}),
    "Windows lines and end mark": (CSV.replace("\n", "\r\n") + "\x1a", {}),
    "semicolons and decimal commas": (CSV.replace(",", ";").replace(".", ","), {}),
    "quoted decimal commas": ("t,a (g)\n" + rows('"{t:.2f}","{a}"').replace(".", ","), {}),
    "tabs and decimal commas": (rows("{t:.2f}\t{a}").replace(".", ","), IN_G),
    "one column of decimal commas": (rows("{a}").replace(".", ","), BARE),
    "title, unit row and footer": ("Station, 2010\n\nTime,Accel\ns,g\n" + rows("{t:.2f},{a},,") + "End of file\n", {}),
    "comments": ("# units: g\n# dt = 0.01\n" + rows("{a}"), {}),
    "column of remarks": ("t,note,acc (g)\n" + rows("{t:.2f},ok,{a}"), {}),
    "Fortran exponents": (rows("{t:.6E} {a:.6E}").replace("E", "D"), IN_G),
    "typographic minus": (CSV.replace("-", "−"), {}),
    "count and step first": ("60\t\t0.01\n" + rows("{t:.2f}\t\t{a}"), IN_G),
    "count and step over one column": ("60 0.01\n" + rows("{a}"), IN_G),
    "milliseconds": ("time (ms),acc [g]\n" + rows("{ms:.0f},{a}"), {}),
    "row numbers and time": (",t,acc_g\n" + rows("{i},{t:.2f},{a}"), {}),
    "velocity beside it": ("t (s),vel (cm/s),acc (g)\n" + rows("{t:.2f},1.5,{a}"), {}),
    "count line over time and value": ("NPTS=60, DT=0.01 SEC\n" + rows("{t:.2f} {a}"), IN_G),
    "count line over a heading": ("NPTS=60, DT=0.01 SEC\nAcceleration (g)\n" + rows("{a}"), {}),
    "count alone": ("60\n" + rows("{a}"), BARE),
    "sampling rate": ("Sampling rate: 100 Hz\nUnits: g\n" + rows("{a}"), {}),
    "headings with spaces": ("Time (s) Acceleration EW (g)\n" + rows("{t:.2f} {a}"), {}),
    "spaced headings over tabs": ("Time[s] Accel[g]\n" + rows("{t:.2f}\t{a}"), {}),
    "transverse first": ("T,L\n" + rows("{a},0.5"), BARE | {"channel": "T"}),
    "dates": ("Time,acc (g)\n" + rows("2020-02-29T23:59:{t:07.4f}Z,{a}"), {}),
    "times of day": ("Time\tacc (g)\n" + rows("10:00:{t:05.2f}\t{a}"), {}),
    "coarse times": ("time (s),acc (g)\n" + rows("{t:.1f},{a}"), {"dt": 0.01, "times": "ignore"}),
    "several values a row": (wrapped(8), BARE | {"layout": "rows"}),
}


@pytest.mark.parametrize(("text", "options"), SAME_RECORD.values(), ids=SAME_RECORD)
def test_one_record_however_it_was_saved(saved, text, options):
    record = read_record(saved(text), **options)
    assert record.dt == 0.01
    assert_allclose(record.acceleration, VALUES * G, rtol=1e-12)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding(saved, encoding):
    assert_allclose(read_record(saved("Estación Concepción\n" + CSV, encoding)).acceleration, VALUES * G)


REFUSED = {
    "empty": ("", {}, "is empty"),
    "binary": (b"\x01\x00\x00\x02\xff" * 9, BARE, "binary"),
    "cut zip": (b"PK\x03\x04...", BARE, "cannot be unpacked"),
    "old spreadsheet": (b"\xd0\xcf\x11\xe0...", BARE, "save it as xlsx"),
    "no numbers": ("time,acc\n", BARE, "no rows of numbers"),
    "cut short": (at2(body=wrapped(5)[:-76]), {}, "promises 60 samples, but the file holds 55"),
    "header only": (at2(body=""), {}, "promises 60 samples, but the file holds 0"),
    "too long": (at2(body=wrapped(5) * 2), {}, "holds 120"),
    "cut short below a count": ("70 0.01\n" + rows("{t:.2f} {a}"), IN_G, "promises 70"),
    "velocity at2": (at2(kind="VELOCITY TIME SERIES IN UNITS OF CM/S"), IN_G, "holds velocity"),
    "displacement column": (CSV.replace("acc (g)", "u (cm)"), IN_G, "holds displacement"),
    "velocity in the title": ("Ground velocity\nTime,NS\n" + rows("{t:.2f},{a}"), IN_G, "of velocity"),
    "unit in spaced headings": ("Time (s) Acc EW (cm/s2)\n" + rows("{t:.2f} {a}"), IN_G, "file is in cm/s2"),
    "tenths of g": ("Units: g / 10\n" + rows("{a}"), BARE, "file is in g/10"),
    "percent of g": (CSV.replace("acc (g)", "acc_pct_g"), IN_G, "file is in %g"),
    "a multiplier": (CSV.replace("(g)", "(g) x 10^-3"), {}, "does not state its unit"),
    "other rate": ("delta = 0.005\n" + rows("{a}"), BARE, "step is 0.005"),
    "ordinates": (CSV.replace("acc", "Sa"), {}, "is a spectrum"),
    "spectrum": (CSV.replace("time", "Period"), {}, "is a spectrum"),
    "no unit": (rows("{t:.2f} {a}"), {}, "does not state its unit"),
    "a peak's unit is not the data's": ("PGA (g): 0.3\n" + rows("{a}"), {"dt": 0.01}, "does not state its unit"),
    "no step": (rows("{a}"), IN_G, "time step"),
    "row numbers are not seconds": (rows("{i} {a}"), IN_G, "time step"),
    "other unit": (at2(), {"units": "m/s2"}, "file is in G"),
    "other step": (CSV, {"dt": 0.02}, "step is 0.01 s"),
    "nan": (CSV.replace(f"0.05,{VALUES[5]}", "0.05,NaN"), {}, "line 7"),
    "spreadsheet error": (rows("{a}").replace(f"{VALUES[5]}\n", "#N/A\n"), BARE, "line 6"),
    "damaged first row": (CSV.replace("0.00,0.01", "0.00,oops"), IN_G, "line 2"),
    "text among the rows": (CSV.replace("0.30,", "channel two\n0.30,"), {}, "line 32"),
    "lost row": (CSV.replace(f"0.30,{VALUES[30]}\n", ""), {}, "line 32.*evenly spaced"),
    "two records in a row": (rows("{t:.2f} {a}") * 2, IN_G, "line 61"),
    "empty cell": (rows("{a}").replace(f"{VALUES[5]}\n", "\n"), BARE, "line 6"),
    "several values a row": (wrapped(5), BARE | {"channel": 1}, "layout: rows"),
    "time is not a sample": (CSV, BARE | {"layout": "rows"}, "rises like time"),
    "comma of either kind": ("1,5\n1,25\n3,5\n2,75\n", BARE, "decimal comma"),
    "two channels": (rows("{t:.2f} {a} {a}"), IN_G, "choose one with channel"),
    "channel zero": (CSV, {"channel": 0}, "count from 1"),
}


@pytest.mark.parametrize(("text", "options", "message"), REFUSED.values(), ids=REFUSED)
def test_doubtful_files_are_refused_by_name(saved, text, options, message):
    with pytest.raises(InputError, match=f"motion.dat.*{message}"):
        read_record(saved(text), **options)


def test_channels_by_number_and_by_heading(saved):
    path = saved("time,L (g),T (gal)\n" + rows("{t:.2f},{a},{a}"))
    assert [record.name for record in read_records(path)] == ["L (g)", "T (gal)"]
    for channel in (2, "2", "t", "T (gal)"):
        assert_allclose(read_record(path, channel=channel).acceleration, VALUES / 100)


@pytest.mark.parametrize(("rate", "decimals"), [(200, 3), (256, 4), (60, 3)])
def test_rounded_time_stamps_give_the_true_step(saved, rate, decimals):
    text = "".join(f"{i / rate:.{decimals}f} {np.sin(i):.4f}\n" for i in range(5000))
    assert read_record(saved(text), units="g").dt == pytest.approx(1 / rate, rel=2e-5)


def test_uneven_times_are_interpolated_only_if_asked(saved):
    path = saved("t (s),a (m/s2)\n0,0\n0.1,1\n0.4,-2\n0.5,0\n")
    with pytest.raises(InputError, match=r"line 4.*times: interpolate"):
        read_record(path)
    record = read_record(path, dt=0.1, times="interpolate")
    assert_allclose(record.acceleration, [0, 1, 0, -1, -2, 0], atol=1e-12)
    assert record.steps == ("uneven steps of up to 0.3 s interpolated to 0.1 s",)


def test_missing_and_oversized_files(tmp_path, saved):
    with pytest.raises(InputError, match="no such file"):
        read_record(tmp_path / "absent.AT2")
    with pytest.raises(InputError, match="is a folder"):
        read_record(tmp_path)
    with saved("").open("wb") as sparse:
        sparse.truncate(_files.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 1000 MB"):
        read_record(sparse.name)


@given(st.sampled_from([CSV, at2(), rows("{a}")]), st.integers(0, 300), st.text('0189.,;-eE \t\n"#x', max_size=6))
def test_a_damaged_file_gives_finite_samples_or_a_clear_error(tmp_path_factory, text, place, damage):
    path = tmp_path_factory.mktemp("damaged") / "motion.dat"
    path.write_text(text[:place] + damage + text[place + 1 :])
    try:
        samples = read_records(path, **BARE)[0].acceleration
    except InputError as error:
        assert "motion.dat" in str(error)
    else:
        assert np.isfinite(samples).all()
        assert abs(samples.size - 60) <= 3
