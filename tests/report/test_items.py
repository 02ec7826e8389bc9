import numpy as np
import pytest

from seislib import InputError
from seislib.report import Report, emit
from seislib.report._items import checked_name, plain, printed_columns, printed_pair
from seislib.studies.damping_comparison import Parameters


def test_numbers_in_print():
    columns = {"g": [0.44, 1.21717], "years": [100.0, 150.0], "bias": [-0.04, None]}
    assert printed_columns(columns, {"bias": 1}) == [["0.440", "100", "0.0"], ["1.217", "150", "–"]]
    assert printed_pair(1.0004, 1.0) == ("1.0004", "1.0000")


def test_what_cannot_be_reported():
    with pytest.raises(ValueError, match="peak: the value nan"):
        plain(np.array([1, np.nan]), "peak")
    with pytest.raises(ValueError, match="cannot name"):
        checked_name("../x")


def test_a_misspelt_parameter_is_refused_each_time_its_cell_runs(monkeypatch):
    monkeypatch.setattr(emit, "_display", lambda bundle: None)
    namespace = {"left_by_an_earlier_run": 1, "damping": 0.3}
    report = Report(Parameters, namespace)
    for _ in range(2):
        report.defaults()
        namespace["dampng"] = 0.1
        with pytest.raises(InputError, match=r"^parameters: dampng: .* damping[^\n]*$"):
            report.start()
