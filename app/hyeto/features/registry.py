"""The one list of features."""

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import Any

from hyeto.feature import Feature
from hyeto.features.studies import report_product
from hyeto.jobs.checks import FINDINGS, RECORD_WARNINGS
from hyeto.jobs.exports import sheet_product
from hyeto.jobs.keeping import KIND, Product, keeper
from hyeto.web.figures.files import plot_product
from hyeto.web.site import Site

_FOLDERS = [
    "gauges",
    "imports",
    "gauge_imports",
    "quality_reports",
    "record_edits",
    "studies",
    "event_sets",
    "classifications",
    "models",
    "simulations",
    "disaggregations",
    "ddf_tables",
    "pattern_sets",
    "design_storms",
    "validations",
    "runoff",
    "schedules",
    "refits",
    "api_keys",
]

FEATURES: list[Feature] = [import_module(f"hyeto.features.{name}").FEATURE for name in _FOLDERS]
RESOURCES = {feature.resource.kind: feature.resource for feature in FEATURES if feature.resource}
TASKS = {task.name: task for resource in RESOURCES.values() for task in resource.tasks}


def _products() -> Iterator[Product[Any]]:
    yield from (FINDINGS, RECORD_WARNINGS, report_product(cache(lambda: Site(FEATURES))))
    for feature in FEATURES:
        yield from feature.products
        if feature.resource and feature.plots:
            yield plot_product(feature.resource, feature.plots)
        if feature.resource and feature.sheets:
            yield sheet_product(feature.resource, feature.sheets)


RUNNABLE = RESOURCES | {KIND: keeper(_products())}
"""All that a worker can run: the resources, and the hidden jobs that make kept files."""
