from datetime import datetime

import numpy as np
import pytest
from scipy import stats

from hyeto.hydrology.generators.pulse.observed import record_sums
from hyeto.hydrology.series import Series, to_minute

JANUARY = to_minute(datetime(2001, 1, 1))


def test_a_gap_spoils_its_window_and_the_pairs_beside_it():
    # Two-hour windows: 1, 3, gap, 0, 4. The pairs are (1, 3) and (0, 4).
    series = Series(JANUARY, 60, np.array([1, 0, 1, 2, np.nan, 10, 0, 0, 4, 0]))
    mean, variation, correlation, skewness, dry = record_sums(series, np.array([120])).statistics()[
        0
    ]
    assert mean == pytest.approx(2 * 18 / 9)
    assert variation == pytest.approx(2.5**0.5 / 2)
    assert correlation == pytest.approx((-1 * 1 - 2 * 2) / 2 / 2.5)
    assert skewness == pytest.approx(0)
    assert dry == 1 / 4


@pytest.mark.parametrize("hours", [1, 6, 24])
def test_statistics_match_scipy_on_a_record_with_gaps(hours):
    rng = np.random.default_rng(1)
    depth = rng.exponential(size=90 * 24) * (rng.random(90 * 24) < 0.1)
    depth[rng.choice(depth.size, 25)] = np.nan
    # The record starts at 05:00, and its windows must still follow the clock.
    series = Series(JANUARY + 300, 60, depth[5:])
    depth[:5] = np.nan
    found = record_sums(series, np.array([60 * hours])).within([1, 3]).statistics()[0]

    months = np.array([depth[: 31 * 24], depth[59 * 24 :]])
    windows = months.reshape(2, -1, hours).sum(axis=2)
    whole, centred = windows[~np.isnan(windows)], windows - np.nanmean(windows)
    assert found == pytest.approx(
        [
            hours * np.nanmean(months),
            stats.variation(whole),
            np.nanmean(centred[:, 1:] * centred[:, :-1]) / whole.var(),
            stats.skew(whole),
            np.mean(whole == 0),
        ]
    )


def test_the_error_of_the_mean_is_that_of_the_monthly_means():
    depth = np.random.default_rng(2).exponential(size=(3, 365 * 24))
    sums = record_sums(Series(JANUARY, 60, depth.ravel()), np.array([60])).within([1])
    assert sums.standard_errors()[0, 0] == pytest.approx(stats.sem(depth[:, :744].mean(axis=1)))
