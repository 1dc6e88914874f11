from typing import Literal

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic import BaseModel
from sqlalchemy import select

from hyeto.resources.common.routes import RuntimeDep

router = APIRouter(tags=["operations"])


class Health(BaseModel):
    status: Literal["ok"] = "ok"


class Readiness(Health):
    broker: Literal["ok", "down", "none"]


@router.get("/healthz")
async def health() -> Health:
    """Answers once the process is up."""
    return Health()


@router.get("/readyz")
def readiness(runtime: RuntimeDep) -> Readiness:
    """503 without the database. Without the broker, work is still accepted, and waits."""
    with runtime.database.read() as session:
        session.execute(select(1))
    if not runtime.settings.broker_url:
        return Readiness(broker="none")
    return Readiness(broker="down" if runtime.dispatcher.backlog("short") is None else "ok")


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(request: Request, runtime: RuntimeDep) -> PlainTextResponse:
    with runtime.database.read() as session:
        return PlainTextResponse(
            request.app.state.metrics.render(session), 200, None, CONTENT_TYPE_LATEST
        )
