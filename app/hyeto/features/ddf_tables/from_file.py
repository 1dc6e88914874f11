"""Turning a table's file into the request that would post it."""

import re

from pydantic import ValidationError

from hyeto.core.errors import Refusal
from hyeto.features.ddf_tables.posted import posted_depths
from hyeto.features.ddf_tables.posted_fields import TableFile, TableFileQuery
from hyeto.features.ddf_tables.schemas import DdfRequest
from hyeto.formats.depth_tables.read import read_table
from hyeto.hydrology.quality.posted_tables import implausibility
from hyeto.jobs.keeping import reading_product


def request_from_file(content: bytes, query: TableFileQuery) -> DdfRequest:
    """Read the file. One that is not understood is refused here, before anything is stored."""
    if query.record_version and not query.gauge_id:
        raise Refusal("record_version needs a gauge.", "Give gauge_id.", field="record_version")
    table = read_table(content, query)
    source = ", ".join(filter(None, [table.source, query.filename]))
    raises = query.raise_falling_depths
    fields = {
        "durations_minutes": table.durations_minutes,
        "return_periods_years": table.periods_years,
        "frequency": table.frequency,
        "depth_mm" if table.unit == "mm" else "values": table.values.tolist(),
        "unit": table.unit,
        "raise_falling_depths": table.layout == "eccc_idf" if raises is None else raises,
        "source": query.source or re.sub(r"[\x00-\x1f]", "", source)[:200] or None,
        "gauge_id": query.gauge_id,
        "record_version": query.record_version,
    }
    if table.lower is not None and table.upper is not None:
        bounds = {"lower": table.lower.tolist(), "upper": table.upper.tolist()}
        fields |= bounds | {"confidence": table.confidence}
    try:
        file = TableFile(layout=table.layout, assumed=table.assumed, notes=table.notes)
        request = DdfRequest.model_validate(fields | {"file": file})
    except ValidationError as error:
        fault = error.errors()[0]
        raise Refusal(
            f"The file's {next(iter(fault['loc']), 'table')} cannot be stored: {fault['msg']}.",
            "Check the file's labels and numbers, and delete those that are out of range.",
        ) from None
    depths, _ = posted_depths(request)
    if "unit" in table.assumed and (finding := implausibility(depths)):
        raise Refusal(
            f"The file states no unit. In {table.unit}, its depths would be {finding}",
            "Set unit, for example to in or in/h.",
            field="unit",
        )
    return request


TABLE_READING = reading_product(
    "table reading",
    TableFileQuery,
    lambda content, query: request_from_file(content, query).model_dump_json(exclude_unset=True),
)
