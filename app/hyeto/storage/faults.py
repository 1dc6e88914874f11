"""What an error of the database means to the person who meets it."""

import errno

from sqlalchemy.exc import TimeoutError

from hyeto.core.errors import Conflict, DiskFull, ServiceRefusal, Unavailable

_POSTGRES_FULL = "53100"
# Each set holds SQLite's names and Postgres's SQLSTATE codes.
_FULL = {"SQLITE_FULL", "SQLITE_IOERR_SHMSIZE", _POSTGRES_FULL}
_DEADLOCKED = {"40001", "40P01"}
_WAITED_TOO_LONG = {"SQLITE_BUSY", "SQLITE_BUSY_TIMEOUT", "SQLITE_LOCKED", "55P03", "57014"}


def code_of(error: BaseException) -> str | None:
    driver_error = getattr(error, "orig", error)
    return getattr(driver_error, "sqlite_errorname", getattr(driver_error, "sqlstate", None))


def is_disk_full(error: BaseException | None) -> bool:
    """Cleaning up may fail in its turn, so the errors that led to this one count too."""
    if error is None:
        return False
    is_full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
    return is_full or code_of(error) in _FULL or is_disk_full(error.__context__)


def explain(error: Exception) -> ServiceRefusal:
    """Name the cause and the remedy of one of the `OUTAGES`."""
    if is_disk_full(error):
        remedy = "Make room on it, or delete results or gauges that you do not need, and try again."
        if code_of(error) == _POSTGRES_FULL:
            remedy += " Postgres reuses deleted room after a VACUUM, which needs a little itself."
        return DiskFull("The database's disk is full.", remedy)
    if code_of(error) in _DEADLOCKED:
        return Conflict("Other work changed the same resources at the same moment.", "Try again.")
    if code_of(error) in _WAITED_TOO_LONG or isinstance(error, TimeoutError):
        return Unavailable("The database was busy with other work for too long.", "Try again.")
    return Unavailable("The database is unavailable.", "Try again shortly.")
