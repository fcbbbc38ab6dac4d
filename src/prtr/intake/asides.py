"""Rows that are not data: totals, notes and a header that comes again."""

import re

import polars as pl

from prtr.errors import UnreadableError
from prtr.intake.headers import meaning_of
from prtr.intake.model import FLAW, LINE, Context, Sheet, View
from prtr.reference.units import conversion
from prtr.text import fold

_ENGLISH = r"(?:grand |sub[ -]?)?totals?|sum|average|mean"
_THAI = r"(?:ยอด|ผล)?รวม(?:ทั้งหมด|ทั้งสิ้น|ทั้งประเทศ|ทั้งปี|ย่อย|ยอด)?|ทั่วราชอาณาจักร|(?:ค่า)?เฉลี่ย"
_TOTAL = rf"(?i)^(?:{_ENGLISH}|{_THAI})\s*:?$"
_MAYBE_TOTAL = rf"(?i)^(?:(?:{_ENGLISH})\b|{_THAI})[\s:]*|\s*(?:\b(?:{_ENGLISH})|{_THAI})\s*:?$"
_NOTE = (
    r"(?i)^(?:#\s|\*+\s*\D|```|(?:notes?|remarks?|sources?|ที่มา|แหล่งที่มา)\s*\d?\s*:|หมายเหตุ|ลงชื่อ|ผู้จัดทำ|ผู้รายงาน"
    r"|(?:prepared|approved|checked|reported|signed|printed|generated|exported) (?:by|on|at)\b)"
)
_NUMBER = r"^[<+-]?[\d.,:/ -]*\d[\d.,:/ -]*$"
_MOST_HEADERS = 200


def find_asides(
    cells: pl.DataFrame, rows: pl.DataFrame, bad: pl.Series, sheet: Sheet, view: View, context: Context
) -> pl.Series | None:
    """For each row "total", "note", "header" or null; None if all are data. `rows` are the `cells`, typed."""
    table = view.table
    names = [
        column.name
        for column in table.columns
        if column.name in view.cells
        and (column.kind in ("id", "material") or (column.kind == "text" and column.name in table.key))
    ]
    zones = _zone_totals(rows, context) if "region" in table.key else pl.lit(False)
    written = pl.concat([cells["0"].unique(), *(rows[name].unique() for name in names)]).str.strip_chars()
    signs = f"{_MAYBE_TOTAL}|{_NOTE}|^{re.escape(sheet.header[0] or '#').replace(chr(92) + ' ', ' ')}$"
    is_sparse = sum(bool(value) for value in cells.drop(LINE, FLAW).row(-1)) <= 2
    if not (bad.any() or is_sparse or "region" in table.key or written.str.contains(signs).any()):
        return None

    text = [pl.col(name).str.strip_chars().replace("", None) for name in cells.columns if name not in (LINE, FLAW)]
    marks = cells.select(
        first=pl.coalesce(text),
        filled=pl.sum_horizontal(each.is_not_null() for each in text),
        numbers=pl.any_horizontal(each.str.contains(_NUMBER) for each in text).fill_null(False),
        says_total=pl.any_horizontal(each.str.contains(_TOTAL) for each in text),
        whole=pl.concat_str(text, separator="\t", ignore_nulls=True),
        bad=bad,
    )
    first, filled, is_bad = pl.col("first"), pl.col("filled"), pl.col("bad")
    at_foot = ((filled <= 2) & ~pl.col("numbers")).reverse().cum_min().reverse()
    is_prose = first.str.contains(r"\S\s+\S+\s+\S") | (is_bad & first.str.contains(r"\s|^\p{Thai}{6}"))
    is_own_value = first.is_in(first.filter(~is_bad & (filled > 2)).implode())
    is_note = (first.str.contains(_NOTE) & (is_bad | (filled <= 2))) | (
        at_foot & is_prose & ~is_own_value & (is_bad | ((filled == 1) & (filled.median() > 1)))
    )
    substances = context.reference.substances
    labels = marks.filter(is_bad & first.str.contains(_MAYBE_TOTAL))["first"].unique()
    starts_as_total = first.is_in([label for label in labels if not substances.resolve(label)])
    is_total = is_bad & (pl.col("says_total") | (starts_as_total & (filled < filled.max())))
    above = [row for row in sheet.grid.top if row.line <= sheet.last_header_line] if sheet.grid else []
    is_header = pl.col("whole").is_in(["\t".join(filter(None, map(str.strip, row.cells))) for row in above])
    kinds = marks.select(
        pl.when(is_header)
        .then(pl.lit("header"))
        .when(is_total | _valid_totals(rows.with_columns(label=marks["first"]), bad, names, view) | zones)
        .then(pl.lit("total"))
        .when(is_note)
        .then(pl.lit("note"))
    ).to_series()
    _refuse_second_header(cells.filter(bad & ~marks["numbers"] & kinds.is_null()), sheet, view)
    return kinds if kinds.null_count() < len(kinds) else None


