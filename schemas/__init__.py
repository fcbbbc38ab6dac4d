"""The inbox tables. A module that has `TABLES` adds them."""

from functools import cache

from prtr.plugins import members
from prtr.schemas.model import Table


@cache
def tables() -> dict[str, Table]:
    return {table.name: table for declared in members(__name__, "TABLES") for table in declared}
