"""A sheet's rows, each accepted or rejected."""

from collections import defaultdict
from collections.abc import Iterator

import polars as pl

from prtr.intake import limits, readings
from prtr.intake.asides import find_asides
from prtr.intake.cell_values import CellValues, texts
from prtr.intake.conventions import Conventions
from prtr.intake.convert import Converter
from prtr.intake.distinct import each_distinct
from prtr.intake.headers import SECOND_NAME
from prtr.intake.model import FLAW, LINE, MERGED, Batch, Context, Sheet, View
from prtr.reference.substances import DIOXIN_MASS, DIOXIN_TEQ
from prtr.reference.units import is_teq
from prtr.schemas.measurements import MONITORING, STACK_TESTS
from prtr.schemas.validation import failures

_CELLS = pl.exclude(LINE, FLAW)
_TOO_LONG = f"A cell is longer than the limit of {limits.CELL_CHARACTERS:,} characters. Look for a stray quote."
_LEFT_OUT = {
    "total": ("total_rows", "total or subtotal row(s) were not counted"),
    "note": ("note_rows", "row(s) of notes were not read"),
    "header": ("note_rows", "row(s) repeat the header and were not read"),
    "filter": ("filtered_rows", "row(s) were left out by the mapping"),
}
_LINES_NAMED = 10


def read_rows(sheet: Sheet, views: list[View], context: Context) -> Iterator[Batch]:
    def again() -> Iterator[tuple[View, pl.DataFrame]]:
        for cells in sheet.grid.below(len(sheet.header), sheet.last_header_line) if sheet.grid else ():
            cells = _prepared(cells, sheet, views).filter(pl.col(FLAW).is_null())
            yield from ((view, texts(_of_view(cells, view), view)) for view in views)

    conventions = Conventions(sheet, again, context)
    left_out: dict[str, list[pl.Series]] = defaultdict(list)
    is_empty = True
    for batch in sheet.batches:
        cells = _prepared(batch, sheet, views)
        is_empty &= cells.is_empty()
        _report_unnamed(cells, sheet)
        if sheet.is_mapped and all(view.where is not None for view in views):
            read = pl.any_horizontal(view.where for view in views).fill_null(False)
            left_out["filter"].append(cells.filter(~read)[LINE])
        of_all = CellValues(cells, conventions)
        for view in views:
            values = of_all if view.where is None else CellValues(_of_view(cells, view), conventions)
            if values.cells.height:
                yield _read_view(values, Converter(sheet, view, conventions, context), left_out)
    if is_empty and not (sheet.grid and sheet.grid.place.tab):
        sheet.note("empty_file", "The file has a header and no rows.")
    for kind, some in left_out.items():
        if len(lines := pl.concat(some).unique().sort()):
            code, words = _LEFT_OUT[kind]
            named = ", ".join(map(str, lines.head(_LINES_NAMED))) + (" and more" if len(lines) > _LINES_NAMED else "")
            sheet.note(code, f"{len(lines)} {words}: line {named}.", lines[0])


def _of_view(cells: pl.DataFrame, view: View) -> pl.DataFrame:
    return cells if view.where is None else cells.filter(view.where)


def _prepared(cells: pl.DataFrame, sheet: Sheet, views: list[View]) -> pl.DataFrame:
    if sheet.grid and sheet.grid.merged:
        cells = _unmerged(cells, views)
    if cells.select(pl.any_horizontal(_CELLS.str.len_bytes().max() > limits.CELL_CHARACTERS)).item():
        too_long = pl.any_horizontal(_CELLS.str.len_chars() > limits.CELL_CHARACTERS)
        flaw = pl.when(too_long).then(pl.lit(_TOO_LONG)).otherwise(FLAW)
        cells = cells.with_columns(_CELLS.str.head(limits.CELL_CHARACTERS), flaw.alias(FLAW))
    if not cells["0"].is_between(pl.lit("!"), pl.lit("~")).all(ignore_nulls=False):  # else no row starts blank
        cells = cells.filter(pl.any_horizontal(_CELLS.str.strip_chars() != ""))
    return cells


def _unmerged(cells: pl.DataFrame, views: list[View]) -> pl.DataFrame:
    """A name or a flow that is merged down several rows holds for each. An amount must count only once."""
    amounts = {
        position
        for view in views
        for column in view.table.columns
        if column.name in view.cells and column.adds_up
        for position in view.cells[column.name].meta.root_names()
    }
    cells = cells.filter(pl.any_horizontal(~_CELLS.str.starts_with(MERGED)))
    cells = cells.with_columns(pl.when(~pl.col(each).str.starts_with(MERGED)).then(each) for each in amounts)
    return cells.with_columns(_CELLS.str.strip_prefix(MERGED))


def _report_unnamed(cells: pl.DataFrame, sheet: Sheet) -> None:
    if sheet.is_mapped:
        return
    for position in (position for position, heading in enumerate(sheet.header) if not heading):
        if len(lines := cells.filter(pl.col(str(position)).str.strip_chars() != "")[LINE]):
            sheet.note(
                "unknown_column", f"Column {position + 1} holds values but has no name, and was not read.", lines[0]
            )


