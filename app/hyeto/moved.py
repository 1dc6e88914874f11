"""Keeps the module names that the manual of an earlier release gave importable."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "hyeto.workers": "hyeto_workers",
    "hyeto.workers.running": "hyeto_workers.running",
    "hyeto.db": "hyeto.storage",
    "hyeto.db.tables": "hyeto.storage.tables",
    "hyeto.resources": "hyeto.features",
    "hyeto.resources.common": "hyeto.jobs",
    "hyeto.resources.common.resource": "hyeto.jobs.resource",
    "hyeto.settings": "hyeto.core.settings",
}


class MovedModules(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
