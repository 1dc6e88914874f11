"""Sparing a command that ends in seconds the work that only a server gains from."""

import atexit
import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import BaseModel

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@contextmanager
def quick_imports() -> Iterator[None]:
    """Build a model's validator only if it is used, and keep imports from the garbage collector.

    Both last until the process ends. Threads must not build validators, so it must serve no API.
    """
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    BaseModel.model_config["defer_build"] = True
    atexit.register(gc.freeze)
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)  # numba imports much more when first used.
        gc.enable()


def skip_descriptions(base: type[BaseModel]) -> None:
    """Keep later subclasses from parsing their source for the descriptions of their fields."""
    base.model_config["use_attribute_docstrings"] = False
