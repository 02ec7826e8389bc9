"""A rule or coefficient that a calculation relies on, and how far it has been confirmed."""

from dataclasses import dataclass

from seislib._arguments import choice

__all__ = ["Provision"]

STATUSES = {
    "checked": "agrees with the source named beside it",
    "recalled": "from memory, not confirmed against a source",
    "derived": "follows from the other provisions by arithmetic",
    "assumed": "a choice made in this calculation",
}


@dataclass(frozen=True)
class Provision:
    """`status` is checked, recalled, derived or assumed; `source` says against what, or why."""

    statement: str
    status: str
    source: str

    def __post_init__(self) -> None:
        choice("status", self.status, STATUSES)
