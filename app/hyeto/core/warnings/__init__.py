"""The catalogue of warnings: each one's code, text, and rule for passing on to later results."""

from collections.abc import Iterable

from hyeto.core.warnings import (
    events,
    files,
    floods,
    models,
    pulse_and_daily,
    records,
    shared,
    storms,
    tables,
)
from hyeto.core.warnings.kind import Affects, ResultWarning, WarningKind

__all__ = ["CATALOGUE", "Affects", "ResultWarning", "WarningKind", "inherited"]

CATALOGUE = {
    entry.code: entry
    for subject in (files, records, shared, events, models, pulse_and_daily, tables, storms, floods)
    for entry in vars(subject).values()
    if isinstance(entry, WarningKind)
}


def inherited(
    warnings: Iterable[ResultWarning], uses: Affects = Affects.EVERYTHING
) -> list[ResultWarning]:
    """Return the warnings of an earlier result that pass on to a result that `uses` parts of it.

    A stored warning whose code is no longer in the catalogue always passes on.
    """
    return [w for w in warnings if w.code not in CATALOGUE or CATALOGUE[w.code].affects & uses]
