"""What the steps of intake hand to each other."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import polars as pl

from prtr.reference import Reference
from prtr.schemas.model import Table
from prtr.settings import Settings

LINE = "line"
OVERFLOW = "overflow"  # whether a row has more cells than the header


@dataclass(frozen=True)
class Context:
    settings: Settings
    reference: Reference


@dataclass(frozen=True)
class Note:
    """A finding about a file."""

    code: str
    message: str
    line: int | None = None


@dataclass
class Sheet:
    """A CSV file, an archive's member or a workbook's sheet.

    A batch has a text column for each header cell (see `cell`), `LINE` and `OVERFLOW`.
    """

    file: str  # its path in the inbox
    name: str | None  # within that file
    header: list[str]
    header_line: int
    batches: Iterator[pl.DataFrame]
    notes: list[Note] = field(default_factory=list)


def cell(position: int) -> pl.Expr:
    return pl.col(str(position))


@dataclass(frozen=True)
class View:
    """How a sheet's rows are rows of one table. A wide log has a view for each substance."""

    table: Table
    cells: dict[str, pl.Expr]  # text, by column name
    units: dict[str, pl.Expr] = field(default_factory=dict)  # as written, by column name
    where: pl.Expr | None = None


@dataclass(frozen=True)
class Batch:
    """Some rows of a sheet. `accepted` has the table's stored columns; `rejected` has `line`, `reason` and `row`."""

    table: Table
    accepted: pl.DataFrame
    rejected: pl.DataFrame
