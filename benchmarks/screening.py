"""NOAA's station files as they come, against the same records with every wet hour after a gap
removed. It also counts the warnings of the default table."""

from collections import Counter

import numpy as np

from benchmarks.measure import report
from hyeto.core.warnings import merged
from hyeto.formats.readers.options import ReadOptions
from hyeto.formats.readers.read import read_file
from hyeto.hydrology.frequency.inputs import FrequencyOptions, Sources
from hyeto.hydrology.frequency.methods import estimate_ddf
from hyeto.hydrology.frequency.table import RETURN_PERIODS_YEARS, usual_durations
from hyeto.hydrology.quality.screening import CheckedRecord
from hyeto.hydrology.quality.warnings import maxima_warnings
from hyeto.hydrology.series import Series
from tests.support.data import SHARED


def cleaned(series):
    """The years that are 90 % observed once the first wet hour after each gap is removed."""
    depth_mm = series.depth_mm.copy()
    depth_mm[1:][np.isnan(depth_mm[:-1]) & (depth_mm[1:] > 0)] = np.nan
    years = Series(series.start_minute, 60, depth_mm).years()
    for row in np.flatnonzero(years.observed_share < 0.9):
        depth_mm[max(years.edges[row], 0) : years.edges[row + 1]] = np.nan
    return Series(series.start_minute, 60, depth_mm)


def analysis_of(series):
    step, rng = series.step_minutes, np.random.default_rng(1)
    sources, options = Sources(step, series), FrequencyOptions()
    durations = usual_durations(step)
    return estimate_ddf("recommended", sources, durations, RETURN_PERIODS_YEARS, options, rng)


def measure(stations):
    errors, warnings = {"kept": [], "screened": []}, []
    for series in stations:
        record = CheckedRecord(series).screened
        kept, screened, clean = map(analysis_of, (series, record.series, cleaned(series)))
        for name, analysis in (("kept", kept), ("screened", screened)):
            errors[name].append(analysis.table.change_percent_since(clean.table)[0, -1])
        effect_percent = kept.table.change_percent_since(screened.table)
        found = screened.warnings + maxima_warnings(record.findings, screened.maxima, 1)
        warnings.append(merged(found + record.left_out_warnings(effect_percent=effect_percent)))
    for name, goals in (("kept", (None, None)), ("screened", (3, 10))):
        median, ninth_decile, worst = np.quantile(np.abs(errors[name]), [0.5, 0.9, 1])
        what = f"1 h, 100 years, flagged values {name}: difference"
        report(f"{what}, median", median, "%", at_most=goals[0])
        report(f"{what}, 9 in 10", ninth_decile, "%", at_most=goals[1])
        report(f"{what}, worst", worst, "%")
    report("Warnings of a table, median", np.median([len(found) for found in warnings]), "")
    serious = sum(any(w.severity == "serious" for w in found) for found in warnings)
    report(f"Tables with a serious warning, of {len(warnings)}", serious, "")
    counts = Counter((w.severity, w.code) for found in warnings for w in found)
    for (severity, code), count in sorted(counts.items()):
        print(f"  {severity:8}{code:24}{count:4}")


def main():
    files = sorted((SHARED / "data" / "stations").glob("*.csv.gz"))
    measure(read_file(file.read_bytes(), ReadOptions()).series for file in files)
