"""Logs for the API and the workers: JSON lines, or text on a terminal."""

import json
import logging
import sys
from contextvars import ContextVar
from datetime import UTC, datetime

from hyeto.core.settings import Settings

REQUEST_ID: ContextVar[str | None] = ContextVar("request_id", default=None)
"""The id of the current request. In a worker, it is the id of the request that made the job."""
KEY_ID: ContextVar[str | None] = ContextVar("key_id", default=None)
"""The id of the API key of the current request. In a worker, it is the key that made the job."""
JOB_ID: ContextVar[str | None] = ContextVar("job_id", default=None)


class JsonFormatter(logging.Formatter):
    """Adds what a call passes as `extra={"fields": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            "request_id": REQUEST_ID.get(),
            "job_id": JOB_ID.get(),
            "exception": self.formatException(record.exc_info) if record.exc_info else None,
            **getattr(record, "fields", {}),
        }
        return json.dumps({name: value for name, value in entry.items() if value is not None})


def configure_logs(settings: Settings) -> None:
    handler = logging.StreamHandler()
    text = settings.log_format == "text" if settings.log_format else sys.stderr.isatty()
    handler.setFormatter(
        logging.Formatter("%(asctime)s %(levelname)s %(message)s") if text else JsonFormatter()
    )
    logging.basicConfig(level=settings.log_level, handlers=[handler])
    for chatty in ("alembic", "celery", "numba"):
        logging.getLogger(chatty).setLevel(logging.WARNING)
