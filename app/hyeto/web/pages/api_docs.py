"""Swagger UI, served from the package that ships it."""

from importlib.resources import files
from typing import Literal

from fastapi import Request, Response
from fastapi.responses import FileResponse

from hyeto.web.pages.page import POLICY, page, page_router

router = page_router()


@router.get("/docs")
def api_docs_page(request: Request) -> Response:
    response = page(request, "api_docs.html")
    # Swagger UI's stylesheet holds its icons, and it shows a fetched plot as a blob.
    response.headers["Content-Security-Policy"] = POLICY.replace("img-src", "img-src data: blob:")
    return response


@router.get("/docs/{name}")
def api_docs_file(name: Literal["swagger-ui.css", "swagger-ui-bundle.js"]) -> Response:
    return FileResponse(str(files("fastapi_swagger.resources") / name))
