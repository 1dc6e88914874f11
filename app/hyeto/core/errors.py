"""Errors as RFC 9457 problem documents that name the field, the cause and the remedy."""

from http import HTTPStatus

from pydantic import BaseModel, ConfigDict


class Refusal(Exception):
    """The input cannot give a sound answer. It is not a ValueError, so pydantic lets it through."""

    def __init__(self, cause: str, remedy: str, *, field: str | None = None) -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause = cause
        self.remedy = remedy
        self.field = field


class Fault(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    field: str | None
    """The field of the request that is at fault, if there is one."""
    cause: str
    """What is wrong."""
    remedy: str
    """What you can do about it."""


class Problem(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    type: str = "about:blank"
    """The problem's type, as RFC 9457 defines it."""
    title: str
    """The name of the HTTP status."""
    status: int
    """The HTTP status."""
    detail: str
    """The causes and their remedies, as one text."""
    errors: list[Fault]
    """Each fault, with its field, its cause and its remedy."""

    @classmethod
    def of(cls, status: int, faults: list[Fault]) -> "Problem":
        detail = " ".join(
            f"{fault.field}: {fault.cause} {fault.remedy}"
            if fault.field and len(faults) > 1
            else f"{fault.cause} {fault.remedy}"
            for fault in faults
        )
        return cls(title=HTTPStatus(status).phrase, status=status, detail=detail, errors=faults)

    @classmethod
    def saying(cls, status: int, cause: str, remedy: str, field: str | None = None) -> "Problem":
        return cls.of(status, [Fault(field=field, cause=cause, remedy=remedy)])

    @classmethod
    def from_refusal(cls, refusal: Refusal) -> "Problem":
        status = refusal.status if isinstance(refusal, ServiceRefusal) else 422
        return cls.saying(status, refusal.cause, refusal.remedy, refusal.field)


class ServiceRefusal(Refusal):
    """A refusal with a status other than 422."""

    status: int


class NotFound(ServiceRefusal):
    status = 404


class Conflict(ServiceRefusal):
    status = 409


class TooLarge(ServiceRefusal):
    status = 413


class Busy(ServiceRefusal):
    status = 429


class Unavailable(ServiceRefusal):
    status = 503


class DiskFull(ServiceRefusal):
    status = 507
