"""A health check that is light enough to run every few seconds."""

import time
from contextlib import closing
from http.client import HTTPConnection

from hyeto.core.errors import Refusal
from hyeto.core.settings import Settings

_SILENT_SECONDS = 60


def check_health() -> None:
    """Workers and beat touch their alive file; the API answers on its port."""
    settings = Settings()
    try:
        if settings.alive_file:
            healthy = time.time() - settings.alive_file.stat().st_mtime < _SILENT_SECONDS
        else:
            with closing(HTTPConnection("127.0.0.1", settings.port, timeout=5)) as connection:
                connection.request("GET", "/healthz")
                healthy = connection.getresponse().status == 200
    except OSError:
        healthy = False
    if not healthy:
        raise Refusal("The process gives no sign of life.", "See its log.")
