"""The table of cases: for each warning, an input that has the fault and its sound twin."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    run: Callable
    """Takes `faulty`, and `api` if it names it, and returns the product's warnings."""
    severity: str
    says: str
    """Words that the message must hold, worked out from the input."""


CASES: dict[str, Case] = {}


def case(severity, says):
    """Enter a function in the table, under the code that is its name."""

    def enter(run):
        assert run.__name__ not in CASES, f"{run.__name__} has two cases"
        CASES[run.__name__] = Case(run, severity, says)
        return run

    return enter
