"""The routes under /v1/api-keys."""

import time
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from hyeto.api.dependencies import RuntimeDep
from hyeto.core.errors import Refusal
from hyeto.core.fields import Page, PageQuery, page_of
from hyeto.features.api_keys.schemas import ApiKey, CreatedApiKey, NewApiKey
from hyeto.storage import api_keys

router = APIRouter()


@router.post("", status_code=201)
def create_api_key(
    body: NewApiKey, request: Request, response: Response, runtime: RuntimeDep
) -> CreatedApiKey:
    """Create an API key. Once the first key exists, every request needs a key."""
    if request.state.caller.key_id is None and body.role != "admin":
        cause = "The first key closes the service, and this one could make no other."
        raise Refusal(cause, "Make an admin key first.", field="role")
    with runtime.database.write() as session:
        key, secret = api_keys.create_key(session, name=body.name, role=body.role)
    time.sleep(api_keys.CACHE_SECONDS)
    response.headers["Location"] = f"/v1/api-keys/{key.id}"
    response.headers["Cache-Control"] = "no-store"
    return CreatedApiKey.based_on(ApiKey.model_validate(key), key=secret)


@router.get("")
def list_api_keys(query: Annotated[PageQuery, Query()], runtime: RuntimeDep) -> Page[ApiKey]:
    """List the keys, including those that are revoked. No secret is shown."""
    with runtime.database.read() as session:
        return page_of(api_keys.list_keys(session, query), query.limit, ApiKey.model_validate)


@router.get("/{id}")
def read_api_key(id: str, runtime: RuntimeDep) -> ApiKey:
    """Get a key, without its secret."""
    with runtime.database.read() as session:
        return ApiKey.model_validate(api_keys.get_key(session, id))


@router.delete("/{id}", status_code=204)
def revoke_api_key(id: str, runtime: RuntimeDep) -> None:
    """The key is refused everywhere by the time of the answer. It stays in the list."""
    with runtime.database.free() as session:
        api_keys.revoke_key(session, key_id=id)
    time.sleep(api_keys.CACHE_SECONDS)
