"""What the steps of intake hand to each other."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from prtr.coded import CodedColumns
from prtr.errors import UnreadableError
from prtr.intake import limits
from prtr.intake.options import DateOrder, DecimalMark, Options, Ton, read_options
from prtr.reference import Reference
from prtr.schemas.model import Table
from prtr.settings import Settings

if TYPE_CHECKING:
    from prtr.intake.chunks import Chunk

LINE = "line"
FLAW = "flaw"  # why a row's cells cannot be trusted, as when it has more of them than the header; else null
# Starts the text of a cell that is merged with the one above. A name then repeats, but an amount must not.
MERGED = "\x1e"
CELLS = pl.exclude(LINE, FLAW)
_TOO_LONG = f"A cell is longer than the limit of {limits.CELL_CHARACTERS:,} characters. Look for a stray quote."


class NoTableError(UnreadableError):
    """A sheet that is not data, such as a workbook's notes."""


@dataclass(frozen=True)
class Context:
    settings: Settings
    reference: Reference

    @cached_property
    def options(self) -> Options:
        return read_options(self.settings)


@dataclass(frozen=True)
class Note:
    """A finding about a file."""

    code: str
    message: str
    line: int | None = None


@dataclass(frozen=True)
class Place:
    file: str  # its path in the inbox
    member: str | None = None  # within an archive
    tab: str | None = None  # within a workbook

    @property
    def path(self) -> str:
        return f"{self.file}/{self.member}" if self.member else self.file

    @property
    def name(self) -> str | None:
        """Within the file."""
        return f"{self.member}, sheet {self.tab}" if self.member and self.tab else self.member or self.tab


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    last_line: int


@dataclass
class Grid:
    """Cells whose header is not known yet."""

    place: Place
    form: str  # in words
    top: list[Row]  # the first rows that are not blank
    below: Callable[[int, int], Iterator[pl.DataFrame]]  # batches of so many columns, after this line; repeatable
    notes: list[Note] = field(default_factory=list)
    named: bool = False  # the first row is the header for certain
    typed: bool = False  # numbers were stored as numbers, so their point is a decimal point
    delimiter: str | None = None
    chunks: Callable[[int, int], Iterator["Chunk"]] | None = None  # of CSV: `below`, before it is split into cells
    may_hold_commas: Callable[[], bool] = lambda: True  # a quick look that can spare a survey of its numbers
    merged: bool = False
    hides_percent: bool = False  # a cell that shows 5% arrives as 0.05
    hidden: bool = False
    workbook: Callable[[], Iterator["Grid"]] | None = None  # all its sheets, for a layout that spans several


@dataclass
class Sheet:
    """A CSV file, an archive's member or a workbook's sheet.

    A batch has a text column for each header cell (see `cell`), `LINE` and `FLAW`.
    """

    file: str  # its path in the inbox
    name: str | None  # within that file
    header: list[str]
    header_line: int
    batches: Iterator[pl.DataFrame]
    notes: list[Note] = field(default_factory=list)
    grid: Grid | None = None
    last_header_line: int = 1
    is_mapped: bool = False
    _noted: set[tuple[str, str]] = field(default_factory=set)

    def note(self, code: str, message: str, line: int | None = None, about: str | None = None) -> None:
        """Raise a finding once for each message, or once for each thing that it is `about`."""
        if (key := (code, about or message)) not in self._noted:
            self._noted.add(key)
            self.notes.append(Note(code, message, line))


def cell(position: int) -> pl.Expr:
    return pl.col(str(position))


def without_long_cells(cells: pl.DataFrame) -> pl.DataFrame:
    """Cut each cell that is over the limit, and give its row a `FLAW`."""
    if not cells.select(pl.any_horizontal(CELLS.str.len_bytes().max() > limits.CELL_CHARACTERS)).item():
        return cells
    too_long = pl.any_horizontal(CELLS.str.len_chars() > limits.CELL_CHARACTERS)
    flaw = pl.when(too_long).then(pl.lit(_TOO_LONG)).otherwise(FLAW)
    return cells.with_columns(CELLS.str.head(limits.CELL_CHARACTERS), flaw.alias(FLAW))


@dataclass(frozen=True)
class View:
    """How a sheet's rows are rows of one table. A wide log has a view for each substance."""

    table: Table
    cells: dict[str, pl.Expr]  # text, by column name
    units: dict[str, pl.Expr] = field(default_factory=dict)  # as written, by column name
    where: pl.Expr | None = None
    decimal: DecimalMark | None = None  # these three, where the layout knows better than the lake's country
    date_order: DateOrder | None = None
    ton: Ton | None = None
    headings: dict[str, str] = field(default_factory=dict)  # where each column comes from, for `prtr check`


@dataclass(frozen=True)
class Batch:
    """Some rows of a sheet. `accepted` has the table's stored columns; `rejected` has `line`, `reason` and `row`.

    A log's text columns are categorical.
    """

    table: Table
    columns: CodedColumns
    rejected: pl.DataFrame

    @property
    def accepted(self) -> pl.DataFrame:
        return self.columns.rows
