"""What a change of the OpenAPI schema would break for a program written against the old one."""

_PROSE = ("description", "summary", "title", "examples")
_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
_EACH_MONTH_ONCE = "Each of the twelve months had to be in exactly one season."
_EACH_GAUGE = "There had to be one for each gauge, and the gauges had this bound."
_EACH_MARGINAL = "There had to be one for each marginal, and the marginals had this bound."
_EACH_CLASS = "There had to be one for each class, and 20 edges make 21 classes."
_HARMLESS_BOUNDS = {
    (".seasons", 12): _EACH_MONTH_ONCE,
    (".seasons[]", 12): _EACH_MONTH_ONCE,
    (".seasons[].months", 12): _EACH_MONTH_ONCE,
    (".record_versions", 200): _EACH_GAUGE,
    (".pool_record_versions", 100): _EACH_GAUGE,
    (".areal.weights", 200): _EACH_GAUGE,
    (".generator.normal_correlations", 47): _EACH_MARGINAL,
    (".generator.normal_correlations[]", 47): _EACH_MARGINAL,
    (".pattern_odds.counts", 12): "There had to be one for each season.",
    (".pattern_odds.counts[]", 21): _EACH_CLASS,
    (".pattern_odds.counts[][]", 21): _EACH_CLASS,
    (".pattern_odds.counts[][][]", 12): "There had to be one for each of 12 patterns at most.",
    ("ddf-tables.application/json.depth_mm", 50): "It had to have a row for each duration.",
    ("ddf-tables.application/json.depth_mm[]", 30): "A row had to have a depth for each period.",
    (".options.bounds", 20): "Each key had to name a parameter, and no model has so many.",
    (".options.statistics", 1_600_000): 'At 11 bytes for `"skewness",`, more are over 16 MB.',
    (".seasons[].storms", 600_000): "At 30 bytes for the shortest storm, more are over 16 MB.",
}
"""Bounds on collections that had none, by the end of their path, and why nothing larger worked."""


def without_prose(node, names=False):
    """`names` says that the keys are those of fields, which may well be called "description"."""
    if isinstance(node, list):
        return [without_prose(each) for each in node]
    if not isinstance(node, dict):
        return node
    return {
        key: without_prose(value, names=key == "properties" and not names)
        for key, value in node.items()
        if names or key not in _PROSE
    }


def breaks(old, new):
    def variants(schema, document):
        if "$ref" in schema:
            schema = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
        if "anyOf" in schema:
            return [each for option in schema["anyOf"] for each in variants(option, document)]
        return [schema]

    def compare(before, after, where, sent):
        """A request must still be accepted, and an answer must still have what it had."""
        were, are = variants(before, old), variants(after, new)
        found = []
        for was in were:
            found += min((list(compare_one(was, now, where, sent)) for now in are), key=len)
        if not sent and {each.get("type") for each in are} - {each.get("type") for each in were}:
            found.append(f"{where}: may now be of another type")
        if sent and not _keeps_default(before.get("default"), after.get("default")):
            found.append(f"{where}: has another default")
        return found

    def compare_one(was, now, where, sent):
        if was.get("type") != now.get("type"):
            yield f"{where}: changed its type"
            return
        values, allowed = (
            s.get("enum", [s["const"]] if "const" in s else None) for s in (was, now)
        )
        if allowed is not None and (sent if values is None else set(values) - set(allowed)):
            yield f"{where}: lost a value"
        if sent and (
            any(now[key] > was.get(key, -1e999) for key in _LOWER if key in now)
            or any(_is_lowered(key, was, now, where) for key in _UPPER if key in now)
            or now.get("pattern") not in (None, was.get("pattern"))
        ):
            yield f"{where}: has narrower limits"
        required = set(was.get("required", [])), set(now.get("required", []))
        for name in required[1] - required[0] if sent else required[0] - required[1]:
            yield f"{where}.{name}: is {'now' if sent else 'no longer'} required"
        for name, field in was.get("properties", {}).items():
            if name not in now.get("properties", {}):
                yield f"{where}.{name}: is gone"
            else:
                yield from compare(field, now["properties"][name], f"{where}.{name}", sent)
        for key in ("items", "additionalProperties"):
            if isinstance(was.get(key), dict):
                yield from compare(was[key], now.get(key) or {}, f"{where}[]", sent)

    def parts(operation):
        """Parameters, bodies and answers, as the fields of what is sent and what is received."""
        sent = {f"{p['in']} {p['name']}": p["schema"] for p in operation.get("parameters", [])}
        needed = [
            f"{p['in']} {p['name']}" for p in operation.get("parameters", []) if p["required"]
        ]
        body = operation.get("requestBody", {}).get("content", {})
        sent |= {media: each["schema"] for media, each in body.items()}
        received = {
            f"{status} {media}": each.get("schema", {})
            for status, answer in operation["responses"].items()
            for media, each in answer.get("content", {"": {}}).items()
        }
        return {"properties": sent, "required": needed}, {"properties": received}

    found = []
    for path, methods in old["paths"].items():
        for method, operation in methods.items():
            where, successor = f"{method.upper()} {path}", new["paths"].get(path, {}).get(method)
            if successor is None:
                found.append(f"{where}: is gone")
                continue
            for was, now, sent in zip(
                parts(operation), parts(successor), (True, False), strict=True
            ):
                found += compare(was, now, where, sent)
    return found


def _is_lowered(key, was, now, where):
    if key in was or key not in ("maxItems", "maxProperties"):
        return now[key] < was.get(key, 1e999)
    return not any(where.endswith(end) and now[key] >= bound for end, bound in _HARMLESS_BOUNDS)


def _keeps_default(before, after):
    """An object that is a default may gain fields, but must keep the values that it had."""
    if isinstance(before, dict) and isinstance(after, dict):
        return all(name in after and value == after[name] for name, value in before.items())
    return before is None or before == after
