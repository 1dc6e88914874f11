"""The API's own bulky work: a result's page, or a piece of a stream."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Done = TypeVar("Done")


class Turns:
    """Does one thing at a time, which bounds its memory. Those that wait hold no thread."""

    def __init__(self, name: str) -> None:
        self._thread = ThreadPoolExecutor(1, name)

    async def do(self, work: Callable[..., Done], *arguments: object) -> Done:
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._thread, copy_context().run, work, *arguments)
