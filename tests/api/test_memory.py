"""What keeps the API's process small. Its size is measured in benchmarks/limits.py."""

import json
import subprocess
import sys

import pytest
from pydantic import ValidationError

from hyeto.core.errors import Refusal
from hyeto.formats.pattern_sets.read import read_pattern_file
from hyeto.hydrology.generators.resampled import ResampledEventModel
from tests.support.large_bodies import RESAMPLED


def parameters(**storm):
    return json.loads(RESAMPLED.replace('"@"', json.dumps({"severity": 1} | storm)))["parameters"]


def stored_depths(given):
    return ResampledEventModel.model_validate(given).seasons[0].storms[0].depth_mm


@pytest.mark.slow
def test_the_api_does_not_import_what_only_jobs_use():
    code = "import sys, hyeto.api.app, hyeto_workers.pool; print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "hyeto.hydrology.windows" in modules
    assert not modules & {"numba", "scipy.stats", "matplotlib"}


def test_a_file_of_too_many_patterns_is_refused():
    rows = "".join(f"{number},60,60,Plains,rare,100\n" for number in range(20_001))
    with pytest.raises(Refusal, match="20,001 patterns"):
        read_pattern_file(f"EventID,Duration,TimeStep,Region,AEP,Increments\n{rows}".encode())


def test_a_storm_of_floats_is_checked_but_not_copied():
    given = parameters(depth_mm=[0.5, 1.5])
    assert stored_depths(given) is given["seasons"][0]["storms"][0]["depth_mm"]
    with pytest.raises(ValidationError, match="greater than or equal to 0"):
        stored_depths(parameters(depth_mm=[0.5, -1.5]))


def test_equal_whole_depths_share_one_float():
    depths_mm = stored_depths(parameters(depth_mm=[2, 2, "0.5"]))
    assert repr(depths_mm) == "[2.0, 2.0, 0.5]"
    assert depths_mm[0] is depths_mm[1]
