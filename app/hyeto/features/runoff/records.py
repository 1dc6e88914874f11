"""Routing a gauge's record."""

from collections.abc import Callable

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.features.runoff.parts import write_routed
from hyeto.features.runoff.schemas import RecordRunoffRequest, RunoffRequest
from hyeto.hydrology.frequency.table import RETURN_PERIODS_YEARS
from hyeto.hydrology.runoff.flood_frequency import MIN_PEAKS, flood_frequency, reachable_periods
from hyeto.hydrology.runoff.floods import RunoffResult, floods_from_record
from hyeto.hydrology.runoff.limits import SERIES_CELLS, UPDATES_PER_SECOND, RoutingCost
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.runoff.record import RoutedRecord, route_record
from hyeto.hydrology.runoff.record_warnings import finding_warnings, left_out_warnings
from hyeto.hydrology.series import COMPLETE_SHARE, MINUTES_PER_YEAR, Series
from hyeto.jobs.resource import Commit, Inputs, Outcome
from hyeto.jobs.run import Run
from hyeto.jobs.work import analysis_seconds, queue_for
from hyeto.storage import Session
from hyeto.storage.gauges import get_gauge, get_record
from hyeto.storage.origins import origin_of


def prepare_record(inputs: Inputs, request: RunoffRequest, gauge_id: str) -> RecordRunoffRequest:
    """Fill in the defaults, and refuse what is plainly too short or too much work."""
    record = inputs.record(gauge_id, request.record_version)
    span_years = record.steps * record.step_minutes / MINUTES_PER_YEAR
    # A record can reach into a further year at each end.
    if (max_years := int(span_years) + 2) < MIN_PEAKS:
        raise Refusal(
            f"The record is too short: it spans {span_years:.1f} years, and a flood-frequency "
            f"curve needs {MIN_PEAKS}.",
            "Import more years, or route design storms.",
            field="gauge_id",
        )
    cells = request.cells_per_element or SERIES_CELLS
    cost = RoutingCost(Network(request.catchment), record.step_minutes, cells)
    updates = cost.check_years(max_years, screen=not request.route_all_rain, field="gauge_id")
    inputs.queue = queue_for(updates / UPDATES_PER_SECOND + analysis_seconds([record]))
    usual_periods = None if request.distribution == "empirical" else RETURN_PERIODS_YEARS
    return RecordRunoffRequest.based_on(
        request,
        record_version=record.version,
        year_start_month=request.year_start_month or 1,
        min_observed_share=request.min_observed_share or COMPLETE_SHARE,
        cells_per_element=cells,
        return_periods_years=request.return_periods_years or usual_periods,
        distribution=request.distribution or "gev",
        confidence=request.confidence or 0.9,
        route_all_rain=bool(request.route_all_rain),
    )


def route_gauge(run: Run, request: RecordRunoffRequest) -> Commit[RunoffResult]:
    """Route the record. Its annual peaks are stored in the transaction that ends the job."""
    record = run.record(request.gauge_id, request.record_version, request.keep_flagged)
    part = 0.5 if record.left_out else 1
    routed = _route(
        request, record.series, lambda share: run.progress(part * share, "Routing the record")
    )
    periods = reachable_periods(
        int(routed.counts.sum()), request.distribution, request.return_periods_years
    )
    with run.database.read() as session:
        source = origin_of(session, get_record(session, request.gauge_id, request.record_version))
        is_synthetic = get_gauge(session, request.gauge_id).synthetic
    result, warnings = floods_from_record(
        request.catchment,
        routed,
        periods,
        distribution=request.distribution,
        confidence=request.confidence,
        rng=np.random.default_rng(request.seed),
        origin="synthetic" if is_synthetic else "derived" if source else "observed",
        real_years=source.years_behind(record.series.step_minutes) if source else None,
        all_rain=not (source and source.storms_only),
    )
    warnings += finding_warnings(routed, record.findings)
    if record.left_out:
        effect = _flagged_effect_percent(run, request, result)
        result = result.replace(left_out=record.listed_left_out, left_out_effect_percent=effect)
        warnings += left_out_warnings(record, effect)

    def commit(session: Session) -> Outcome[RunoffResult]:
        write_routed(session, run.job_id, routed.counted)
        resolved = request.replace(return_periods_years=periods)
        return Outcome(result, "kinematic_wave", warnings, resolved)

    return commit


def _route(
    request: RecordRunoffRequest, series: Series, progress: Callable[[float], None]
) -> RoutedRecord:
    return route_record(
        Network(request.catchment),
        series,
        cells=request.cells_per_element,
        screen=not request.route_all_rain,
        year_start_month=request.year_start_month,
        min_observed_share=request.min_observed_share,
        progress=progress,
    )


def _flagged_effect_percent(
    run: Run, request: RecordRunoffRequest, result: RunoffResult
) -> list[float | None] | None:
    """How much keeping the flagged values would change each peak, or None if that is refused."""
    if (curve := result.flood_frequency) is None:
        return None
    series = run.record(request.gauge_id, request.record_version, True).series
    try:
        routed = _route(
            request, series, lambda share: run.progress((1 + share) / 2, "Routing flagged values")
        )
        kept, _ = flood_frequency(
            routed.counted,
            curve.return_periods_years,
            request.distribution,
            request.confidence,
            np.random.default_rng(request.seed),
        )
    except Refusal:
        return None
    pairs = zip(kept.peak_m3_per_s, curve.peak_m3_per_s, strict=True)
    return [round(100 * (other / peak - 1), 2) if peak else None for other, peak in pairs]
