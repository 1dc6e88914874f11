"""Files that workers make and keep: the time of a second request, and the API's own memory."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import earlier_environment, report, service
from hyeto.formats.writers.registry import RAIN_FORMATS
from tests.support.data import record_path
from tests.support.stack import Stack

_AT_ONCE = 20


class _EarlierStack(Stack):
    def environment(self, service):
        return super().environment(service) | earlier_environment()


def _get_seconds(api, path):
    """The time until a file's last byte. It is not held in memory."""
    started = time.perf_counter()
    with api.stream("GET", path, timeout=900) as answer:
        assert answer.status_code == 200, (path, answer.read())
        for _ in answer.iter_raw():
            pass
    return time.perf_counter() - started


def _ensemble(api):
    """1,000 storms of 1,000 steps, which is the most that one request may make."""
    model = api.compute("models", preset="hong-kong")["id"]
    request = {"depth_mm": 200, "duration_minutes": 1000, "step_minutes": 1, "count": 1000}
    return f"design-storms/{api.compute('design-storms', model_id=model, **request, seed=1)['id']}"


def _first_and_second(api):
    gauge = api.load(record_path("us_ri_providence_1h").read_bytes())
    study = api.compute("studies", gauge_id=gauge, seed=1)["id"]
    paths = {"report": f"studies/{study}/report", "1,000-storm zip": f"{_ensemble(api)}/export"}
    return {name: [_get_seconds(api, path) for _ in range(2)] for name, path in paths.items()}


def _times():
    with service() as stack:
        ours = _first_and_second(stack.api)
    theirs = {}
    if earlier_environment():
        with TemporaryDirectory() as folder, _EarlierStack(folder) as stack:
            stack.start("api")
            theirs = _first_and_second(stack.api)
    for name, (first, second) in ours.items():
        report(f"{name}: first request", first, "s")
        report("  second request", second, "s")
        if name in theirs:
            report("  earlier release: first request", theirs[name][0], "s")
            report("  earlier release: second request", theirs[name][1], "s")
            report("  second request, times as fast", theirs[name][1] / second, "", at_least=10)


def _weigh(stack, what, paths, at_once=1):
    """Report the peak resident size of the API's process so far, as Linux has recorded it."""
    with ThreadPoolExecutor(at_once) as pool:
        list(pool.map(lambda path: _get_seconds(stack.api, path), paths * at_once))
    status = Path(f"/proc/{stack.processes['api'].pid}/status").read_text()
    peak = int(re.search(r"VmHWM:\s+(\d+)", status)[1]) / 1024
    report(f"API's peak after {what}", peak, "MB", at_most=500)


def _exports(path, query="", formats=RAIN_FORMATS):
    return [f"{path}/export?format={name}{query}" for name in formats]


def _weigh_storms(stack):
    storms = _ensemble(stack.api)
    _weigh(stack, "1,000 storms' zips and plot", [*_exports(storms), f"{storms}/plot"])
    _weigh(stack, f"their page, {_AT_ONCE} at once", [f"{stack.url}/{storms}"], _AT_ONCE)


def _weigh_simulation(stack, model):
    request = {"years": 100_000, "step_minutes": 1440, "keep_series": True, "seed": 1}
    path = f"simulations/{stack.api.compute('simulations', model_id=model, **request)['id']}"
    streams = _exports(path, "&last_year=1000", ["csv"])
    _weigh(stack, f"{_AT_ONCE} streams at once", streams, _AT_ONCE)
    # The calendars of SWMM and DSS do not hold all the years.
    paths = _exports(path, formats=["csv", "parquet"]) + _exports(path, "&last_year=1000")
    paths += [f"{path}/plot?view=annual_{view}" for view in ("maxima", "totals")]
    _weigh(stack, "100,000 years' exports and plots", [*paths, f"{stack.url}/{path}"])


def _weigh_gauge(stack, model):
    api = stack.api
    donor = api.load(record_path("de_goerlitz_5min").read_bytes())
    years = api.compute("simulations", model_id=model, years=250, seed=1)["id"]
    request = {"simulation_id": years, "donor_gauge_id": donor, "step_minutes": 5, "seed": 1}
    made = api.finish(api.attempt("disaggregations", **request))["result"]
    gauge, record = f"gauges/{made['gauge_id']}", made["record"]
    paths = [f"{gauge}/plot?view={view}" for view in ("record", "annual_totals")]
    paths.append(f"{stack.url}/{gauge}")
    _weigh(stack, f"the page and plots of {record['steps']:,} steps", paths, _AT_ONCE)
    others = [name for name in RAIN_FORMATS if name != "dss"]
    _weigh(stack, "its exports, but for DSS", _exports(gauge, "&missing=dry", others))


def _memory():
    with service(workers=1) as stack:
        _weigh(stack, "its start", ["gauges"])
        model = stack.api.compute("models", preset="hong-kong")["id"]
        _weigh_storms(stack)
        _weigh_simulation(stack, model)
        _weigh_gauge(stack, model)


def main():
    _times()
    _memory()
