"""Refitting a model, or rerunning a study, on a timetable or when data arrives."""

from hyeto.feature import Feature
from hyeto.features.schedules.service import fire_due

__all__ = ["fire_due"]

FEATURE = Feature(__name__)
