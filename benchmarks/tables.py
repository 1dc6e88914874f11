"""A recommended table with its intervals, through the embedded API, warm."""

from functools import partial

from benchmarks.measure import report, seconds, service
from tests.support.data import record_path


def main():
    with service(workers=2) as stack:
        for name, what, goal in (
            ("us_ri_providence_1h", "61 hourly years, 1 h to 3 d", 2),
            ("de_goerlitz_5min", "28 five-minute years, 5 min to 3 d", 5),
        ):
            gauge = stack.api.load(record_path(name).read_bytes())
            table = partial(stack.api.compute, "ddf-tables", gauge_id=gauge, seed=1)
            report(f"Table from {what}", seconds(table), "s", at_most=goal)
