"""Everything that a browser asks for outside /v1."""

from pathlib import Path

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from hyeto.web.pages import api_docs, comparison, gauges, jobs, results, schedules


def add_pages(app: FastAPI) -> None:
    for module in (gauges, jobs, schedules, comparison, results, api_docs):
        app.include_router(module.router, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
