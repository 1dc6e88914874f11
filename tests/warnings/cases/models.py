"""Stochastic models, their limits and their validation."""

from functools import cache

import numpy as np

from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import separate
from hyeto.hydrology.frequency.inputs import FrequencyOptions
from hyeto.hydrology.generators import checks
from hyeto.hydrology.generators.daily.fitting import DailyOptions
from hyeto.hydrology.generators.daily.model import DailyClusterModel
from hyeto.hydrology.generators.daily.parameters import ClusterSeason, WetDayDistribution
from hyeto.hydrology.generators.event.fitting import EventOptions, fit_season
from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.limits import ModelLimits
from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott
from hyeto.hydrology.generators.simulation import synthetic_record
from hyeto.hydrology.generators.storm_counts import seldom_observed_warnings
from hyeto.hydrology.validation.experiment import Experiment
from tests.support.data import series_of
from tests.warnings.rain import WHOLE_YEAR, daily, hour, hourly, in_months, seeded
from tests.warnings.table import case

STORMS = {"months": WHOLE_YEAR, "storms_per_hour": 0.015, "mean_cells_per_storm": 6}
CELLS = {"mean_cell_delay_minutes": 240, "mean_cell_minutes": 30, "mean_intensity_mm_per_hour": 2}
PULSE = NeymanScott(seasons=[STORMS | CELLS])
DAILY = DailyClusterModel(
    seasons=[
        ClusterSeason(
            months=WHOLE_YEAR,
            poisson_mean_days=1.5,
            dry_run_end_probability=0.25,
            adjoining_probability=0.2,
            day_laws=[WetDayDistribution(mean_excess_mm=10, minimum_mm=0.1, shape=1.2, power=0.6)],
            day_correlation=0.3,
        )
    ]
)


def daily_rain(years):
    return synthetic_record(DAILY, years, 1440, seed=1).depth_mm


def checked(days):
    return checks.failed_checks(checks.check_model(DAILY, series_of(days, 1440), seeded()))


@case("check", "fewer than 3 years")
def unchecked(faulty):
    return checked(daily_rain(2 if faulty else 10))


@case("serious", "mean annual maximum at 24 h")
def failed_checks(faulty):
    return checked(daily_rain(30) * (3 if faulty else 1))


@case("check", "closed in Jun")
def seldom_observed_months(faulty):
    days = daily(10)
    if faulty:
        days[in_months(days.size, [6, 7, 8])] = np.nan
    return seldom_observed_warnings(series_of(days, 1440))


def daily_fit(days, **options):
    options = DailyOptions(seasons=[WHOLE_YEAR], **options)
    fit = DailyClusterModel.fit(series_of(days, 1440), options, seeded())
    return fit.warnings + fit.model.warnings()


@case("check", "of 900 mm")
def dominant_day(faulty):
    days = daily_rain(20)
    days[100] = 900 if faulty else days.max()
    return daily_fit(days)


@case("check", "extremes are too low")
def thin_tail(faulty):
    return daily_fit(daily_rain(50), depth_law="poisson_gamma" if faulty else "generalised_gamma")


@case("check", "exponential")
def thin_poisson_gamma_law(faulty):
    return daily_fit(daily_rain(10), depth_law="poisson_gamma" if faulty else "generalised_gamma")


def season_fit(rain, months):
    families = dict.fromkeys(["duration_family", "depth_family", "inter_event_family"], "lognormal")
    return fit_season(separate(series_of(rain), 60), months, EventOptions(**families))[2]


@case("note", "vary more")
def overdispersed_counts(faulty):
    """Every year has the same storms, but for two that lose most of them."""
    rain = np.tile(hourly(1), 10)
    if faulty:
        rain[hour(2001, 2) : hour(2002, 12)] = 0
    return season_fit(rain, WHOLE_YEAR)


@case("note", "Feb (0 storms)")
def thin_season(faulty):
    by_day = hourly(5).reshape(-1, 24)
    if faulty:
        by_day[in_months(len(by_day), [1, 2, 3])] = 0
    return season_fit(by_day.ravel(), [2])


