"""Every layout, in the order in which they are tried. A new one is a module and a line here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from hyeto.formats.readers.agencies import (
    bom,
    dwd,
    eccc,
    gsdr,
    hko,
    hobo,
    jma,
    knmi,
    midas,
    noaa_cdo,
    noaa_dsi3240,
    noaa_ghcn_daily,
    noaa_hpd,
    noaa_lcd,
    swmm,
)
from hyeto.formats.readers.files.text import Text
from hyeto.formats.readers.options import Format
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables import general
from hyeto.formats.readers.tables.table import Table

Source = TypeVar("Source", Text, Table)


@dataclass(frozen=True)
class Layout(Generic[Source]):
    name: Format
    recognises: Callable[[Source], bool]
    read: Callable[[Source, Report], Rows]


OF_TEXT: list[Layout[Text]] = [
    Layout("noaa_dsi3240", noaa_dsi3240.recognises, noaa_dsi3240.read),
    Layout("noaa_ghcn_daily", noaa_ghcn_daily.recognises, noaa_ghcn_daily.read),
    Layout("gsdr", gsdr.recognises, gsdr.read),
]
OF_TABLES: list[Layout[Table]] = [
    Layout("plain", general.is_plain, general.read_plain),
    Layout("noaa_cdo", noaa_cdo.recognises, noaa_cdo.read),
    Layout("noaa_hpd", noaa_hpd.recognises, noaa_hpd.read),
    Layout("noaa_lcd", noaa_lcd.recognises, noaa_lcd.read),
    Layout("noaa_ghcn_daily", noaa_ghcn_daily.recognises_table, noaa_ghcn_daily.read_table),
    Layout("dwd", dwd.recognises, dwd.read),
    Layout("knmi", knmi.recognises, knmi.read),
    Layout("midas", midas.recognises, midas.read),
    Layout("bom", bom.recognises, bom.read),
    Layout("jma", jma.recognises, jma.read),
    Layout("hko", hko.recognises, hko.read),
    Layout("eccc", eccc.recognises, eccc.read),
    Layout("hobo", hobo.recognises, hobo.read),
    Layout("swmm", swmm.recognises, swmm.read),
    Layout("table", lambda _: True, general.read_table),
]


def layout_of(
    source: Source, among: list[Layout[Source]], wanted: Format | None
) -> Layout[Source] | None:
    return next(
        (each for each in among if wanted in (None, each.name) and each.recognises(source)), None
    )
