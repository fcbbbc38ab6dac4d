"""A file outside the inbox, read as a table that the command names: a lab table, or a liner's design."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from prtr.errors import PrtrError, UnreadableError
from prtr.intake.containers import open_sheets
from prtr.intake.headers import bind
from prtr.intake.model import LINE, OVERFLOW, Context, Sheet, View
from prtr.intake.rows import _read_view
from prtr.lake import Lake
from prtr.reference import Reference
from prtr.schemas.model import Table
from prtr.settings import load_settings
from prtr.text import fold, suggestion

_VALUE_AND_UNIT = re.compile(r"\s*(<?\s*[-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*?)\s*")


@dataclass(frozen=True)
class Reading:
    """`rows` has the table's stored columns, `line`, and `place`, which is how a message names the row's sheet."""

    rows: pl.DataFrame
    named: frozenset[str]  # the columns that the file or the constants gave
    rejections: list[str]
    notes: list[str]


def context_of(root: Path) -> Context:
    """A lake's settings and reference tables; the built-in ones where it has none."""
    lake = Lake(root)
    settings = load_settings(lake.settings_file)
    return Context(settings, Reference(settings, lake.reference))


def read_table(path: Path | None, table: Table, constants: Mapping[str, str], context: Context) -> Reading:
    """A constant, such as `depth: "7.7 cm"`, stands for its column in every row. With no file they are the one row."""
    frames: list[pl.DataFrame] = []
    named: set[str] = set()
    rejections: list[str] = []
    notes: list[str] = []
    unusable: list[str] = []
    try:
        for sheet in open_sheets(path, path.name) if path else _blank_sheet():
            place = ", sheet ".join(str(part) for part in (path, sheet.name) if part)
            try:
                view, unknown = _view(sheet, table, constants)
            except UnreadableError as error:  # a workbook may hold other sheets beside the table
                unusable.append(f"{where(place, error.line)}{error}")
                continue
            named |= view.cells.keys()
            notes += [f"{where(place, sheet.header_line)}{note}" for note in unknown]
            for cells in sheet.batches:
                batch = _read_view(cells.filter(pl.any_horizontal(pl.exclude(LINE, OVERFLOW) != "")), view, context)
                frames.append(batch.accepted.select(*table.dtypes, LINE, place=pl.lit(place)))
                rejections += [f"{where(place, n)}{why}" for n, why in batch.rejected.select(LINE, "reason").rows()]
            notes += [f"{where(place, note.line)}{note.message}" for note in sheet.notes]
    except UnreadableError as error:
        raise PrtrError(f"{where(str(path), error.line)}{error}") from error
    except OSError as error:
        raise PrtrError(f"{path} cannot be opened ({error.strerror}). Check the path.") from error
    if not any(frame.height for frame in frames):
        raise PrtrError(next(iter(rejections + unusable), f"{path} has no rows. Add them below the header."))
    return Reading(pl.concat(frames), frozenset(named), rejections, unusable + notes)


def where(place: str, line: int | None) -> str:
    """How a message starts. A row made of constants has no place."""
    return f"{place}{f', line {line}' if line else ''}: " if place else ""


def _blank_sheet() -> Iterator[Sheet]:
    row = pl.DataFrame({"0": "constants", LINE: pl.Series([1], dtype=pl.UInt32), OVERFLOW: False})
    yield Sheet(file="", name=None, header=[""], header_line=0, batches=iter([row]))


def _view(sheet: Sheet, table: Table, constants: Mapping[str, str]) -> tuple[View, list[str]]:
    binding = bind(sheet, table)
    spellings = {spelling: column for column in table.columns for spelling in column.spellings}
    by_folded = {fold(spelling): column for spelling, column in spellings.items()}
    for name, text in constants.items():
        if (column := by_folded.get(fold(name))) is None:
            raise PrtrError(f"{name} is not a column of {table.name}. Use {', '.join(c.name for c in table.columns)}.")
        value, unit = split.groups() if column.units and (split := _VALUE_AND_UNIT.fullmatch(text)) else (text, "")
        if column.units and not (unit or column.implied_unit):
            raise PrtrError(f'{column.name} is "{text}". Give a number and its unit, as "1 {column.units[0]}".')
        binding.cells[column.name], binding.units[column.name] = pl.lit(value), pl.lit(unit)
    if missing := [column.name for column in table.columns if column.required and column.name not in binding.cells]:
        nearest = suggestion(missing[0], binding.unknown.values())
        reason = f"Nothing gives {' and '.join(missing)}.{nearest} Add a column, or give one value as an option."
        raise UnreadableError(reason, sheet.header_line)
    unknown = [f'The column "{each}" was not read.{suggestion(each, spellings)}' for each in binding.unknown.values()]
    return View(table, binding.cells, binding.units), unknown
