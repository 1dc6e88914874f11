"""What the API, the workers and the command line all hold."""

from dataclasses import dataclass

from hyeto.core.settings import Settings
from hyeto.jobs.dispatch import Dispatcher
from hyeto.storage import Database


@dataclass(frozen=True)
class Runtime:
    settings: Settings
    database: Database
    dispatcher: Dispatcher

    @classmethod
    def open(cls, settings: Settings, dispatcher: Dispatcher | None = None) -> "Runtime":
        if dispatcher is None and settings.broker_url:
            from hyeto.jobs.broker import CeleryDispatcher, celery_app

            dispatcher = CeleryDispatcher(celery_app(settings))
        database = Database(settings.resolved_database_url, settings.database_timeout_seconds)
        return cls(settings, database, dispatcher or Dispatcher())
