"""A case: one request, one option to change in it, and what that must do to the result."""

import re
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass

import numpy as np
import pytest


@dataclass(frozen=True)
class Case:
    collection: str
    base: dict
    option: str
    """The option's path in the request, such as `catchment.planes[0].length_m`."""
    value: object
    measure: str | Callable
    """The path of what must change in the result, where `*` takes all of a list. It is never an id
    or a copy of the option. A function is given the API and the job instead."""
    expect: Callable | None = None
    """A further check of the measure before and after the change."""
    slow: bool = False

    @property
    def field(self):
        """The option's name in the request's type. A model's options are named by its kind."""
        path = re.sub(r"\[.*?\]", "", self.option)
        path = re.sub(r"^options\.", f"{self.base.get('kind')}.", path)
        return f"{self.collection}.{path}"

    @property
    def changed(self):
        request = place = deepcopy(self.base)
        *parents, last = _keys(self.option)
        for key in parents:
            place = place[key] if isinstance(place, list) else place.setdefault(key, {})
        place[last] = self.value
        return request


def cases(collection, base, *rows, slow=False):
    """Cases that share a base request. A row is an option, its value, a measure and any check."""
    return [Case(collection, base, *row, slow=slow) for row in rows]


def nested_cases(collection, base, rows, options="", results="", slow=False):
    """Cases for an object of options that several requests hold, each at its own path.

    A row starts with the other options of that object that its base request needs.
    """
    found = []
    for others, option, value, measure, *expect in rows:
        request = base
        for name, other in others.items():
            request = Case(collection, request, options + name, other, "").changed
        row = options + option, value, results + measure, *expect
        found += cases(collection, request, row, slow=slow)
    return found


def pick(value, path):
    """The part of a result at a path such as `patterns[*].count`."""
    return _pick(value, _keys(path))


def _pick(value, keys):
    if not keys:
        return value
    if keys[0] == "*":
        return [_pick(item, keys[1:]) for item in value]
    return _pick(len(value) if keys[0] == "length" else value[keys[0]], keys[1:])


def _keys(path):
    return [
        int(key) if key.lstrip("-").isdigit() else key for key in re.findall(r"[^.\[\]]+", path)
    ]


def rises(before, after):
    assert np.all(np.greater(after, before)), (before, after)


def falls(before, after):
    assert np.all(np.less(after, before)), (before, after)


def times(factor, rel=1e-6):
    def check(before, after):
        np.testing.assert_allclose(after, np.multiply(before, factor), rtol=rel)

    return check


def becomes(value, rel=1e-6):
    def check(_, after):
        assert after == (value if isinstance(value, str) else pytest.approx(value, rel=rel)), after

    return check
