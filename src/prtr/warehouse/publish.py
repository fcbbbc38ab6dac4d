"""Fill a new warehouse from the staged tables, and check that it may be published."""

from pathlib import Path

import duckdb
import polars as pl

from prtr.errors import PrtrError
from prtr.plugins import members
from prtr.schemas.warehouse import column_meanings
from prtr.warehouse.scripts import scripts


def build(db: duckdb.DuckDBPyConnection, results: Path) -> None:
    _fill(db, results)
    _comment(db)
    _check(db)


def _fill(db: duckdb.DuckDBPyConnection, results: Path) -> None:
    for path in results.glob("*.parquet"):
        with path.open("rb") as file:
            db.register(f"staged_{path.stem}", pl.read_parquet(file).to_arrow())
    for folder in ("tables", "views"):
        for script in scripts(folder).values():
            db.execute(script)
    for extend in members("prtr.warehouse", "extend"):
        extend(db)


def _comment(db: duckdb.DuckDBPyConnection) -> None:
    """Give each column that its script left without a comment the one meaning that its name has."""
    meanings = column_meanings()
    bare = db.sql(
        "SELECT table_name, column_name FROM duckdb_columns WHERE database_name != 'temp' AND comment IS NULL"
    )
    statements = [
        f"""COMMENT ON COLUMN "{table}"."{column}" IS '{meanings[column].replace("'", "''")}'"""
        for table, column in bare.fetchall()
        if column in meanings
    ]
    db.execute(";".join(statements))


def _check(db: duckdb.DuckDBPyConnection) -> None:
    for name, script in scripts("checks").items():
        if faults := db.execute(script).fetchmany(3):
            raise PrtrError(
                f"The new warehouse failed the check {name}, so the last one stands. First faults: {faults}"
            )
