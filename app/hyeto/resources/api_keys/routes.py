import time
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from sqlalchemy import select

from hyeto.core.errors import Refusal
from hyeto.resources.api_keys import service
from hyeto.resources.api_keys.schemas import ApiKey, CreatedApiKey, NewApiKey
from hyeto.resources.common.routes import RuntimeDep
from hyeto.resources.common.schemas import Page, PageQuery, page_of
from hyeto.resources.common.service import paged
from hyeto.storage.tables import ApiKeyRow

router = APIRouter(prefix="/api-keys", tags=["api-keys"])


@router.post("", status_code=201)
def create_api_key(
    body: NewApiKey, request: Request, response: Response, runtime: RuntimeDep
) -> CreatedApiKey:
    """From the first key on, every request needs one."""
    if request.state.caller.key_id is None and body.role != "admin":
        cause = "The first key closes the service, and this one could make no other."
        raise Refusal(cause, "Make an admin key first.", field="role")
    with runtime.database.write() as session:
        key, secret = service.create_key(session, name=body.name, role=body.role)
    time.sleep(service.CACHE_SECONDS)
    response.headers["Location"] = f"/v1/api-keys/{key.id}"
    response.headers["Cache-Control"] = "no-store"
    return CreatedApiKey(**dict(ApiKey.model_validate(key)), key=secret)


@router.get("")
def list_api_keys(query: Annotated[PageQuery, Query()], runtime: RuntimeDep) -> Page[ApiKey]:
    with runtime.database.read() as session:
        rows = paged(session, select(ApiKeyRow), query)
        return page_of(rows, query.limit, ApiKey.model_validate, lambda row: row.id)


@router.get("/{id}")
def read_api_key(id: str, runtime: RuntimeDep) -> ApiKey:
    with runtime.database.read() as session:
        return ApiKey.model_validate(service.get_key(session, id))


@router.delete("/{id}", status_code=204)
def revoke_api_key(id: str, runtime: RuntimeDep) -> None:
    """The key is refused everywhere by the time of the answer. It stays in the list."""
    with runtime.database.write() as session:
        service.revoke_key(session, key_id=id)
    time.sleep(service.CACHE_SECONDS)
