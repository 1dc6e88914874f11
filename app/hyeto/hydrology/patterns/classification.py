"""From storms to named patterns, each with its statistics and its generator."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.distributions.nataf import Decomposition
from hyeto.hydrology.patterns import clustering
from hyeto.hydrology.patterns.contingency import (
    ClassEdges,
    Contingency,
    class_names,
    class_of,
    contingency,
    quartile_edges,
)
from hyeto.hydrology.patterns.generator import (
    MAX_ORDINATES,
    SMALL_GROUP,
    CorrelationSource,
    GeneratorReport,
    Pattern,
    fit_generator,
    replace_zeros,
)
from hyeto.hydrology.patterns.odds import PatternOdds, count_odds
from hyeto.hydrology.patterns.shapes import MIN_STEPS, Shapes, join_shapes
from hyeto.hydrology.seasons import QUARTERS, Seasons, season_name, season_of
from hyeto.hydrology.statistics import Moments, correlation_matrix, moments

_COMPARED_GROUPS = [3, 4, 5, 6, 7]
_STORMS_PER_GROUP = 5


class PatternOptions(Value):
    groups: Annotated[int, Field(ge=1, le=12)] = 6
    ordinates: Annotated[int, Field(ge=3, le=MAX_ORDINATES)] = 12
    basis: clustering.Basis = "mass_curve"
    standardise: bool = True
    """Give each ordinate a standard deviation of one before clustering."""
    method: clustering.Method = "kmeans"
    base_ordinate: Annotated[int, Field(ge=1)] | None = None
    """The denominator of the log-ratios. By default, each pattern's largest ordinate."""
    correlation: CorrelationSource = "sample"
    """Normal-space correlations from the transformed sample, or by Nataf's integral."""
    decomposition: Decomposition = "cholesky"
    seasons: Seasons = QUARTERS
    duration_edges_minutes: ClassEdges | None = None
    """Upper edges of the duration classes. By default, the storms' quartiles."""
    depth_edges_mm: ClassEdges | None = None

    @model_validator(mode="after")
    def _check_base(self) -> Self:
        if (self.base_ordinate or 0) > self.ordinates:
            raise ValueError(f"base_ordinate must be one of the {self.ordinates} ordinates.")
        return self


class Band(Value):
    covers: str = "The mass curves of the middle 95 % of the pattern's storms, at each ordinate."
    lower: list[float]
    upper: list[float]


class ObservedPattern(Pattern):
    share: float
    ordinate_moments: list[Moments]
    """Of the share of the depth in each part."""
    ordinate_correlations: list[list[float]]
    band: Band
    generator_report: GeneratorReport


class Classification(Value):
    patterns: list[ObservedPattern]
    classified_events: int
    incomplete_events: int
    """Left out because they touch missing data."""
    short_events: int
    """Left out because they last under three steps."""
    comparison: list[clustering.Grouping]
    contingency: list[Contingency]
    odds: PatternOdds


@dataclass(frozen=True)
class Classified:
    classification: Classification
    shapes: Shapes
    labels: IntArray
    warnings: list[ResultWarning]


