"""How often a study of a clean, steady record gets a warning above a note, family by family.

Many tables are made from arrays, as a study makes its own. Fewer whole studies are then requested,
which also gives the warnings of their storms and other parts.
"""

from collections import Counter
from contextlib import suppress
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import report
from benchmarks.screening import analysis_of
from hyeto.core.errors import Refusal
from hyeto.core.warnings import merged
from hyeto.hydrology.quality.screening import CheckedRecord
from hyeto.hydrology.quality.warnings import maxima_warnings
from tests.support.clean_records import FAMILIES, clean_record
from tests.support.in_process import local_api

YEARS = 10, 20, 40, 60
RESOLUTIONS_MM = 0, 0.1, 0.254, 2.54
PARTS = {
    "event set": ("event-sets", "event_set_id"),
    "model": ("models", "model_id"),
    "classification": ("classifications", "classification_id"),
    "pattern ensemble": ("design-storms", "pattern_ensemble_id"),
}


def record_of(family, number, seed=0):
    """The lengths take turns. The gauge's step, resolution and gaps are drawn at random."""
    rng = np.random.default_rng([seed, list(FAMILIES).index(family), number])
    step = int(rng.choice(FAMILIES[family][1]))
    gauge = rng.choice(RESOLUTIONS_MM), rng.choice([0, 0, 0.5, 3]), rng.choice([False, True])
    return clean_record(family, YEARS[number % len(YEARS)], step, rng, *gauge)


def table_warnings(series):
    """Return the default table's warnings, and those of every result that uses the whole record."""
    record = CheckedRecord(series).screened
    analysis = analysis_of(record.series)
    found = analysis.warnings + maxima_warnings(record.findings, analysis.maxima, 1)
    parts = {"table": found + record.left_out_warnings(), "record": record.warnings()}
    return {part: [w.model_dump() for w in merged(found)] for part, found in parts.items()}


def study_warnings(api, series):
    gauge_id = api.gauge()
    found = {"import": api.upload(gauge_id, series)["warnings"]}
    study = api.attempt("studies", gauge_id=gauge_id, seed=1)
    if study["error"]:
        print("    Refused:", study["error"]["detail"])
        return None
    for part, (collection, field) in PARTS.items():
        job_id = study["result"][field]
        found[part] = api.read(f"{collection}/{job_id}")["warnings"] if job_id else []
    return {"study": study["warnings"], **found}


def report_rates(what, results, goals=(2, 15)):
    """Each result is a list of warnings."""
    levels = {"serious": {"serious"}, "above a note": {"serious", "check"}}
    for (name, severities), goal in zip(levels.items(), goals, strict=True):
        share = np.mean([any(w["severity"] in severities for w in found) for found in results])
        report(f"{what}, of {len(results)}: {name}", 100 * share, "%", at_most=goal)
    counts = Counter(w["code"] for found in results for w in found if w["severity"] != "note")
    if counts:
        print("    " + ", ".join(f"{code} {count}" for code, count in counts.most_common()))


def main(tables=100, studies=6):
    left_out = 0
    for family in FAMILIES:
        results = []
        for number in range(tables):
            with suppress(Refusal):  # The count in the report shows how many were refused.
                results.append(table_warnings(record_of(family, number)))
        report_rates(family, [result["table"] for result in results])
        left_out += sum(any(w["code"] == "data_left_out" for w in r["table"]) for r in results)
    report("Records from which anything was left out", left_out, "", at_most=0)
    with TemporaryDirectory() as folder, local_api(data_dir=folder) as api:
        records = (record_of(family, n) for family in FAMILIES for n in range(studies))
        results = [found for series in records if (found := study_warnings(api, series))]
    for part in results[0]:
        report_rates(part.capitalize(), [result[part] for result in results])
