"""From a sweep or a table to cases."""

import pytest

from seislib import InputError
from seislib.runner.batches import load_batch

LSST = "study: lsst_design_spectra\n"


@pytest.fixture
def load(tmp_path):
    def from_text(text, *settings, table="", encoding="utf-8"):
        (tmp_path / "rows.csv").write_bytes(table.encode(encoding))
        (tmp_path / "many.yaml").write_text(text, encoding="utf-8")
        return {entry.name: entry for entry in load_batch(tmp_path / "many.yaml", settings).entries}

    return from_text


def values(entries, *names):
    return {key: tuple(entry.case.recorded[name] for name in names) for key, entry in entries.items()}


def test_a_sweep_gives_every_combination(load):
    entries = load(LSST + "soil: III\nsweep: {zone: [2, 3], damping: [2 %, 0.05]}")
    assert values(entries, "zone", "damping", "soil") == {
        "zone-2_damping-2pct": (2, 0.02, "III"),
        "zone-2_damping-0.05": (2, 0.05, "III"),
        "zone-3_damping-2pct": (3, 0.02, "III"),
        "zone-3_damping-0.05": (3, 0.05, "III"),
    }


def test_a_setting_takes_the_place_of_a_swept_parameter(load):
    entries = load(LSST + "sweep: {zone: [2, 3], damping: [2 %, 5 %]}", "damping=1 %")
    assert values(entries, "zone", "damping") == {"zone-2": (2, 0.01), "zone-3": (3, 0.01)}


def test_a_dotted_name_changes_one_value_of_a_group(load):
    text = "study: base_isolation_check\nisolator: {type: friction_pendulum, period: 3, friction: 0.08}\n"
    found = [entry.case.recorded["isolator"] for entry in load(text + "sweep: {isolator.period: [2, 4]}").values()]
    assert [(one["period"], one["friction"]) for one in found] == [(2, 0.08), (4, 0.08)]


@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        ("case,zone,damping\nNorth pier,1,0.025\n007,,0.05\n", "utf-8"),
        ("Case;Zone;Damping (%);Notes\r\nNorth pier;1;2,5;año\r\n007;;5;\r\n;;;\r\n", "cp1252"),
        ("Our piers\n\nname\tzone\tdamping\nNorth pier\t1\t2.5 %\n007\t\t5%\n", "utf-16"),
    ],
)
def test_rows_are_cases_and_a_blank_cell_keeps_the_files_value(load, table, encoding):
    entries = load(LSST + "zone: 2\ncases: rows.csv", table=table, encoding=encoding)
    assert values(entries, "zone", "damping") == {"North-pier": (1, 0.025), "007": (2, 0.05)}


@pytest.mark.parametrize("first", ["North,II", "base,", "#2a,I"])
def test_a_first_row_of_short_words_is_a_case_and_not_units(load, first):
    assert len(load(LSST + "cases: rows.csv", table=f"case,soil\n{first}\nSouth,III\n")) == 2


def test_lists_take_their_columns_unit_null_clears_and_text_stays_text(load):
    table = 'case,return_periods,return_period,title\n,(months),,\na,"[1200, 2400]",null,[Draft] a\nb,6000,,\n'
    entries = load(LSST + "return_period: 400\ncases: rows.csv", table=table)
    assert values(entries, "return_periods", "return_period") == {
        "a": (pytest.approx([100, 200]), None),
        "b": (pytest.approx([500]), 400),
    }
    assert entries["a"].case.recorded["title"] == "[Draft] a"


def test_rows_and_a_sweep_multiply(load):
    entries = load(LSST + "cases: rows.csv\nsweep: {soil: [I, II]}", table="case,zone\na,1\nb,2\n")
    assert list(values(entries, "zone", "soil").values()) == [(1, "I"), (1, "II"), (2, "I"), (2, "II")]


def test_a_bad_row_is_told_apart_from_the_good(load):
    entries = load(LSST + "cases: rows.csv", table="case,zone\na,1\nb,9\n")
    assert entries["a"].case.recorded["zone"] == 1
    assert entries["b"].case is None
    assert "case b: zone" in entries["b"].fault


@pytest.mark.parametrize(
    ("line", "table", "message"),
    [
        ("sweep: [1, 2]", "", "lists of values"),
        ("sweep: {dampng: [0.02]}", "", "Did you mean damping"),
        ("sweep: {zone: 2}", "", "expected a list"),
        ("sweep: {zone: [8, 9]}", "", "None of its 2 cases"),
        (f"sweep: {{design_life: {[*range(1, 102)]}, return_period: {[*range(100, 200)]}}}", "", "limit is 10,000"),
        ("cases: rows.csv", 'case,return_periods (years)\na,"100,20"\n', "read two ways"),
        ("cases: absent.csv", "", "no such file"),
        ("cases: rows.csv", "case,zone,dampng\na,1,0.02\n", "Did you mean damping"),
        ("cases: rows.csv", "case,zone\na,1\nA,2\n", "2 cases are named"),
        ("cases: rows.csv", "case,zone\na,1\n..,2\n", "line 3: the case has no name"),
        ("cases: rows.csv", "case,zone\nindex.html,1\n", "cannot be named"),
        ("cases: rows.csv\nsweep: {zone: [1]}", "case,zone\na,1\n", "both swept and a column"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_batch_is_refused(load, line, table, message):
    with pytest.raises(InputError, match=message):
        load(LSST + line, table=table)
