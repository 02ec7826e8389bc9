"""The error for bad input, and the phrases that its messages share."""

from collections.abc import Iterable
from difflib import get_close_matches

__all__ = ["InputError"]


class InputError(ValueError):
    """Bad input. The message names the file or parameter, the cause and the mend."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback, which would bury the message.
        return [f"InputError: {self}"]


class NotARecord(InputError):
    """A sound file of another kind, which is passed over where a whole folder is read."""


def excerpt(value: object) -> str:
    """A value quoted for a message, cut short if it is long."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggest(name: object, valid: Iterable[object]) -> str:
    """A sentence with the valid names nearest to a wrong one, or all of them if none is near."""
    by_folded = {str(choice).casefold(): str(choice) for choice in valid}
    near = get_close_matches(str(name).casefold()[:100], by_folded, n=3)
    if near:
        return "Did you mean " + " or ".join(by_folded[choice] for choice in near) + "?"
    return "Choose from: " + ", ".join(by_folded.values()) + "." if by_folded else "None is defined."
