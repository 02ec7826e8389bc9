"""The notebook's side of a lesson: a report with exercises, questions and sliders."""

import os
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any, TypeVar

import numpy as np
from matplotlib.figure import Figure

from seislib._arguments import choice, number
from seislib.lessons.marking import Exercise
from seislib.lessons.parameters import LessonParameters
from seislib.lessons.sliders import Move, Slider, widget
from seislib.report import Report, _blocks, _html
from seislib.report._items import checked_name, plain, printed
from seislib.report.emit import TERMINAL_VARIABLE

Parameters = TypeVar("Parameters", bound=LessonParameters)


class Lesson(Report[Parameters]):
    """Answers are printed only if the parameter `edition` is key."""

    def _introduce(self, case: Parameters) -> None:
        self._is_key, self._exercises = case.edition == "key", dict[str, Exercise]()
        self._emit({"kind": "document", "label": "Answer key" if self._is_key else "Handout"})

    def _aside(self, label: str, text: str) -> None:
        self._emit({"kind": "aside", "label": label, "text": text}, _html.render(_blocks.Aside(label, text)))

    def exercise(
        self,
        name: str,
        task: str,
        *,
        answer: Any,
        unit: str,
        hint: str,
        working: str,
        code: str = "",
        tolerance: float = 0.02,
    ) -> None:
        """Set a task whose `answer`, in `unit`, is one number or several. The key adds `working` and any `code`."""
        self._exercises[checked_name(name)] = Exercise(answer, unit, number("tolerance", tolerance, 1e-12, 0.5), hint)
        unit = unit.replace("*", "·")
        self._aside(f"Exercise {self._number('exercise', name)}", task + f" Answer in {unit}." * bool(unit))
        if self._is_key:
            value = f"{printed(np.asarray(answer, dtype=float).tolist())} {unit}".strip()
            self._aside("Answer", working if code else f"{value}. {working}")
            if code:
                self._emit({"kind": "code", "text": code.strip()}, _html.render(_blocks.Code(code.strip())))
            self._emit(
                {
                    "kind": "result",
                    "name": name,
                    "value": plain(answer, name),
                    "unit": unit,
                    "label": task,
                    "headline": False,
                }
            )

    def mark(self, name: str, given: Any, *, arguments: Sequence[Any] = ()) -> bool:
        """Tell a student whether this is right, with a hint if not. A function is called with `arguments`."""
        exercise, fault = self._exercises[choice("exercise", name, self._exercises)], ""
        if callable(given):
            try:
                given = given(*arguments)
            except Exception as error:  # a student's slip must not stop the lesson
                fault = f"Your function failed with {type(error).__name__}: {error}."
        is_right, text = (False, fault) if fault else exercise.mark(given)
        self._emit(
            {"kind": "mark", "name": name, "right": is_right, "text": text}, _html.render(_blocks.Paragraph(text))
        )
        return bool(is_right)

    def question(self, text: str, *, answer: str) -> None:
        """One to think about, which nothing marks."""
        self._aside(f"Question {self._number('question', text)}", text)
        if self._is_key:
            self._aside("Answer", answer)

    def explore(self, name: str, caption: str, figure: Figure, move: Move, **sliders: Slider) -> None:
        """A figure with sliders in JupyterLab, and at their first values in print.

        `move` takes the sliders' values by name, changes some of the figure's artists, and returns those. Fix the
        axes' limits first, since the rest is not drawn again.
        """
        move(**{key: one.value for key, one in sliders.items()})
        if TERMINAL_VARIABLE in os.environ:
            self.figure(name, caption, figure)
        elif find_spec("ipywidgets") is None:
            self.figure(name, f"{caption} For its sliders: pip install ipywidgets", figure)
        else:
            # The picture travels with the widget, for viewers that cannot run one.
            shown, start = widget(figure, move, sliders)
            self._figure(name, caption, figure, shown._repr_mimebundle_())
            start()
