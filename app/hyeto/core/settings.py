"""Settings, each read from an environment variable with the prefix HYETO_."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import unquote

from platformdirs import user_data_path
from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from hyeto.core.errors import Refusal

DATABASE_TIMEOUT_SECONDS = 10


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HYETO_", env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("hyeto", appauthor=False))
    database_url: str | None = None
    database_timeout_seconds: float = Field(default=DATABASE_TIMEOUT_SECONDS, gt=0, le=86_400)
    broker_url: str | None = None
    broker_prefix: str = "hyeto:"
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=1, le=65535)
    api_processes: int = Field(default=1, ge=1)
    alive_file: Path | None = None
    workers: int = Field(default_factory=lambda: min(os.cpu_count() or 1, 4), ge=1)
    lost_after_seconds: float = Field(default=30, gt=0)
    max_attempts: int = Field(default=3, ge=1)
    max_upload_mb: int = Field(default=4096, ge=1)
    max_body_mb: int = Field(default=16, ge=1)
    max_queued_jobs: int = Field(default=1000, ge=1)
    kept_files_mb: int = Field(default=2048, ge=0)
    admin_key: SecretStr | None = Field(default=None, min_length=32)
    cors_origins: Annotated[list[str], NoDecode] = Field(default_factory=list)
    log_format: Literal["json", "text"] | None = None
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _split_origins(cls, given: str | list[str]) -> list[str]:
        origins = given.replace(",", " ").split() if isinstance(given, str) else given
        if not all(origin.startswith(("http://", "https://")) for origin in origins):
            raise ValueError("Name each origin in full, such as https://portal.example.")
        return [origin.rstrip("/") for origin in origins]

    @property
    def resolved_database_url(self) -> str:
        if self.database_url is not None:
            return with_driver(self.database_url)
        file = file_in(self.data_dir)
        return sqlite_url(_misplaced(file) or file)


def with_driver(url: str) -> str:
    scheme, _, rest = url.partition("://")
    return f"postgresql+psycopg://{rest}" if scheme in ("postgres", "postgresql") else url


def file_in(data_dir: Path) -> Path:
    try:
        return data_dir.expanduser().resolve() / "hyeto.sqlite"
    except (RuntimeError, OSError) as error:
        cause = f"The folder {data_dir} cannot be found ({error})."
        raise Refusal(cause, "Give its full path.") from None


def sqlite_url(file: Path) -> str:
    """Escape the two signs that have a meaning in a URL's path."""
    return "sqlite:///" + str(file).replace("%", "%25").replace("?", "%3F")


def _misplaced(file: Path) -> Path | None:
    """Find the database that the first release made elsewhere, as it read the path as a URL."""
    other = Path(unquote(str(file).partition("?")[0]))
    try:
        if other == file or file.exists() or not other.is_file():
            return None
        with closing(sqlite3.connect(other)) as connection:
            connection.execute("SELECT 1 FROM alembic_version, gauges LIMIT 1")
    except OSError:
        return None
    except sqlite3.Error as error:
        # Any other error may pass, and a new database would then hide this one for good.
        if error.sqlite_errorname in ("SQLITE_NOTADB", "SQLITE_ERROR"):
            return None
    return other
