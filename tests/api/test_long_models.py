"""A posted resampled model of over a megabyte."""

import json

import pytest

from hyeto.storage.json_text import parse_json
from tests.support.large_bodies import RESAMPLED, filled, storm_of


def test_equal_numbers_in_a_long_column_share_one_float():
    values = parse_json(json.dumps([0.1, -0.0, 0.0] * 2**17))
    assert repr(values[:3]) == "[0.1, -0.0, 0.0]"
    assert values[0] is values[3]


@pytest.mark.slow
def test_a_long_model_reads_back_whole_and_its_page_stays_short(stack, api):
    request = json.loads(filled(RESAMPLED, storm_of("0.1"), 2**21))
    model = api.compute("models", **request)
    assert model["result"]["parameters"]["seasons"] == request["parameters"]["seasons"]
    page = api.get(f"{stack.url}/models/{model['id']}").text
    assert "too long to show" in page
    assert len(page) < 2**17


@pytest.mark.slow
def test_an_unknown_field_of_a_storm_is_named(api):
    body = RESAMPLED.replace('"@"', '{"severity":1,"depth_mm":[1],"peak":1}')
    answer = api.post("models", json=json.loads(body))
    assert "There is no field 'parameters.seasons.0.storms.0.peak'" in answer.text
