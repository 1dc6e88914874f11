"""A classification as sheets."""

from hyeto.features.classifications.schemas import ClassificationRequest
from hyeto.formats.writers.sheets import Cell, Sheet
from hyeto.hydrology.patterns.classification import Classification
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Session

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
    _: Session, job: FinishedJob[ClassificationRequest, Classification]
) -> list[Sheet]:
    patterns = job.result.patterns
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
        for table in job.result.contingency
        for name, row in zip(table.classes, table.counts, strict=True)
    ]
    return [
        Sheet("patterns", _HEADER, curves),
        Sheet("contingency", ["factor", "class", *(p.name for p in patterns), "p_value"], counts),
    ]
