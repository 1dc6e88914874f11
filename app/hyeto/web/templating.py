"""Filling a template. Every value is escaped, and a name that is not there is an error."""

from functools import cache
from typing import get_args

from jinja2 import Environment, PackageLoader, StrictUndefined

from hyeto import __version__
from hyeto.formats.writers.registry import RAIN_FORMATS
from hyeto.hydrology.frequency.methods import USES_MODEL, Method
from hyeto.hydrology.generators.registry import KINDS
from hyeto.hydrology.seasons import season_name
from hyeto.jobs.lifecycle import OPEN
from hyeto.plots.models import STATISTIC_NAMES, season_parameters
from hyeto.resources.catalogue import RESOURCES
from hyeto.resources.design_storms.schemas import OPTIONS
from hyeto.web.notes import Notes
from hyeto.web.reading import READ_FIELDS
from hyeto.web.wording import FILTERS


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("hyeto.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(FILTERS, season_name=season_name)
    environment.globals.update(
        VERSION=__version__,
        METHODS=get_args(Method),
        MODEL_KINDS=list(KINDS),
        NOUNS={kind: resource.noun for kind, resource in RESOURCES.items()},
        OPEN=OPEN,
        RAIN_FORMATS=list(RAIN_FORMATS),
        READ_FIELDS=READ_FIELDS,
        SHAPES=OPTIONS,
        STATISTIC_NAMES=STATISTIC_NAMES,
        USES_MODEL=USES_MODEL,
        Notes=Notes,
        season_parameters=season_parameters,
    )
    return environment


def fill(*templates: str, **values: object) -> str:
    """The first of the templates that exists."""
    return _environment().select_template(templates).render(values)
