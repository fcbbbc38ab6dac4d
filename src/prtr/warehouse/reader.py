"""Reading a published warehouse."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from prtr.errors import PrtrError
from prtr.lake.records import NewerFormatError

FORMAT_VERSION = 1


@contextmanager
def reading(warehouse: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only connection. DuckDB's errors become `PrtrError`."""
    if not warehouse.is_file():
        raise PrtrError(f"{warehouse} does not exist. Build it with `prtr run`, or name its lake with --lake.")
    try:
        # Connecting by path would reuse any connection that this process still holds to an older warehouse.
        with duckdb.connect(f":memory:{uuid.uuid4().hex}", config={"autoinstall_known_extensions": False}) as db:
            quoted = str(warehouse).replace("'", "''")
            db.execute(f"ATTACH '{quoted}' AS warehouse (READ_ONLY); USE warehouse")
            [(version,)] = db.sql("SELECT format_version FROM settings").fetchall()
            if version > FORMAT_VERSION:
                raise NewerFormatError(warehouse, version)
            yield db
    except duckdb.Error as error:
        raise PrtrError(str(error)) from error
