"""The registries of writers, for rain and for tables. A new format is one more entry here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from hyeto.formats.writers import dss, plain, swmm
from hyeto.formats.writers.rain import Rain, Unit
from hyeto.formats.writers.sheets import Sheet, write_csv, write_xlsx

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class RainFormat:
    """A file format for a series of rain."""

    suffix: str
    media_type: str
    writer: Callable[[Rain, Unit], Iterator[bytes]]
    check: Callable[[Rain], None] = lambda _: None
    """Refuses rain that the format cannot hold."""
    marks_missing: bool = True
    """False if the format cannot tell a missing step from a dry one."""
    joint_writer: Callable[[Sequence[Rain], Unit], Iterator[bytes]] | None = None
    """Writes many series into one file, if the format allows that."""

    def write(self, rain: Rain, unit: Unit) -> Iterator[bytes]:
        """Check the rain now, and return an iterator that writes the file piece by piece."""
        self.check(rain)
        return self.writer(rain, unit)

    def write_all(self, rains: Sequence[Rain], unit: Unit, stem: str) -> dict[str, Iterator[bytes]]:
        """Return the files by name: one for each series, or one for all if the format allows."""
        if self.joint_writer is None:
            return {f"{rain.name}.{self.suffix}": self.write(rain, unit) for rain in rains}
        for rain in rains:
            self.check(rain)
        return {f"{stem}.{self.suffix}": self.joint_writer(rains, unit)}


@dataclass(frozen=True)
class SheetFormat:
    """A file format for tables of results. Its name in `SHEET_FORMATS` is the file's suffix."""

    media_type: str
    write: Callable[[list[Sheet]], bytes]
    """Returns the whole file. A format that holds only one table writes the first sheet."""


RAIN_FORMATS: dict[str, RainFormat] = {
    "csv": RainFormat("csv", "text/csv", plain.write_csv),
    "parquet": RainFormat("parquet", "application/vnd.apache.parquet", plain.write_parquet),
    "swmm-dat": RainFormat("dat", "text/plain", swmm.write_dat, swmm.check_swmm, False),
    "swmm-inp": RainFormat("inp", "text/plain", swmm.write_inp, swmm.check_swmm, False),
    "dss": RainFormat(
        "dss",
        "application/octet-stream",
        lambda rain, unit: dss.write_dss([rain], unit),
        dss.check_dss,
        joint_writer=dss.write_dss,
    ),
}
SHEET_FORMATS: dict[str, SheetFormat] = {
    "csv": SheetFormat("text/csv", lambda sheets: write_csv(sheets[0])),
    "xlsx": SheetFormat(_XLSX, write_xlsx),
}

if TYPE_CHECKING:
    RainFormatName = str
    SheetFormatName = str
else:
    RainFormatName = Literal[*RAIN_FORMATS]
    SheetFormatName = Literal[*SHEET_FORMATS]
