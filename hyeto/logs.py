"""One log format for the API and the workers."""

import logging

from hyeto.settings import Settings


def configure_logs(settings: Settings) -> None:
    logging.basicConfig(level=settings.log_level, format="%(asctime)s %(levelname)s %(message)s")
    for chatty in ("alembic", "celery"):
        logging.getLogger(chatty).setLevel(logging.WARNING)
