"""Settings, each read from an environment variable with the prefix HYETO_."""

import os
from pathlib import Path
from typing import Annotated, Literal

from platformdirs import user_data_path
from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HYETO_", env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("hyeto", appauthor=False))
    database_url: str | None = None
    broker_url: str | None = None
    broker_prefix: str = "hyeto:"
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=1, le=65535)
    alive_file: Path | None = None
    workers: int = Field(default_factory=lambda: min(os.cpu_count() or 1, 4), ge=1)
    lost_after_seconds: float = Field(default=30, gt=0)
    max_attempts: int = Field(default=3, ge=1)
    max_upload_mb: int = Field(default=4096, ge=1)
    max_body_mb: int = Field(default=16, ge=1)
    max_queued_jobs: int = Field(default=1000, ge=1)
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
        if self.database_url is None:
            return f"sqlite:///{self.data_dir.expanduser().resolve() / 'hyeto.sqlite'}"
        scheme, _, rest = self.database_url.partition("://")
        plain = scheme in ("postgres", "postgresql")
        return f"postgresql+psycopg://{rest}" if plain else self.database_url
