"""Rough times of simulations, in seconds of one core, by which work is queued and limited."""

from statistics import fmean

from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.generators.pulse.model import PulseModel
from hyeto.hydrology.generators.resampled import ResampledEventModel
from hyeto.hydrology.series import MINUTES_PER_YEAR


def usual_year_seconds(step_minutes: int, durations: int) -> float:
    """Return the time to simulate a year and find its maxima, for a model of a usual climate."""
    return (5e-5 + 1e-3 / step_minutes) * (1 + durations / 100)


def year_seconds(model: Model, step_minutes: int, durations: int, *, kept: bool = False) -> float:
    """Return the time to simulate a year of this model, and to store its rain if it is `kept`."""
    step = model.native_step_minutes or step_minutes
    if isinstance(model, PulseModel):
        seasons = model.storm_parameters()
        cell_steps = fmean(s.cells_per_year * (1 + s.cell_minutes / step) for s in seasons)
        wet_steps = min(cell_steps, MINUTES_PER_YEAR / step)
        drawing = 7e-8 * fmean(s.cells_per_year for s in seasons) + 2e-9 * cell_steps
    elif isinstance(model, EventModel | ResampledEventModel):
        storms = sum(season.storms_per_year for season in model.seasons)
        wet_steps = _storm_minutes_per_year(model) / step
        drawing = 2e-6 * storms + 8e-8 * wet_steps
    else:
        return usual_year_seconds(step, durations)
    return drawing + wet_steps * (1e-8 + 1e-9 * durations + (5e-8 if kept else 0))


def _storm_minutes_per_year(model: EventModel | ResampledEventModel) -> float:
    if isinstance(model, EventModel):
        return sum(s.storms_per_year * s.duration_minutes.mean for s in model.seasons)
    return model.step_minutes * sum(
        season.storms_per_year * fmean(len(storm.depth_mm) for storm in season.storms)
        for season in model.seasons
    )
