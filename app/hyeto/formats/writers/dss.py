"""HEC-DSS 7. A stamp is the end of its interval."""

import json
import subprocess
import sys
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from hyeto.core.errors import Refusal
from hyeto.formats.writers.rain import MM_PER_UNIT, Rain, Unit, in_pieces

_INTERVALS = {
    **{minutes: f"{minutes}Minute" for minutes in (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30)},
    **{60 * hours: f"{hours}Hour" for hours in (1, 2, 3, 4, 6, 8, 12)},
    1440: "1Day",
}
_YEARS = range(1001, 9999)


@cache
def _library_loads() -> bool:
    """The package installs anywhere, so only a trial shows that its library suits this machine."""
    trial = "from hecdss import HecDss; HecDss.set_global_debug_level(0)"
    return subprocess.run([sys.executable, "-c", trial], capture_output=True).returncode == 0


def check_dss(rain: Rain) -> None:
    if not _library_loads():
        raise Refusal(
            "This service cannot write DSS: HEC's library, hecdss, is missing or does not load.",
            "Use another format, or run Hyeto on x86-64 Linux or Windows, where it has a build.",
            field="format",
        )
    if rain.step_minutes not in _INTERVALS:
        cause = f"DSS has no interval of {rain.step_minutes} minutes."
        raise Refusal(cause, f"Use one of {', '.join(map(str, _INTERVALS))}.", field="format")
    if not all(year in _YEARS for year in rain.years):
        cause = "DSS takes the years 1001 to 9998, and this rain runs from {} to {}."
        raise Refusal(cause.format(*rain.years), "Set first_year and last_year.", field="last_year")


def write_dss(rains: Sequence[Rain], unit: Unit) -> Iterator[bytes]:
    """Write one DSS file with a record for each series.

    HEC's library aborts its process on a fault and is not thread-safe, so it runs in a child
    process.
    """
    with TemporaryDirectory() as folder:
        path = Path(folder) / "rain.dss"
        command = [sys.executable, "-m", "hyeto.formats.writers.dss_process", str(path)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as child:
            assert child.stdin
            for rain in rains:
                end = rain.start_minute + rain.step_minutes
                for piece in rain.pieces:
                    header = {
                        "path": f"/HYETO/{rain.name}/PRECIP-INC//{_INTERVALS[rain.step_minutes]}//",
                        "first_end_minute": end,
                        "unit": unit.upper(),
                        "count": piece.size,
                    }
                    child.stdin.write(json.dumps(header).encode() + b"\n")
                    child.stdin.write((piece / MM_PER_UNIT[unit]).tobytes())
                    end += piece.size * rain.step_minutes
        if child.returncode:
            raise RuntimeError(f"HEC's DSS library ended with code {child.returncode}.")
        with path.open("rb") as file:
            yield from in_pieces(file)
