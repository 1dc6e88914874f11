"""Classifying storms into named patterns, each with its statistics and its random generator."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.events import JOHNSON_EDGE, REPAIRED_CORRELATIONS, SMALL_PATTERN
from hyeto.hydrology.arrays import IntArray
from hyeto.hydrology.distributions.nataf import Decomposition
from hyeto.hydrology.patterns import clustering, generator, odds
from hyeto.hydrology.patterns.odds import ClassEdges, ContingencyTable, PatternOdds
from hyeto.hydrology.patterns.shapes import MIN_STEPS, Shapes, join_shapes
from hyeto.hydrology.seasons import QUARTERS, Seasons
from hyeto.hydrology.statistics import Moments, correlation_matrix, moments

_COMPARED_GROUPS = [3, 4, 5, 6, 7]
MIN_STORMS_PER_GROUP = 5


class PatternOptions(Value):
    """How storms are grouped into patterns, and how each pattern's generator is fitted."""

    groups: Annotated[int, Field(ge=1, le=12)] = 6
    """The number of patterns."""
    ordinates: Annotated[int, Field(ge=3, le=generator.MAX_ORDINATES)] = 12
    """The number of equal parts into which each storm's duration is cut."""
    basis: clustering.Basis = "mass_curve"
    """Whether storms are compared by the running sums of their ordinates, or by the ordinates."""
    standardise: bool = True
    """Give each ordinate a standard deviation of one before clustering."""
    method: clustering.Method = "kmeans"
    """The method of clustering."""
    base_ordinate: Annotated[int, Field(ge=1)] | None = None
    """The denominator of the log-ratios. By default it is each pattern's largest ordinate."""
    correlation: generator.CorrelationSource = "sample"
    """Whether the correlations of the normal scores come from the sample or Nataf's integral."""
    decomposition: Decomposition = "cholesky"
    """How the matrix of correlations is factored, to draw correlated scores."""
    seasons: Seasons = QUARTERS
    """The seasons for the patterns' odds. Each is a list of months."""
    duration_edges_minutes: ClassEdges | None = None
    """The upper edges of the duration classes. By default they are the storms' quartiles."""
    depth_edges_mm: ClassEdges | None = None
    """The upper edges of the depth classes. By default they are the storms' quartiles."""

    @model_validator(mode="after")
    def _check_base(self) -> Self:
        if (self.base_ordinate or 0) > self.ordinates:
            raise ValueError(f"base_ordinate must be one of the {self.ordinates} ordinates.")
        return self


class MassCurveBand(Value):
    """The 2.5 % and 97.5 % quantiles of the mass curves of a pattern's storms."""

    covers: str = "The mass curves of the middle 95 % of the pattern's storms, at each ordinate."
    """What the band means."""
    lower: list[float]
    """The 2.5 % quantile of the share of the depth that has fallen."""
    upper: list[float]
    """The 97.5 % quantile of the share of the depth that has fallen."""


class ObservedPattern(generator.Pattern):
    """A pattern that was found in a record, with the statistics of its storms."""

    share: float
    """The share of all classified storms that have this pattern."""
    ordinate_moments: list[Moments]
    """The moments of the share of the depth that falls in each part of the duration."""
    ordinate_correlations: list[list[float]]
    """The correlations between the shares of the depth in each pair of parts."""
    band: MassCurveBand
    """The spread of the mass curves of the pattern's storms."""
    generator_report: generator.GeneratorReport
    """How well the pattern's generator was fitted."""


class Classification(Value):
    """The temporal patterns of a set of storms, and what the pattern of a storm depends on."""

    patterns: list[ObservedPattern]
    """The patterns that were found."""
    classified_events: int
    """The number of storms that were given a pattern."""
    incomplete_events: int
    """The number of events that were left out because they touch missing data."""
    short_events: int
    """The number of events that were left out because they last under three steps."""
    comparison: list[clustering.PatternGrouping]
    """How well each of several numbers of groups describes the storms."""
    contingency: list[ContingencyTable]
    """For each factor, the number of storms of each pattern in each of its classes."""
    odds: PatternOdds
    """The counts that give each pattern's probability for a storm of a given season and size."""


