"""The tables, the series store and every query. No other package imports SQLAlchemy.

A function that takes a `Session` works within the caller's transaction, and never commits.
"""

from sqlalchemy.exc import IntegrityError, OperationalError
from sqlalchemy.exc import TimeoutError as NoAnswer
from sqlalchemy.orm import Session

from hyeto.storage.database import Database
from hyeto.storage.faults import explain

__all__ = [
    "OUTAGES",
    "Database",
    "IntegrityError",
    "NoAnswer",
    "OperationalError",
    "Session",
    "explain",
]

OUTAGES = (OperationalError, NoAnswer)
"""The errors which mean that the database is down, busy or full. `explain` says which."""