def _read_view(values: CellValues, converter: Converter, left_out: dict[str, list[pl.Series]]) -> Batch:
    view, context, table = converter.view, converter.context, converter.view.table
    cells, text, units = values.cells, values.values(view), values.units(view)
    if SECOND_NAME in text.columns:
        text = _name_or_number(text, converter)
    if table is MONITORING:
        text = readings.apply_statuses(text, context)
    rows, reasons = _typed(text, units, converter)
    if table is MONITORING:
        rows = readings.settle_pathway(rows)
    reasons.append(failures(table, rows))
    if table in (MONITORING, STACK_TESTS):
        reasons.append(readings.lacks_molar_mass(rows, context))

    given = [cells[FLAW], *(each for each in reasons if each is not None)]
    bad = pl.select(pl.any_horizontal(each.is_not_null() for each in given)).to_series()
    counts = ~bad
    for kind, lines in find_asides(cells, rows, bad, converter.sheet, view, context).items():
        is_data = ~cells[LINE].is_in(lines.implode())
        bad, counts = bad & is_data, counts & is_data
        left_out[kind].append(lines)
    rows = rows.with_columns(cells[LINE])
    if table is not MONITORING:  # a method may yet reject the row, and must then show it as written
        rows = rows.with_columns(_as_written(cells))
    rejected = pl.DataFrame(schema={LINE: cells[LINE].dtype, "reason": pl.String, "row": pl.String})
    if bad.any():
        reason, refused = pl.coalesce(each.filter(bad) for each in given), cells.filter(bad)
        rejected = refused.select(LINE, reason.alias("reason"), _as_written(refused))
    return Batch(table, rows if counts.all() else rows.filter(counts), rejected)


def _name_or_number(text: pl.DataFrame, converter: Converter) -> pl.DataFrame:
    """With both a name and a CAS number, the number stands in for a name that is not known."""
    resolve = converter.context.reference.substances.resolve
    text = text.cast({"substance": pl.String})
    by_name, by_number = (each_distinct(text[name], resolve, pl.String) for name in ("substance", SECOND_NAME))
    for line, name, number in text.filter(by_name != by_number).select(LINE, "substance", SECOND_NAME).head(1).rows():
        message = (
            f'"{name}" and the CAS number {number} are not the same substance. The name was used: check such rows.'
        )
        converter.sheet.note("name_and_cas_differ", message, line, about="substance")
    return text.with_columns(substance=pl.coalesce(by_name, by_number, "substance", SECOND_NAME))


def _typed(
    text: pl.DataFrame, units: pl.DataFrame, converter: Converter
) -> tuple[pl.DataFrame, list[pl.Series | None]]:
    table = converter.view.table
    stored: dict[str, pl.Series] = {}
    reasons: list[pl.Series | None] = []
    for column in table.columns:
        if column.name in text.columns:
            unit = units.get_column(column.name, default=units.get_column(column.unit_of or "", default=None))
            converted = converter.convert(column, text[column.name], unit)
            stored |= converted.stored
            reasons += converted.reasons
    words = pl.Categorical() if table is MONITORING else pl.String()
    dtypes = pl.Schema({name: words if dtype == pl.String else dtype for name, dtype in table.dtypes.items()})
    absent = (pl.lit(None, dtype).alias(name) for name, dtype in dtypes.items() if name not in stored)
    rows = pl.DataFrame(stored).with_columns(absent)
    defaults = {column.stored: column.default for column in table.columns if column.default is not None}
    rows = rows.with_columns(pl.col(name).fill_null(pl.lit(value)) for name, value in defaults.items())
    if table.dated_by:
        rows = rows.with_columns(pl.col("year").fill_null(pl.col(table.dated_by).dt.year()))
    return _tell_teq_from_mass(rows, units, text).select(list(dtypes)).cast(dtypes), reasons


def _tell_teq_from_mass(rows: pl.DataFrame, units: pl.DataFrame, text: pl.DataFrame) -> pl.DataFrame:
    if "substance" not in rows.columns or not (rows["substance"] == DIOXIN_MASS).any():
        return rows
    beside_numbers = (text[name] for name in units.columns if text.schema.get(name) == pl.String)
    for unit in (*units.drop(LINE), *beside_numbers):
        in_teq = unit.is_in([written for written in unit.unique().drop_nulls() if is_teq(written)])
        is_dioxin = pl.col("substance") == DIOXIN_MASS
        rows = rows.with_columns(substance=pl.when(is_dioxin & in_teq).then(pl.lit(DIOXIN_TEQ)).otherwise("substance"))
    return rows


def _as_written(cells: pl.DataFrame) -> pl.Series:
    """Each row as one line of CSV."""
    text = _CELLS.fill_null("")
    quoted = pl.when(text.str.contains('[",\n]')).then('"' + text.str.replace_all('"', '""') + '"').otherwise(text)
    return cells.select(row=pl.concat_str(quoted, separator=",").str.strip_chars_end(",")).to_series()
