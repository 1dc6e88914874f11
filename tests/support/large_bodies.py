"""The bodies that cost the most to read, for tests and benchmarks. Each is made to a given size."""

import json

_SEASON = {
    "months": list(range(1, 13)),
    "storms_per_year": 1,
    "severity_threshold": 1,
    "severity_scale": 1,
    "severity_shape": 0,
    "storms": ["@"],
}
_MODEL = {"step_minutes": 1, "dry_gap_minutes": 60, "seasons": [_SEASON]}
RESAMPLED = json.dumps({"kind": "resampled_event", "parameters": _MODEL})
SHORTEST_STORM = '{"severity":1,"depth_mm":[1]}'


def filled(request, item, size):
    """The request, with as many items as fit in place of "@". A "#" in an item counts upwards."""
    before, after = request.split('"@"')
    room = size - len(before.encode()) - len(after) + 1
    count = room // (len(item.replace("#", "000000").encode()) + 1)
    numbered = (item.replace("#", f"{number:06x}") for number in range(count))
    return (before + ",".join(numbered if "#" in item else [item] * count) + after).encode()


def storm_of(value):
    return f'{{"severity":1,"depth_mm":[{",".join([value] * 10_080)}]}}'


_TABLE = "ddf-tables", '{"depth_mm":[["@"]]}'
_STATISTICS = "models", '{"kind":"neyman_scott","gauge_id":"g","options":{"statistics":["@"]}}'
_FIELDS = "{" + ",".join(f'"{number:02}#":0' for number in range(100)) + "}"
_PLANES = "runoff", '{"catchment":{"planes":["@"]}}'

REFUSED = {
    "nulls in a table": (*_TABLE, "null"),
    "nulls in a list that may be long": (*_STATISTICS, "null"),
    "nulls in nested lists": ("models", RESAMPLED, storm_of("null")),
    "negative depths": ("models", RESAMPLED, storm_of("-9")),
    "nulls in a union": ("design-storms", '{"mass_curve":["@"]}', "[null,null]"),
    "unknown fields": ("gauges", '{"@"}', '"#":0'),
    "unknown fields in many objects": (*_PLANES, _FIELDS),
    "empty objects": ("models", RESAMPLED, "{}"),
    "nested lists": (*_TABLE, "[" * 500 + "]" * 500),
    "short numbers": (*_TABLE, "-9"),
    "long numbers": (*_TABLE, "9" * 4300),
    "short strings": (*_TABLE, '"ā"'),
    "long strings": (*_TABLE, f'"🌧{"a" * 60_000}"'),
    "one field's name": ("gauges", '{"🌧"@"":0}', "a" * 1000),
    "statistics as depths": (*_TABLE, '"skewness"'),
}
"""The collection, the request, and the item that fills it."""


def refused_body(name, size):
    collection, request, item = REFUSED[name]
    return collection, filled(request, item, size)
