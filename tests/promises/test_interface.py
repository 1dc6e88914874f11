"""A program written against a release keeps working."""

import json
import re
from copy import deepcopy
from pkgutil import resolve_name

import pytest

from tests.promises.compatibility import breaks
from tests.promises.snapshot import HERE, current_commands, current_openapi

RELEASED = json.loads((HERE / "openapi.json").read_text())


def test_the_api_breaks_nothing_and_its_snapshot_is_current():
    current = current_openapi()
    assert breaks(RELEASED, current) == []
    assert breaks(current, RELEASED) == [], "the API has grown: run `make snapshot`"


def test_every_command_flag_and_setting_is_still_there():
    assert (HERE / "commands.txt").read_text().splitlines() == current_commands()


@pytest.mark.parametrize(
    ("name", "change", "finding"),
    [
        ("SimulationResult", lambda s: s["properties"].pop("years"), "years: is gone"),
        ("SimulationRequest", lambda s: s["required"].append("seed"), "seed: is now required"),
        ("SimulationRequest", lambda s: s["properties"]["years"].update(maximum=10), "narrower"),
        (
            "SimulationRequest",
            lambda s: s["properties"]["year_start_month"].update(default=2),
            "default",
        ),
        ("StudyRequest", lambda s: s["properties"]["method"]["enum"].pop(), "lost a value"),
        (
            "Hyetograph",
            lambda s: s["properties"]["depth_mm"]["items"].update(type="string"),
            "type",
        ),
        ("EventSeason", lambda s: s["properties"].pop("months"), "months: is gone"),
    ],
)
def test_the_check_finds_a_breaking_change(name, change, finding):
    changed = deepcopy(RELEASED)
    change(changed["components"]["schemas"][name])
    assert any(finding in each for each in breaks(RELEASED, changed))


def test_the_check_finds_a_lost_route_and_allows_additions():
    smaller = deepcopy(RELEASED)
    del smaller["paths"]["/v1/jobs"]
    del smaller["components"]["schemas"]["SimulationRequest"]["properties"]["seed"]
    assert "GET /v1/jobs: is gone" in breaks(RELEASED, smaller)
    assert breaks(smaller, RELEASED) == []


@pytest.mark.parametrize(
    "name",
    [
        "hyeto:__version__",
        "hyeto.main:create_app",
        "hyeto.settings:Settings",
        "hyeto.workers.running:run_job",
        "hyeto.db.tables:Base",
        "hyeto.resources.common.resource:Resource",
        "hyeto.hydrology.generators.interface:Model",
        "hyeto.hydrology.generators.registry:KINDS",
        "hyeto.formats.readers.options:Format",
        "hyeto.formats.readers.rows:Rows",
    ],
)
def test_the_python_names_in_a_released_manual_still_import(name):
    assert resolve_name(name)


def test_schemas_have_plain_names():
    names = current_openapi()["components"]["schemas"]
    assert [name for name in names if not re.fullmatch("([A-Z][a-z]+)+", name)] == []
    assert {"StudyJob", "StudyJobPage", "GaugePage"} <= names.keys()
