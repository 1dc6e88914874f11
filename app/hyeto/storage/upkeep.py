"""Giving back the room of what is no longer needed."""

import logging
import sqlite3
import time

from hyeto.storage.database import Database
from hyeto.storage.sqlite import shrink
from hyeto.storage.uploads import sweep_uploads

_log = logging.getLogger(__name__)
_STEP_SECONDS = 0.25


def tidy(database: Database) -> None:
    """Do a moment's work, and leave the rest for the next call. Postgres has its autovacuum."""
    sweep_uploads(database, time.monotonic() + _STEP_SECONDS)
    if database.file:
        try:
            shrink(database.file, time.monotonic() + _STEP_SECONDS)
        except sqlite3.OperationalError as error:
            _log.debug("The database could not shrink this time: %s", error)
