"""Refitting a model, or rerunning a study, on a timetable or when data arrives."""
