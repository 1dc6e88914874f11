"""Gauges and jobs, as the client gives them. `document` always holds the API's whole answer."""

import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

from hyeto.client.connection import Connection, FilePath
from hyeto.client.errors import Fault, HyetoError, JobFailed, Json, StillRunning

if TYPE_CHECKING:
    import pandas

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]

_POLL_SECONDS = 25
"""One request waits no longer than this, which is within the patience of common proxies."""
_FORMATS = {".dat": "swmm-dat", ".inp": "swmm-inp", ".zip": "csv", "": "csv"}
"""The export formats that are not named as their files end."""


@dataclass(frozen=True)
class ResultWarning:
    """A reason to doubt a number. Its code is stable, and its message ends with the remedy."""

    code: str
    severity: Literal["serious", "check", "note"]
    message: str
    remedy: str


@dataclass(repr=False)
class _Stored:
    _connection: Connection
    path: str
    """Its address, after /v1/."""
    document: Json

    @property
    def id(self) -> str:
        return str(self.document["id"])

    def save(self, path: FilePath, **options: object) -> Path:
        """Export it to a file, or into a folder. The format follows from the file's suffix."""
        suffix = "" if Path(path).is_dir() else Path(path).suffix.lower()
        query = {"format": _FORMATS.get(suffix, suffix[1:])} | options
        return self._connection.download(f"{self.path}/export", path, query)

    def save_plot(self, path: FilePath, **options: object) -> Path:
        """Save a plot as an .svg or .png file."""
        query = {"format": Path(path).suffix.lower()[1:]} | options
        return self._connection.download(f"{self.path}/plot", path, query)

    def delete(self) -> None:
        self._connection.send("DELETE", self.path)


@dataclass(repr=False)
class Gauge(_Stored):
    """A rain gauge, with the latest version of its record."""

    imported: "Job | None" = field(default=None)
    """The import that `Client.upload` made, which says how the file was read."""

    @property
    def name(self) -> str:
        return str(self.document["name"])

    @property
    def record(self) -> Json | None:
        """The record's step, span and total, or None if nothing has been imported."""
        record: Json | None = self.document["record"]
        return record

    def __repr__(self) -> str:
        return f"<Gauge {self.name!r} {self.id}>"


class Job(_Stored):
    """Any computed resource, whether it has ended or not."""

    @property
    def status(self) -> Status:
        status: Status = self.document["status"]
        return status

    @property
    def progress(self) -> float:
        """The share that is done, from 0 to 1."""
        return float(self.document["progress"])

    @property
    def request(self) -> Json:
        """The request, with every default filled in."""
        return dict(self._whole()["request"])

    @property
    def result(self) -> Json:
        """The result. If the job has not ended, this waits for it."""
        return dict(self.wait()._whole()["result"])

    @property
    def warnings(self) -> list[ResultWarning]:
        return [
            ResultWarning(each["code"], each["severity"], each["message"], each["remedy"])
            for each in self.document["warnings"]
        ]

    @property
    def has_ended(self) -> bool:
        return self.status not in ("queued", "running")

    def refresh(self, wait_seconds: float = 0) -> Self:
        """Read the job again: at once, or when it ends if that is within `wait_seconds`."""
        self.document = self._connection.json("GET", self.path, wait_seconds=wait_seconds)
        return self

    def wait(self, timeout_seconds: float = float("inf")) -> Self:
        """Return when the job has succeeded, or raise `JobFailed` or `StillRunning`."""
        deadline = time.monotonic() + timeout_seconds
        while not self.has_ended:
            left = max(deadline - time.monotonic(), 0)
            if not self.refresh(min(left, _POLL_SECONDS)).has_ended and not left:
                raise StillRunning(f"{self.path} is still {self.status}.", "Wait for it again.")
        if self.status == "cancelled":
            raise JobFailed(409, [Fault(None, f"{self.path} was cancelled.", "Submit it again.")])
        if self.status == "failed":
            raise JobFailed.of(self.document["error"])
        return self

    def cancel(self) -> Self:
        """Stop the job. If it has already ended, it stays as it is."""
        self.document = self._connection.json("POST", f"{self.path}/cancel")
        return self

    def _whole(self) -> Json:
        """A summary in a list has no request or result, so they are read when they are needed."""
        return self.document if "request" in self.document else self.refresh().document

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.path} {self.status}>"


class DdfTable(Job):
    """Design depths by duration and return period."""

    def to_pandas(
        self,
        values: Literal["depth_mm", "lower_mm", "upper_mm", "intensity_mm_per_hour"] = "depth_mm",
    ) -> "pandas.DataFrame":
        """A row for each duration in minutes, and a column for each return period in years."""
        library, table = _pandas(), self.result
        if table[values] is None:
            raise HyetoError(f"This table has no interval, so it has no {values}.", "Use depth_mm.")
        rows = library.Index(table["durations_minutes"], name="duration_minutes")
        columns = library.Index(table["return_periods_years"], name="return_period_years")
        frame: pandas.DataFrame = library.DataFrame(table[values], rows, columns)
        return frame

    def depth_mm(self, duration_minutes: int, return_period_years: float) -> float:
        """The depth at any duration and return period within the table."""
        cell = {"duration_minutes": duration_minutes, "return_period_years": return_period_years}
        return float(self._connection.json("GET", f"{self.path}/depth", query=cell)["depth_mm"])


class DesignStorms(Job):
    """One design storm, or several."""

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each step of each storm. `start_minutes` counts from the storm's start."""
        result = self.result
        rows = [
            {"member": member}
            | {name: storm[name] for name in ("name", "duration_minutes", "return_period_years")}
            | {"start_minutes": step * result["step_minutes"], "depth_mm": depth_mm}
            for member, storm in enumerate(result["hyetographs"])
            for step, depth_mm in enumerate(storm["depth_mm"])
        ]
        frame: pandas.DataFrame = _pandas().DataFrame(rows)
        return frame


class Study(Job):
    """The whole chain from a record to design storms."""

    @property
    def table(self) -> DdfTable:
        path = f"ddf-tables/{self.result['ddf_table_id']}"
        return DdfTable(self._connection, path, {}).refresh()

    @property
    def storms(self) -> list[DesignStorms]:
        """One storm for each of the study's durations and return periods."""
        paths = [f"design-storms/{storm_id}" for storm_id in self.result["design_storm_ids"]]
        return [DesignStorms(self._connection, path, {}).refresh() for path in paths]

    def save(self, path: FilePath, **options: object) -> Path:
        """Save the study's report."""
        return self._connection.download(f"{self.path}/report", path, options)


_CLASSES = {"ddf-tables": DdfTable, "design-storms": DesignStorms, "studies": Study}


def job_of(connection: Connection, collection: str, document: Json) -> Job:
    """Wrap a job that was read from or posted to a collection, such as "gauges/ID/imports"."""
    kind = document["kind"]
    is_nested = kind == "imports" and collection.endswith("/imports")
    owner = collection if is_nested else kind
    return _CLASSES.get(kind, Job)(connection, f"{owner}/{document['id']}", document)


def _pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise HyetoError("pandas is not installed.", "Install it, or use `result`.") from None
    return pandas
