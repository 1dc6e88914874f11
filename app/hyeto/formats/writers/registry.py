"""Every format that rain can be written in."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from hyeto.formats.writers import dss, plain, swmm
from hyeto.formats.writers.rain import Rain, Unit

RainFormatName = Literal["csv", "swmm-dat", "swmm-inp", "dss", "parquet"]

_BINARY = "application/octet-stream"


@dataclass(frozen=True)
class RainFormat:
    suffix: str
    media_type: str
    writer: Callable[[Rain, Unit], Iterator[bytes]]
    check: Callable[[Rain], None] = lambda _: None
    marks_missing: bool = True
    joint_writer: Callable[[Sequence[Rain], Unit], Iterator[bytes]] | None = None
    """For a format that holds many series in one file."""

    def write(self, rain: Rain, unit: Unit) -> Iterator[bytes]:
        """Refuses at once, and writes when it is iterated."""
        self.check(rain)
        return self.writer(rain, unit)

    def write_all(self, rains: Sequence[Rain], unit: Unit, stem: str) -> dict[str, Iterator[bytes]]:
        """Files by their names: one for each series, or one for all."""
        if self.joint_writer is None:
            return {f"{rain.name}.{self.suffix}": self.write(rain, unit) for rain in rains}
        for rain in rains:
            self.check(rain)
        return {f"{stem}.{self.suffix}": self.joint_writer(rains, unit)}


RAIN_FORMATS: dict[RainFormatName, RainFormat] = {
    "csv": RainFormat("csv", "text/csv", plain.write_csv),
    "parquet": RainFormat("parquet", "application/vnd.apache.parquet", plain.write_parquet),
    "swmm-dat": RainFormat("dat", "text/plain", swmm.write_dat, swmm.check_swmm, False),
    "swmm-inp": RainFormat("inp", "text/plain", swmm.write_inp, swmm.check_swmm, False),
    "dss": RainFormat(
        "dss",
        _BINARY,
        lambda rain, unit: dss.write_dss([rain], unit),
        dss.check_dss,
        joint_writer=dss.write_dss,
    ),
}
