import ast
import math

import pytest
from support import LESSONS, named, noise, notebook, of_kind, pdf_pages, results_in, seislib, write_columns

from seislib import lessons
from seislib.report.emit import TERMINAL_VARIABLE
from seislib.runner.catalogue import find_study

CHANGES = {
    "lesson_1_oscillator": {"mass": "9000 lb", "stiffness": "3 kip/in", "damping": "10 %"},
    "lesson_2_shaking": {"record": "a.csv", "period": 1.2, "damping": 0.05},
    "lesson_3_spectrum": {"record": "a.csv", "damping": 0.1, "frequency": 1, "stiffness": "9 MN/m", "period": 3},
    "lesson_4_design_spectrum": {"records": ["a.csv", "b.csv"], "damping": 0.02, "pga": "0.2 g"}
    | {"near_magnitude": 5.5, "near_distance": "2 km", "far_magnitude": 7.5, "far_distance": "60 km"},
    "lesson_5_hazard": {"magnitude": 6.5, "distance": "5 km", "recurrence_interval": 300, "vs30": "300 m/s"}
    | {"design_life": 75, "return_period": 975},
    "lesson_6_isolation": {"record": "a.csv", "fixed_base_period": 0.7, "isolated_period": 3.5, "strength_ratio": 0.1},
}


@pytest.fixture(autouse=True)
def in_print(monkeypatch):
    monkeypatch.setenv(TERMINAL_VARIABLE, "1")


def answers(items):
    return {item["name"]: item["value"] for item in of_kind(items, "result")}


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_runs_and_only_its_key_has_answers(run, lesson):
    handout, key = run(lesson), run(lesson, edition="key")
    labels = [item["label"] for item in of_kind(handout, "aside")]
    assert len(labels) >= 4
    assert [item["label"] for item in of_kind(key, "aside")] == [x for label in labels for x in (label, "Answer")]
    assert answers(handout) == {}
    assert {item["name"]: item["right"] for item in of_kind(handout, "mark")} == dict.fromkeys(answers(key))
    assert of_kind(handout, "warning") == []
    assert len(of_kind(handout, "figure")) >= 2


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lecturers_numbers_change_the_answers(run, tmp_path, lesson):
    fields = set(find_study(lesson, tmp_path).model.model_fields)
    assert set(CHANGES[lesson]) == fields - set(lessons.LessonParameters.model_fields)
    write_columns(tmp_path / "a.csv", noise(1, 2000))
    before, after = (answers(run(lesson, edition="key", **changes)) for changes in ({}, CHANGES[lesson]))
    assert [name for name in before if after[name] == before[name]] in ([], ["step"])  # that one is a function
    for cell in (cell for cell in notebook(lesson).cells if cell.cell_type == "code"):
        tree = ast.parse(cell.source)
        tops = [node for statement in tree.body if isinstance(statement, ast.Assign) for node in ast.walk(statement)]
        assigned = {node.id for node in tops if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
        assert not cell.outputs
        assert assigned >= fields if "parameters" in cell.metadata.get("tags", ()) else not assigned & fields


def test_answers_agree_with_closed_forms_and_the_textbook(run):
    found = answers(run("lesson_1_oscillator", edition="key", mass="1000 kg", stiffness="100 kN/m"))
    assert found["period"] == pytest.approx(2 * math.pi / 10, rel=1e-5)
    assert found["critical"] == pytest.approx(20, rel=1e-5)
    said = " ".join(item["text"] for item in of_kind(run("lesson_3_spectrum"), "text"))
    assert all(text in said for text in ("2.67 in", "2.5 in", "95.25 kN"))


def test_the_keys_code_passes_its_own_exercise_and_a_slip_stops_nothing(run):
    (code,) = of_kind(run("lesson_2_shaking", edition="key"), "code")
    for source, is_right in ((code["text"], True), ("def my_step(*_):\n    return 1 / 0", False)):

        def answered(cell, source=source):
            return cell.replace("step = my_step if", f"{source}\nstep = my_step if")

        assert named(run("lesson_2_shaking", edit=answered), "mark", "step")["right"] is is_right


def test_a_copied_lesson_gives_a_handout_and_a_key(tmp_path):
    assert seislib("new", "lesson_1_oscillator", cwd=tmp_path).returncode == 0
    run = seislib("run", "lesson_1_oscillator.yaml", "--set", "mass=7000 kg", cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    folder = tmp_path / "reports/lesson_1_oscillator"
    handout, key = (" ".join(pdf_pages(folder / edition)) for edition in ("handout", "key"))
    assert results_in(folder / "key")["results"]["period"]["value"] == pytest.approx(0.83119, rel=1e-4)
    assert ("0.831" in key, "0.831" in handout) == (True, False)
    assert "lesson.exercise" not in handout
    assert "Figure 1" in handout
