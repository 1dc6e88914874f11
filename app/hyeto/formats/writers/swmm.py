"""EPA SWMM's rain file and [TIMESERIES]. A stamp is the start of its interval."""

from collections.abc import Iterator

import polars as pl

from hyeto.core.errors import Refusal
from hyeto.formats.writers.rain import DECIMALS, Rain, Unit


def check_swmm(rain: Rain) -> None:
    if rain.years[1] > 9999:
        cause = f"SWMM's calendar ends in 9999, and this rain runs to {rain.years[1]}."
        raise Refusal(cause, "Set last_year to 9999 or less.", field="last_year")


def _gauge_fields(rain: Rain) -> str:
    return "{} VOLUME {}:{:02d} 1.0".format(rain.name, *divmod(rain.step_minutes, 60))


def raingage_line(rain: Rain, unit: Unit) -> str:
    """Return the [RAINGAGES] line that tells SWMM the step and the unit of a rain file."""
    return f'{_gauge_fields(rain)} FILE "{rain.name}.dat" {rain.name} {unit.upper()}'


def _lines(rain: Rain, unit: Unit, stamp: pl.Expr) -> Iterator[bytes]:
    """Yield the lines of the wet steps, and of the first and last steps, which show the period."""
    done = 0
    for frame in rain.frames(unit):
        step = pl.int_range(done, done + frame.height)
        done += frame.height
        kept = frame.with_columns(step=step).filter(
            (pl.col("depth") > 0) | pl.col("step").is_in([0, rain.steps - 1])
        )
        columns = kept.select(pl.col("depth").fill_null(0), stamp=stamp, name=pl.lit(rain.name))
        yield (
            columns.select("name", "stamp", "depth")
            .write_csv(
                include_header=False, separator=" ", quote_style="never", float_precision=DECIMALS
            )
            .encode()
        )


def write_dat(rain: Rain, unit: Unit) -> Iterator[bytes]:
    # SWMM allows four leading comment lines, and no more.
    yield f";Put this line under [RAINGAGES]:\n;{raingage_line(rain, unit)}\n".encode()
    yield from _lines(rain, unit, pl.col("time").dt.to_string("%Y %m %d %H %M"))


def write_inp(rain: Rain, unit: Unit) -> Iterator[bytes]:
    flows = "CMS, LPS or MLD" if unit == "mm" else "CFS, GPM or MGD"
    yield (
        f"[RAINGAGES]\n{_gauge_fields(rain)} TIMESERIES {rain.name}\n\n[TIMESERIES]\n"
        f";Depths are in {unit}, so the project's FLOW_UNITS must be {flows}.\n"
    ).encode()
    minutes = pl.col("step") * rain.step_minutes
    elapsed = pl.format("{}:{}", minutes // 60, (minutes % 60).cast(pl.String).str.zfill(2))
    dated = pl.col("time").dt.to_string("%m/%d/%Y %H:%M")
    yield from _lines(rain, unit, dated if rain.dated else elapsed)