def _valid_totals(rows: pl.DataFrame, bad: pl.Series, names: list[str], view: View) -> pl.Series:
    """A row that could count is a total only on good grounds: Total is also a brand of oil."""
    amounts = [view.table[name].stored for name in view.table.numbers if name in view.cells]
    labelled = pl.any_horizontal(pl.col(name).str.contains(_MAYBE_TOTAL) for name in (*names, "label")).fill_null(False)
    is_detail = ~labelled & ~pl.lit(bad)
    grounds = []
    for name in names:
        label = pl.col(name)
        shares_facility = name != "facility_id" and "facility_id" in names
        has_details = is_detail.any().over("facility_id") if shares_facility else is_detail.any()
        sums_the_row_above = label.str.replace(_MAYBE_TOTAL, "") == label.shift()
        grounds.append((label.str.contains(_TOTAL) & has_details) | (sums_the_row_above & (label != label.shift())))
    run = labelled.cum_sum().shift(fill_value=0)
    undated = pl.all_horizontal(True, *(pl.col(name).is_null() for name in ("date", "timestamp") if name in rows))
    for name in amounts:
        detail = pl.when(is_detail).then(name).otherwise(0.0)
        for total, count in (
            (detail.sum().over(run), is_detail.sum().over(run)),
            (detail.cum_sum(), is_detail.cum_sum()),
        ):
            adds_up = (total > 0) & ((pl.col(name) - total).abs() <= 1e-3 * total)
            grounds.append(labelled & (undated | pl.col("label").str.contains(_TOTAL)) & adds_up & (count > 1))
    return rows.select(pl.any_horizontal(labelled & False, *grounds).fill_null(False)).to_series()


def _zone_totals(rows: pl.DataFrame, context: Context) -> pl.Expr:
    """A zone, such as the North, in a table that also lists regions."""
    regions = context.reference.regions
    codes = regions.codes(rows["region"])
    zones = [name for name in rows["region"].filter(codes.is_null()).unique().drop_nulls() if regions.is_zone(name)]
    return pl.lit(rows["region"].is_in(zones if codes.is_not_null().any() else []).fill_null(False))


def _refuse_second_header(words: pl.DataFrame, sheet: Sheet, view: View) -> None:
    """The rows under another header would be read by the first one's columns and units."""
    table = view.table
    amounts = {
        root: table[name].units
        for name in view.cells.keys() & set(table.numbers)
        for root in view.cells[name].meta.root_names()
        if table[name].units
    }
    for row in words.head(_MOST_HEADERS).iter_rows(named=True):
        line, _ = row.pop(LINE), row.pop(FLAW)
        written = {position: text.strip() for position, text in row.items() if text and text.strip()}
        named = {found.name for text in written.values() if (found := meaning_of(text, table))}
        units = [text for at, text in written.items() if at in amounts and conversion(text.strip("()[]"), amounts[at])]
        if [fold(text) for text in written.values()] == [fold(text) for text in sheet.header if text]:
            continue
        if len(named) > max(1, len(written) // 2) or (units and 2 * len(units) > len(written)):
            raise UnreadableError("Another header starts on this line. Put each table in its own sheet or file.", line)