@dataclass(frozen=True)
class ClassifiedStorms:
    """A classification, with the storms that it was made from and the warnings about it."""

    classification: Classification
    shapes: Shapes
    labels: IntArray
    """The position of each storm's pattern in `classification.patterns`."""
    warnings: list[ResultWarning]


def classify(
    gauges: Sequence[Shapes],
    options: PatternOptions,
    rng: np.random.Generator | None = None,
    *,
    regions: Sequence[str] | None = None,
    compare: bool = True,
) -> ClassifiedStorms:
    """Group the storms of one or more gauges into patterns (Wu, Yang and Tung 2006).

    `regions` names the region of each gauge. If `compare` is true, the storms are also cut into
    three to seven groups for comparison, which does not change the patterns. The groups depend on
    the storms alone: `rng` is accepted for programs that pass one, and is not drawn from.
    """
    shapes = join_shapes(gauges)
    storms, needed = len(shapes.ordinates), MIN_STORMS_PER_GROUP * options.groups
    if storms < needed:
        raise Refusal(
            f"Only {storms} events are complete and at least {MIN_STEPS} steps long; "
            f"{options.groups} patterns need {needed}. The record is too short or too dry.",
            "Use a longer record, lower thresholds, a longer dry gap or fewer groups.",
            field="groups",
        )
    points = clustering.features(shapes.ordinates, options.basis, standardise=options.standardise)
    counts = sorted({options.groups, *(_COMPARED_GROUPS if compare else [])})
    distances = clustering.sample_distances(points)
    groupings = {
        groups: clustering.describe_grouping(shapes.ordinates, points, distances, labels)
        for groups, labels in clustering.cluster(points, counts, options.method).items()
    }
    if options.groups not in groupings:
        raise Refusal(
            f"The storms do not have {options.groups} different shapes.",
            "Ask for fewer groups.",
            field="groups",
        )
    grouping, labels = groupings[options.groups]
    patterns = _describe_patterns(shapes, labels, grouping, options)
    depth_edges = options.depth_edges_mm or odds.quartile_edges(shapes.depth_mm)
    duration_edges = options.duration_edges_minutes or odds.quartile_edges(shapes.duration_minutes)
    pattern_odds = odds.count_odds(shapes, labels, options.seasons, depth_edges, duration_edges)
    region = np.repeat(regions or ["all"] * len(gauges), [len(gauge.month) for gauge in gauges])
    classification = Classification(
        patterns=patterns,
        classified_events=storms,
        incomplete_events=shapes.incomplete_count,
        short_events=shapes.short_count,
        comparison=[compared for compared, _ in groupings.values()],
        contingency=odds.contingency_tables(pattern_odds, labels, region.tolist()),
        odds=pattern_odds,
    )
    return ClassifiedStorms(classification, shapes, labels, _warnings(patterns))


def _describe_patterns(
    shapes: Shapes, labels: IntArray, grouping: clustering.PatternGrouping, options: PatternOptions
) -> list[ObservedPattern]:
    logs = np.log(generator.replace_zeros(shapes.ordinates, shapes.resolution_share))
    residuals = logs - clustering.group_means(logs, labels)[labels]
    patterns = []
    for group, name in enumerate(grouping.names):
        ordinates = shapes.ordinates[labels == group]
        curves = ordinates.cumsum(axis=1)
        lower, upper = np.quantile(curves / curves[:, -1:], [0.025, 0.975], axis=0)
        fitted, report = generator.fit_generator(
            ordinates,
            shapes.resolution_share[labels == group],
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
                generator=fitted,
                ordinate_moments=[moments(column) for column in ordinates.T],
                ordinate_correlations=correlation_matrix(ordinates).tolist(),
                band=MassCurveBand(lower=lower.tolist(), upper=upper.tolist()),
                generator_report=report,
            )
        )
    return patterns


def _warnings(patterns: list[ObservedPattern]) -> list[ResultWarning]:
    affected = {
        SMALL_PATTERN: [p.name for p in patterns if p.generator_report.borrowed_spread],
        REPAIRED_CORRELATIONS: [
            p.name for p in patterns if p.generator_report.repaired_correlations
        ],
        JOHNSON_EDGE: [p.name for p in patterns if p.generator_report.edge_ordinates],
    }
    return [
        kind(names=", ".join(names), needed=generator.MIN_GROUP_STORMS)
        for kind, names in affected.items()
        if names
    ]
