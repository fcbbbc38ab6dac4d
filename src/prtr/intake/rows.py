"""A sheet's rows, each accepted or rejected."""

from collections.abc import Iterator

import polars as pl

from prtr.intake import readings
from prtr.intake.convert import convert
from prtr.intake.model import FLAW, LINE, Batch, Context, Sheet, View
from prtr.reference.substances import DIOXIN_MASS, DIOXIN_TEQ
from prtr.reference.units import is_teq
from prtr.schemas.measurements import MONITORING, STACK_TESTS
from prtr.schemas.model import Table
from prtr.schemas.validation import failures


def read_rows(sheet: Sheet, views: list[View], context: Context) -> Iterator[Batch]:
    for cells in sheet.batches:
        filled = cells.filter(pl.any_horizontal(pl.exclude(LINE, FLAW) != ""))
        for view in views:
            rows = filled if view.where is None else filled.filter(view.where)
            if rows.height:
                yield _read_view(rows, view, context)


def _read_view(cells: pl.DataFrame, view: View, context: Context) -> Batch:
    table = view.table
    text, units = _trimmed(cells, view.cells), _trimmed(cells, view.units)
    if table is MONITORING:
        text = readings.blank_invalid_values(text, context)
    rows, reasons = _typed(table, text, units, context)
    if table is MONITORING:
        rows = readings.settle_pathway(rows)
    reasons.append(failures(table, rows))
    if table in (MONITORING, STACK_TESTS):
        reasons.append(readings.lacks_molar_mass(rows, context))

    reason = cells.select(pl.coalesce(FLAW, *(each for each in reasons if each is not None))).to_series()
    bad = reason.is_not_null()
    rows = rows.with_columns(cells[LINE])
    if table is not MONITORING:  # a method may yet reject the row, and must then show it as written
        rows = rows.with_columns(_as_written(cells))
    refused = cells.filter(bad)
    return Batch(
        table,
        rows.filter(~bad),
        pl.DataFrame({LINE: refused[LINE], "reason": reason.filter(bad), "row": _as_written(refused)}),
    )


def _trimmed(cells: pl.DataFrame, expressions: dict[str, pl.Expr]) -> pl.DataFrame:
    trimmed = {name: each.cast(pl.String).str.strip_chars() for name, each in expressions.items()}
    return cells.select(LINE, **{name: pl.when(each != "").then(each) for name, each in trimmed.items()})


def _typed(
    table: Table, text: pl.DataFrame, units: pl.DataFrame, context: Context
) -> tuple[pl.DataFrame, list[pl.Series | None]]:
    stored: dict[str, pl.Series] = {}
    reasons: list[pl.Series | None] = []
    for column in table.columns:
        if column.name in text.columns:
            unit = units.get_column(column.name, default=units.get_column(column.unit_of or "", default=None))
            converted = convert(column, text[column.name], unit, context)
            stored |= converted.stored
            reasons += converted.reasons
    absent = (pl.lit(None, dtype).alias(name) for name, dtype in table.dtypes.items() if name not in stored)
    rows = pl.DataFrame(stored).with_columns(absent)
    defaults = {column.stored: column.default for column in table.columns if column.default is not None}
    rows = rows.with_columns(pl.col(name).fill_null(pl.lit(value)) for name, value in defaults.items())
    if table.dated_by:
        rows = rows.with_columns(pl.col("year").fill_null(pl.col(table.dated_by).dt.year()))
    return _tell_teq_from_mass(rows, units).select(list(table.dtypes)), reasons


def _tell_teq_from_mass(rows: pl.DataFrame, units: pl.DataFrame) -> pl.DataFrame:
    if "substance" not in rows.columns or not (rows["substance"] == DIOXIN_MASS).any():
        return rows
    for unit in units.drop(LINE):
        in_teq = unit.is_in([written for written in unit.unique().drop_nulls() if is_teq(written)])
        is_dioxin = pl.col("substance") == DIOXIN_MASS
        rows = rows.with_columns(substance=pl.when(is_dioxin & in_teq).then(pl.lit(DIOXIN_TEQ)).otherwise("substance"))
    return rows


def _as_written(cells: pl.DataFrame) -> pl.Series:
    """Each row as one line of CSV."""
    text = pl.exclude(LINE, FLAW).fill_null("")
    quoted = pl.when(text.str.contains('[",\n]')).then('"' + text.str.replace_all('"', '""') + '"').otherwise(text)
    return cells.select(row=pl.concat_str(quoted, separator=",").str.strip_chars_end(",")).to_series()
