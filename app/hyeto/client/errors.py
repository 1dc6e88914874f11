"""What the client raises. Each message gives the cause and the remedy."""

from dataclasses import dataclass
from typing import Any, Self

Json = dict[str, Any]


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a request."""

    field: str | None
    cause: str
    remedy: str


class HyetoError(Exception):
    """The base of every error of the client."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}"


class Unreachable(HyetoError):
    """The service did not answer, even after several tries."""


class StillRunning(HyetoError):
    """The wait ended before the job did. The job goes on, and can be waited for again."""


class ApiError(HyetoError):
    """The service refused a request. Its own `cause` and `remedy` are those of its first fault."""

    def __init__(self, status: int, faults: list[Fault]) -> None:
        super().__init__(faults[0].cause, faults[0].remedy)
        self.status, self.faults = status, faults
        self.args = status, faults  # An exception is pickled as its arguments.

    @classmethod
    def of(cls, problem: Json) -> Self:
        """Make the error that a problem document (RFC 9457) describes."""
        faults = [Fault(each["field"], each["cause"], each["remedy"]) for each in problem["errors"]]
        return cls(problem["status"], faults)

    def __str__(self) -> str:
        return " ".join(f"{fault.cause} {fault.remedy}" for fault in self.faults)


class JobFailed(ApiError):
    """The service accepted a job, but the job failed or was cancelled."""


class SeriousWarning(UserWarning):
    """A result has a serious warning, so do not use it before you have looked into that."""
