"""The main job through the embedded API, warm: an import, a study and a simulated table."""

import pandas as pd

from benchmarks.measure import peak_megabytes, report, seconds, service
from tests.support.data import record_path


def main():
    path = record_path("us_ri_providence_1h")
    content = path.read_bytes()
    with service(workers=2) as stack:
        api = stack.api
        ours = seconds(lambda: api.load(content))
        theirs = seconds(lambda: pd.read_csv(path, parse_dates=["time"]))
        report("Providence: upload, read and store", ours, "s")
        report("Providence: pandas.read_csv with date parsing", theirs, "s")
        report("  ratio", ours / theirs, "", at_most=2)

        gauge = api.load(content)
        study = seconds(lambda: api.compute("studies", gauge_id=gauge, seed=1))
        report("Providence: study", study, "s", at_most=5)
        model = api.compute("models", gauge_id=gauge, kind="event", seed=1)["id"]

        def table():
            api.compute("ddf-tables", model_id=model, simulated_years=10_000, seed=1)

        report("10,000 years of its event model to a DDF table", seconds(table), "s", at_most=2)
        report("  largest process", peak_megabytes(stack, table), "MB", at_most=500)
