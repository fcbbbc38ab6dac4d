"""Build a new warehouse beside the old one, check it, and swap it in."""

from pathlib import Path

import duckdb
import polars as pl

from prtr.errors import PrtrError
from prtr.lake import Lake
from prtr.lake.atomic import replacing
from prtr.lake.run_log import RunRecord
from prtr.plugins import members
from prtr.schemas.warehouse import column_meanings
from prtr.warehouse.scripts import scripts

# Older clients, such as 1.1 and 1.4, cannot open DuckDB's newer storage formats.
_STORAGE = {"storage_compatibility_version": "v1.0.0"}


def publish(lake: Lake, earlier_runs: list[RunRecord], run: RunRecord) -> None:
    with replacing(lake.warehouse) as scratch:
        try:
            with duckdb.connect(scratch, config=dict(_STORAGE)) as db:
                db.begin()  # one commit costs far less than one for each statement
                _build(db, lake.results)
                _record_runs(db, earlier_runs, run)
                _comment(db)
                _check(db)
                db.commit()
        except duckdb.IOException as error:
            raise OSError(str(error)) from error


def _build(db: duckdb.DuckDBPyConnection, results: Path) -> None:
    for path in results.glob("*.parquet"):
        with path.open("rb") as file:
            db.register(f"staged_{path.stem}", pl.read_parquet(file).to_arrow())
    for folder in ("tables", "views"):
        for script in scripts(folder).values():
            db.execute(script)
    for extend in members("prtr.warehouse", "extend"):
        extend(db)


def _record_runs(db: duckdb.DuckDBPyConnection, earlier: list[RunRecord], run: RunRecord) -> None:
    this = run.model_copy()
    this.finish(complete=not db.sql("FROM rejected_rows LIMIT 1").fetchall())
    records = "[" + ",".join(record.model_dump_json() for record in (*earlier, this)) + "]"
    db.execute(scripts("load")["runs"], [records])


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
