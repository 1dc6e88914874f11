"""Imports through the embedded API, warm: against pandas, at ten times the size, and appended.

If HYETO_EARLIER_DIR names a checkout of an earlier release, its general reader is timed beside
this one. Then the limits are tried, with the memory of the service capped.
"""

import gzip
import os
import time
from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks import import_limits
from benchmarks.measure import earlier_environment, peak_megabytes, report, seconds, service
from hyeto.formats.writers.plain import write_plain
from hyeto.hydrology.series import Series
from tests.support.data import real_record, record_path

NAME = "de_goerlitz_5min"


def main():
    path, series = record_path(NAME), real_record(NAME)
    content = path.read_bytes()
    tenfold = Series(series.start_minute, 1, np.tile(series.depth_mm, 10))
    large = gzip.compress(write_plain(tenfold), 6)
    frame = pd.read_csv(path, parse_dates=["time"])
    german = frame.set_axis(["Datum", "Niederschlag (mm)"], axis=1).to_csv(
        index=False, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M"
    )
    with service(workers=1) as stack:
        api = stack.api
        memory = [peak_megabytes(stack, partial(api.load, each)) for each in (content, large)]
        actions = (
            partial(api.load, large),
            partial(api.load, content),
            partial(pd.read_csv, path, parse_dates=["time"]),
        )
        # Taken in turns, so that other load on the machine weighs on all alike.
        turns = [
            [seconds(each, n, n // 2) for each, n in zip(actions, (1, 3, 3), strict=True)]
            for _ in range(3)
        ]
        longer, ours, theirs = np.median(turns, axis=0)
        report("Goerlitz, 2.9 million rows: upload, read and store", ours, "s")
        report("Goerlitz: pandas.read_csv with date parsing", theirs, "s")
        report("  ratio", ours / theirs, "", at_most=1)
        report("  largest process", memory[0], "MB")
        report("Ten times the rows", longer, "s")
        report("  ratio", longer / ours, "", at_most=12)
        report("  largest process", memory[1], "MB")
        report("  ratio", memory[1] / memory[0], "", at_most=12)

        gauge, times = api.load(large), []
        for day in range(7):
            later = write_plain(Series(tenfold.end_minute + 1440 * day, 1, np.zeros(1440)))
            started = time.perf_counter()
            api.upload(gauge, later)
            times.append(time.perf_counter() - started)
        report("A day appended to those 29 million steps", np.median(times), "s")
        _against_earlier_release(api, gzip.compress(german.encode(), 6))
    import_limits.main()


def _against_earlier_release(api, content):
    what = "Goerlitz as 31.12.2001 23:55;0,1"
    if not (environment := earlier_environment()):
        report(what, seconds(partial(api.load, content), 3, 1), "s")
        return
    with patch.dict(os.environ, environment), service(workers=1) as earlier:
        actions = [partial(each.load, content) for each in (api, earlier.api)]
        turns = [[seconds(each, 1, int(not turn)) for each in actions] for turn in range(5)]
    ours, theirs = np.median(turns, axis=0)
    report(what, ours, "s")
    report("  the earlier release", theirs, "s")
    report("  times as fast", theirs / ours, "", at_least=3)
