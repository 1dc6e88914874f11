"""A classification as sheets."""

from sqlalchemy.orm import Session

from hyeto.formats.writers.sheets import Cell, Sheet
from hyeto.hydrology.patterns.classification import Classification
from hyeto.resources.classifications.schemas import ClassificationRequest
from hyeto.resources.common.resource import Finished

_HEADER = [
    "pattern",
    "count",
    "share_of_duration",
    "mass_curve",
    "band_lower",
    "band_upper",
    "ordinate_mean",
    "ordinate_standard_deviation",
    "ordinate_skewness",
    "ordinate_kurtosis",
]


def pattern_sheets(
    _: Session, found: Finished[ClassificationRequest, Classification]
) -> list[Sheet]:
    patterns = found.result.patterns
    curves: list[list[Cell]] = [
        [
            *(p.name, p.count, (part + 1) / len(p.mass_curve)),
            *(p.mass_curve[part], p.band.lower[part], p.band.upper[part]),
            *dict(moments).values(),
        ]
        for p in patterns
        for part, moments in enumerate(p.ordinate_moments)
    ]
    counts: list[list[Cell]] = [
        [table.factor, name, *row, table.test.p_value if table.test else None]
        for table in found.result.contingency
        for name, row in zip(table.classes, table.counts, strict=True)
    ]
    return [
        Sheet("patterns", _HEADER, curves),
        Sheet("contingency", ["factor", "class", *(p.name for p in patterns), "p_value"], counts),
    ]
