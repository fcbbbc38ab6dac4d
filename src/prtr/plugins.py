"""Finding a package's modules, so that a new table, layout, method or command needs no registration."""

import importlib
import pkgutil
from typing import Any


def members(package: str, attribute: str) -> list[Any]:
    """The value of `attribute` in each module of the package that has one, in order of module name."""
    names = sorted(module.name for module in pkgutil.iter_modules(importlib.import_module(package).__path__))
    modules = (importlib.import_module(f"{package}.{name}") for name in names)
    return [getattr(module, attribute) for module in modules if hasattr(module, attribute)]
