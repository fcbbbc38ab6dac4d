"""A published warehouse in a few figures."""

from pathlib import Path
from typing import Any

from prtr.summary import RunSummary
from prtr.warehouse.reader import reading
from prtr.warehouse.scripts import scripts

Listing = tuple[list[str], list[tuple[Any, ...]]]


def summarise(warehouse: Path) -> RunSummary:
    with reading(warehouse) as db:
        [counts] = db.execute(scripts("load")["counts"]).fetchall()
    return RunSummary(warehouse, *counts)


def highlights(warehouse: Path) -> dict[str, Listing]:
    """What a run's summary lists, by title: column names and rows."""
    listings = {}
    with reading(warehouse) as db:
        for script in scripts("summary").values():
            title = script.splitlines()[0].removeprefix("-- ")
            if rows := db.execute(script).fetchall():
                listings[title] = ([column[0] for column in db.description], rows)
    return listings


def headline(summary: RunSummary) -> str:
    return (
        f"{summary.files:,} files ({summary.files_rejected:,} rejected). Rows: {summary.rows_accepted:,} accepted, "
        f"{summary.rows_superseded:,} superseded, {summary.rows_rejected:,} rejected. {summary.findings:,} findings."
    )