def classify(
    gauges: Sequence[Shapes],
    options: PatternOptions,
    rng: np.random.Generator,
    *,
    regions: Sequence[str] | None = None,
    compare: bool = True,
) -> Classified:
    shapes = join_shapes(gauges)
    storms, needed = len(shapes.ordinates), _STORMS_PER_GROUP * options.groups
    if storms < needed:
        raise Refusal(
            f"Only {storms} events are complete and at least {MIN_STEPS} steps long; "
            f"{options.groups} patterns need {needed}. The record is too short or too dry.",
            "Use a longer record, lower thresholds, a longer dry gap or fewer groups.",
            field="groups",
        )
    points = clustering.attributes(shapes.ordinates, options.basis, standardise=options.standardise)
    counts = sorted({options.groups, *(_COMPARED_GROUPS if compare else [])})
    groupings = {
        groups: clustering.describe_grouping(shapes.ordinates, points, labels)
        for groups, labels in clustering.cluster(points, counts, options.method, rng).items()
    }
    if options.groups not in groupings:
        raise Refusal(
            f"The storms do not have {options.groups} different shapes.",
            "Ask for fewer groups.",
            field="groups",
        )
    grouping, labels = groupings[options.groups]
    patterns = _describe_patterns(shapes, labels, grouping, options)
    odds = count_odds(
        shapes,
        labels,
        options.seasons,
        options.depth_edges_mm or quartile_edges(shapes.depth_mm),
        options.duration_edges_minutes or quartile_edges(shapes.duration_minutes),
    )
    region = np.repeat(regions or ["all"] * len(gauges), [len(each.month) for each in gauges])
    classification = Classification(
        patterns=patterns,
        classified_events=storms,
        incomplete_events=shapes.incomplete,
        short_events=shapes.short,
        comparison=[each for each, _ in groupings.values()],
        contingency=_contingencies(shapes, labels, odds, region.tolist()),
        odds=odds,
    )
    return Classified(classification, shapes, labels, _warnings(patterns))


def _describe_patterns(
    shapes: Shapes, labels: IntArray, grouping: clustering.Grouping, options: PatternOptions
) -> list[ObservedPattern]:
    logs = np.log(replace_zeros(shapes.ordinates, shapes.least_share))
    residuals = logs - clustering.group_means(logs, labels)[labels]
    patterns = []
    for group, name in enumerate(grouping.names):
        ordinates = shapes.ordinates[labels == group]
        generator, report = fit_generator(
            ordinates,
            shapes.least_share[labels == group],
            residuals,
            base_ordinate=options.base_ordinate,
            correlation=options.correlation,
            decomposition=options.decomposition,
        )
        patterns.append(
            ObservedPattern(
                name=name,
                count=len(ordinates),
                share=len(ordinates) / len(labels),
                mass_curve=grouping.mass_curves[group],
                generator=generator,
                ordinate_moments=[moments(column) for column in ordinates.T],
                ordinate_correlations=correlation_matrix(ordinates).tolist(),
                band=_band(ordinates),
                generator_report=report,
            )
        )
    return patterns


def _band(ordinates: FloatArray) -> Band:
    curves = ordinates.cumsum(axis=1)
    lower, upper = np.quantile(curves / curves[:, -1:], [0.025, 0.975], axis=0)
    return Band(lower=lower.tolist(), upper=upper.tolist())


def _contingencies(
    shapes: Shapes, labels: IntArray, odds: PatternOdds, regions: Sequence[str]
) -> list[Contingency]:
    region_names, region = np.unique(regions, return_inverse=True)
    factors = {
        "duration_minutes": (
            class_names(odds.duration_edges_minutes),
            class_of(shapes.duration_minutes, odds.duration_edges_minutes),
        ),
        "depth_mm": (
            class_names(odds.depth_edges_mm),
            class_of(shapes.depth_mm, odds.depth_edges_mm),
        ),
        "season": (list(map(season_name, odds.seasons)), season_of(shapes.month, odds.seasons)),
        "region": (region_names.tolist(), region),
    }
    return [contingency(factor, *classes, labels) for factor, classes in factors.items()]


def _warnings(patterns: list[ObservedPattern]) -> list[ResultWarning]:
    checks = {
        "small_pattern": (
            [p.name for p in patterns if p.generator_report.borrowed_spread],
            f"have under {SMALL_GROUP} storms, so their generators borrow the spread of all "
            "patterns. Fewer groups or more gauges would help.",
        ),
        "repaired_correlations": (
            [p.name for p in patterns if p.generator_report.repaired_correlations],
            "have log-ratio correlations that are not positive definite; they were repaired.",
        ),
        "johnson_edge": (
            [p.name for p in patterns if p.generator_report.edge_ordinates],
            "have log-ratios whose moments lie on the edge of a Johnson family; the limiting "
            "curve is used. See generator_report.",
        ),
    }
    return [
        ResultWarning(code=code, message=f"These patterns ({', '.join(names)}) {text}")
        for code, (names, text) in checks.items()
        if names
    ]
