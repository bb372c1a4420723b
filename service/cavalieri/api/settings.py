"""Settings of the service, from CAVALIERI_* variables."""

import os
from typing import Literal, Self

from pydantic import BaseModel, Field, SecretStr

from cavalieri.common.errors import InputError
from cavalieri.schemas.text_options import parse_text

PREFIX = "CAVALIERI_"


class Settings(BaseModel, frozen=True, extra="forbid"):
    """docs/deployment.md describes each."""

    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    workers: int = Field(default=1, ge=1, le=256)
    api_key: SecretStr | None = None
    cors_origins: str = ""
    max_jobs: int = Field(default=2, ge=1)
    max_waiting: int = Field(default=16, ge=0)
    shutdown_seconds: int = Field(default=60, ge=1)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @classmethod
    def from_environment(cls) -> Self:
        names = {PREFIX + name.upper(): name for name in cls.model_fields}
        try:
            return parse_text(cls, [(names[k], v) for k, v in os.environ.items() if k in names])
        except InputError as error:
            for fault in error.detail:
                fault["loc"] = [PREFIX + str(fault["loc"][0]).upper()]
            raise


def unknown_variables() -> list[str]:
    """Probably misspelt. They are no error, since Kubernetes sets such names itself."""
    known = {PREFIX + name.upper() for name in Settings.model_fields}
    return sorted(name for name in os.environ if name.startswith(PREFIX) and name not in known)
