"""Runoff: its speed through the embedded API, its accuracy, and what screening floods changes."""

import time

import numpy as np
from scipy.stats import genextreme

from benchmarks.measure import peak_megabytes, report, seconds, service
from hyeto.hydrology.frequency.distributions import fitted_quantiles
from hyeto.hydrology.frequency.intervals import bootstrap_bounds
from hyeto.hydrology.runoff.catchment import Catchment
from hyeto.hydrology.runoff.continuous import route_years
from hyeto.hydrology.runoff.gev_interval import gev_bounds
from hyeto.hydrology.runoff.limits import SERIES_CELLS
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.runoff.record import route_record
from hyeto.hydrology.runoff.warnings import routing_warnings
from hyeto.hydrology.series import Series
from tests.support.catchments import LOSS, network_of, plane, plane_error, ten_elements
from tests.support.data import real_record, record_path

RECORD = "us_ri_providence_1h"
LOSSES = {"losses": LOSS, "no loss": {}}


def annual_peaks(api, work):
    return np.array(api.read(f"runoff/{work['id']}/annual-peaks")["peak_m3_per_s"])


def simulations(stack, gauge, kind):
    api = stack.api
    model = api.compute("models", gauge_id=gauge, kind=kind, seed=1)["id"]

    def simulation(years, **more):
        return api.compute("simulations", model_id=model, years=years, seed=1, **more)["id"]

    def route(simulation_id, loss, **more):
        catchment = ten_elements(loss=loss)
        return api.compute("runoff", simulation_id=simulation_id, catchment=catchment, **more)

    kept, unkept, short = simulation(1000), simulation(1000, keep_series=False), simulation(250)
    screened = annual_peaks(api, route(short, LOSS))
    whole = annual_peaks(api, route(short, LOSS, route_all_rain=True))
    change = np.abs(screened - whole) / np.maximum(whole, 1e-12)
    report(f"{kind}: screening, largest change of 250 peaks", 100 * change.max(), "%", at_most=0.1)
    for name, loss in LOSSES.items():
        taken = seconds(lambda loss=loss: route(kept, loss), repeats=1, warm_ups=0)
        report(f"{kind}: 1,000 years, ten elements, {name}", taken, "s", at_most=20)
    started = time.perf_counter()
    megabytes = peak_megabytes(stack, lambda: route(unkept, LOSS))
    report("  losses, series not kept", time.perf_counter() - started, "s", at_most=20)
    report("  largest process", megabytes, "MB", at_most=500)
    return model


def design_storms(api, model):
    request = {"model_id": model, "count": 20, "step_minutes": 5, "seed": 1}
    ids = [
        api.compute("design-storms", **request, duration_minutes=d, depth_mm=10 * d**0.4)["id"]
        for d in (30, 60, 120, 360, 720)
    ]
    taken = seconds(
        lambda: api.compute("runoff", design_storm_ids=ids, catchment=ten_elements()), 1, 0
    )
    report("100 design storms, ten elements", taken, "s")


def preset_peaks(api):
    model = api.compute("models", preset="hong-kong")["id"]
    simulation = api.compute("simulations", model_id=model, years=1000, seed=1)["id"]
    work = api.compute("runoff", simulation_id=simulation, catchment=ten_elements())
    return annual_peaks(api, work)


def real_rain():
    """All the rain of a real record, on one core."""
    record = real_record(RECORD)
    edges = np.maximum(record.years().edges, 0)
    for scale in (0.1, 1, 10):
        for name, loss in LOSSES.items():
            network = Network(Catchment(**ten_elements(scale, loss)))
            inputs = network, record.wet, edges, 60
            started = time.process_time()
            screened = route_years(*inputs, cells=SERIES_CELLS)
            taken = (time.process_time() - started) * 1000 / (edges.size - 1)
            whole = route_years(*inputs, cells=SERIES_CELLS, screen=False)
            change = np.abs(screened.peak_m3_per_s / whole.peak_m3_per_s - 1).max()
            _, excess, outflow, stored = whole.volumes
            what = f"Providence on {network.area_m2 / 1e6:.3g} km2, {name}"
            report(f"{what}: CPU a 1,000 years", taken, "s")
            report("  screening, largest change of a peak", 100 * change, "%", at_most=0.1)
            report("  mass error", 100 * abs((outflow + stored) / excess - 1), "%", at_most=0.1)


def coarser_steps():
    """A 5-minute record at longer steps: the fall of its 10-year flood, against the warning."""
    record, falls = real_record("de_goerlitz_5min"), {}
    shapes = [(100, 0.015), (300, 0.015), (300, 0.2), (1500, 0.4)]
    networks = [network_of([plane(length=length, n=n)]) for length, n in shapes]
    for network in [*networks, network_of(**ten_elements()), network_of(**ten_elements(6, {}))]:
        floods = []
        for step in (5, 10, 15, 30, 60, 120, 180, 360, 1440):
            depth_mm = record.depth_mm[: record.depth_mm.size // 288 * 288].reshape(-1, step // 5)
            series = Series(record.start_minute, step, depth_mm.sum(axis=1))
            peaks = route_record(network, series, cells=16).counted.peak_m3_per_s
            ten, hundred = fitted_quantiles("gev", peaks, np.array([0.9, 0.99]))
            floods.append(ten)
            found = {each.code: each.severity for each in routing_warnings(network, hundred, step)}
            if step > 5:
                falls.setdefault(found.get("coarse_rain_step"), []).append(1 - ten / floods[0])
    for severity, shares in falls.items():
        what = f"coarse_rain_step {severity or 'absent'}, {len(shares)} cases"
        report(f"{what}: least fall", 100 * min(shares), "%")
        report("  greatest fall", 100 * max(shares), "%")


def interval_coverage(samples=300):
    """How often a record's 90 % interval holds the 100-year value, for shapes of -0.1 to 0.3."""
    rng, p = np.random.default_rng(1), np.array([0.99])
    for years in (10, 30):
        held = []
        for shape in np.linspace(-0.1, 0.3, samples):
            gev = genextreme(-shape, 3)
            peaks, truth = gev.rvs(years, rng), gev.ppf(0.99)
            resampled = bootstrap_bounds(
                lambda s: fitted_quantiles("gev", s, p), peaks[None], 0.9, rng
            )
            bounds = gev_bounds(peaks, p, 0.9, years, rng), resampled
            held.append([low.item() < truth < high.item() for low, high in bounds])
        fiducial, bootstrap = np.mean(held, axis=0)
        report(f"Interval of {years} years: share covered", fiducial, "", at_least=0.85)
        report("  by a bootstrap", bootstrap, "")


def main():
    for minutes in (1, 5, 30, 60, 240):
        error = 100 * plane_error(300, 0.1, 30, minutes)
        report(f"A plane against its closed form, {minutes} min of rain", error, "%", at_most=2)
    with service(workers=2) as stack:
        shared = preset_peaks(stack.api)
        gauge = stack.api.load(record_path(RECORD).read_bytes())
        kinds = ("event", "neyman_scott", "bartlett_lewis")
        models = [simulations(stack, gauge, kind) for kind in kinds]
        design_storms(stack.api, models[0])
    with service(workers=1) as stack:
        differing = np.count_nonzero(preset_peaks(stack.api) != shared)
        report("Annual peaks that differ between one worker and two", differing, "", at_most=0)
    real_rain()
    coarser_steps()
    interval_coverage()