@case("note", "correlations")
def unreachable_correlations(faulty):
    """Two quantities that both follow duration closely cannot oppose each other."""
    model = hong_kong()
    correlations = {
        "duration_depth": 0.7,
        "duration_inter_event": 0.7,
        "depth_inter_event": -0.7 if faulty else 0.7,
    }
    seasons = [season.replace(correlations=correlations) for season in model.seasons]
    return model.replace(seasons=seasons).warnings()


@case("check", "about 55 minutes")
def coarse_patterns(faulty):
    """The dry season's storms last 10.64 h, and a twelfth of that is eleven steps of 5 min."""
    return hong_kong().replace(step_minutes=5 if faulty else 60).warnings()


@case("check", "pattern A1")
def generator_off_curve(faulty):
    early, *others = hong_kong().patterns
    generator = others[-1].generator if faulty else early.generator
    return hong_kong().replace(patterns=[early.replace(generator=generator), *others]).warnings()


@case("serious", "step of 5 min, but the finest scale that it was fitted at is 1 h")
def finer_than_fitted(faulty):
    options = NeymanScott.options_type(scales_minutes=[60 if faulty else 5, 1440])
    return ModelLimits(PULSE, options).step_warnings(5)


@case("check", "step of 5 min")
def unknown_fitted_step(faulty):
    options = None if faulty else NeymanScott.options_type(scales_minutes=[5, 1440])
    return ModelLimits(PULSE, options).step_warnings(5)


@case("serious", "cell_rate_shape")
def endless_storms(faulty):
    cells = {"typical_storm_minutes": 300, "typical_cell_minutes": 20, "mean_cell_depth_mm": 1}
    season = STORMS | cells | {"cell_rate_shape": 0.6 if faulty else 4}
    return BartlettLewis(seasons=[season]).warnings()


def pulse_rain(years=15):
    return synthetic_record(PULSE, years, 60, seed=1).depth_mm


def pulse_fit(rain, **options):
    options = NeymanScott.options_type(**{"seasons": [WHOLE_YEAR], "check_years": 10} | options)
    return NeymanScott.fit(series_of(rain), options, seeded()).warnings


@cache
def sound_pulse_fit():
    """The model fitted to its own rain, which is the twin of the cases below."""
    return pulse_fit(pulse_rain())


@case("check", "4.0 observed years")
def short_record(faulty):
    return pulse_fit(pulse_rain(4)) if faulty else sound_pulse_fit()


@case("note", "2.54 mm")
def coarse_resolution(faulty):
    tips = np.diff(pulse_rain().cumsum() // 2.54, prepend=0)
    return pulse_fit(2.54 * tips) if faulty else sound_pulse_fit()


@case("check", "cannot determine")
def underdetermined(faulty):
    return pulse_fit(pulse_rain(), scales_minutes=[60]) if faulty else sound_pulse_fit()


@cache
def fit_with_long_cells():
    """The rain's cells last 30 minutes, and the bounds allow no less than 400."""
    return pulse_fit(pulse_rain(), bounds={"mean_cell_minutes": {"lower": 400, "upper": 600}})


@case("check", "misses a fitted statistic")
def poor_fit(faulty):
    return fit_with_long_cells() if faulty else sound_pulse_fit()


@case("note", "mean_cell_minutes")
def parameter_at_bound(faulty):
    return fit_with_long_cells() if faulty else sound_pulse_fit()


@case("note", "Jul")
def months_joined(faulty):
    by_day = pulse_rain(10).reshape(-1, 24)
    if faulty:
        by_day[in_months(len(by_day), [7])] = 0
    return pulse_fit(by_day.ravel(), seasons=None)


def validated(fitted_years, period_years):
    record, methods = series_of(daily(30), 1440), ["annual_maxima"]
    experiment = Experiment(
        record, [1440], [2, period_years], methods, {}, EventRule(), FrequencyOptions(), 100
    )
    return experiment.warnings(experiment.run([fitted_years], ["first"], seeded(), print))


@case("note", "At most 15 years are left out, so the scores for return periods of 100 years")
def noisy_scores(faulty):
    return validated(15, period_years=100 if faulty else 5)


@case("note", "annual_maxima method could not be tested")
def method_refused(faulty):
    return validated(6 if faulty else 15, period_years=5)
