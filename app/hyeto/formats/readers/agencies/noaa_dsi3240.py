"""NOAA's DSI-3240 hourly archive: a line a day, packed or spaced. Hour 25 is the day's total."""

import re

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.formats.readers.agencies.noaa_hourly import fill_unlisted
from hyeto.formats.readers.files.text import Text
from hyeto.formats.readers.reading import Report, refuse_line
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import chosen_station
from hyeto.formats.readers.tables.dates import day_number

_PACKED = re.compile(r"HPD(\d{6})\d\dHPCPH[IT](\d{4})(\d\d)00(\d\d)\d{3}")
_SPACED = re.compile(r"(\d{6})[ ,].{0,40}?HPCP[ ,]H[IT][ ,](\d{4})[ ,](\d\d)[ ,](\d\d)[ ,]")
_PACKED_HOUR = re.compile(r"([0-2]\d)00[ 0](\d{5})(\D?)(\D?)")
_SPACED_HOUR = re.compile(r"([0-2]\d)00[ ,]+0?(\d{5})(?:[ ,](\D)(?:[ ,](\D))?)?[ ,]*")
_UNKNOWN = 99_999


def recognises(text: Text) -> bool:
    return any(_PACKED.match(line) or _SPACED.match(line) for line in text.head[:5])


def read(text: Text, report: Report) -> Rows:
    stations: dict[str, list[tuple[int, int, int, str, str]]] = {}
    for number, line in text.lines():
        if line.startswith(("COOPID", "------")):
            continue
        found = _PACKED.match(line) or _SPACED.match(line)
        day = found and day_number(*map(int, found.groups()[1:]))
        if not found or day is None:
            refuse_line(number, "this is not a day of DSI-3240 data", "Download the file again.")
        pattern, position = _PACKED_HOUR if found.re is _PACKED else _SPACED_HOUR, found.end()
        while line[position:].strip():
            if not (hour := pattern.match(line, position)) or not 1 <= int(hour[1]) <= 25:
                cause = f"{line[position : position + 12]!r} is not an hour and its depth"
                refuse_line(number, cause, "Download the file again.")
            position = hour.end()
            if hour[1] != "25":
                second = 86_400 * day + 3600 * int(hour[1])
                entry = second, int(hour[2]), number, hour[3] or "", hour[4] or ""
                stations.setdefault(found[1], []).append(entry)
    if not stations:
        raise Refusal("The file has no hours.", "Download it again.")
    seconds, depths, lines, flags, qualities = zip(
        *stations[chosen_station(list(stations), report)], strict=True
    )
    values = np.where(np.array(depths) == _UNKNOWN, np.nan, depths)
    rows = Rows(np.array(seconds), values, np.array(lines), unit="0.01in")
    rows.doubt(np.isin(qualities, ["Q", "q"]), "as doubtful", report)
    return fill_unlisted(rows, list(flags), 60, report)
