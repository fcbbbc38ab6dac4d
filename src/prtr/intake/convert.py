"""A column's text to its stored columns, with the reason for each cell that cannot be read."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial, reduce

import polars as pl

from prtr.intake import dates
from prtr.intake.conventions import Conventions
from prtr.intake.distinct import distinct, each_distinct, spread
from prtr.intake.model import Context, Sheet, View
from prtr.intake.numerals import NOT_DETECTED
from prtr.reference.units import conversion, parse_unit, with_short_tons
from prtr.schemas.measurements import MONITORING
from prtr.schemas.model import Column
from prtr.text import fold, say

_BOOLEANS = {
    **dict.fromkeys(("true", "yes", "y", "1", "ใช่", "มี"), True),
    **dict.fromkeys(("false", "no", "n", "0", "ไม่", "ไม่ใช่", "ไม่มี"), False),
}
_SHORTENED = r"^\d([.,]\d+)?[eE]\+\d+$"
_SHEET_ERROR = r"^#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|ERROR|#+)$"
_INVISIBLE = "[\u200b\ufeff\u00ad]"
_ODD_NAME = f"{_SHORTENED}|{_SHEET_ERROR}|{_INVISIBLE}|[\u00a0\u0300-\u036f]"
_NOT_APPLICABLE = r"(?i)^n/?a$"
_MISTYPED_THAI_YEARS = (datetime(1950, 1, 1), datetime(1980, 1, 1))
_WANTED = {
    "boolean": "yes or no",
    "number": "a number, such as 1234.5",
    "integer": "a whole number",
    "year": "a year, such as 2024",
    "date": "a date, such as 2024-03-31",
    "timestamp": "a date and time, such as 2024-03-31 14:00",
}


@dataclass
class Converted:
    stored: dict[str, pl.Series] = field(default_factory=dict)
    reasons: list[pl.Series] = field(default_factory=list)  # each null where the cell is fine

    def refuse(self, where: pl.Series, text: pl.Series, reason: str | Callable[[pl.Series], pl.Series]) -> None:
        """`reason` is a message with a place for the cell's `text`, or makes the messages from the cells."""
        if where.any():
            refused = text.filter(where).cast(pl.String)
            self.reasons.append(
                spread(_quoting(reason, refused) if isinstance(reason, str) else reason(refused), where)
            )


def _quoting(message: str, text: pl.Series) -> pl.Series:
    return pl.select(say(message, pl.lit(text))).to_series()


def _where(keep: pl.Series, values: pl.Series) -> pl.Series:
    return pl.select(pl.when(keep).then(values)).to_series()


def _is_any(values: pl.Series, few: list[float]) -> pl.Series:
    """Several times faster than `is_in`, which hashes."""
    return reduce(operator.or_, (values == each for each in few), values != values)


@dataclass(frozen=True)
class Converter:
    sheet: Sheet
    view: View
    conventions: Conventions
    context: Context

    def convert(self, column: Column, text: pl.Series, unit: pl.Series | None) -> Converted:
        """`text` and `unit` are as `CellValues` gives them."""
        result = Converted()
        if column.kind in ("number", "integer"):
            parsed = self._amounts(column, text, unit, result)
        elif column.kind in ("id", "text", "material"):
            parsed = _names(column, text, result)
        else:
            parsed = self._parse(column, text, result)
            if parsed.null_count() > text.null_count():
                blank = text.cast(pl.String).str.contains(_NOT_APPLICABLE) & (column.default is None)
                result.refuse(
                    parsed.is_null() & text.is_not_null() & ~blank, text, partial(self._why_unreadable, column)
                )
        result.stored[column.stored] = parsed
        return result

    def _parse(self, column: Column, text: pl.Series, result: Converted) -> pl.Series:
        match column.kind:
            case "substance":
                return each_distinct(text, self.context.reference.substances.resolve, pl.String)
            case "choice":
                choices = {fold(word): value for value, words in column.choices.items() for word in (value, *words)}
                if column is MONITORING["status"]:
                    choices = self.context.options.statuses
                return each_distinct(text, lambda written: choices.get(fold(written)), pl.String)
            case "boolean":
                return each_distinct(text, lambda word: _BOOLEANS.get(word.lower().removesuffix(".0")), pl.Boolean)
            case "year":
                return dates.years(text)
        times = self.conventions.times(self.view, column.name, text)
        if self.context.settings.country == "TH":
            reason = f'{column.name} is "{{}}". Excel reads the short Buddhist year 67 as 1967: write the year in full.'
            result.refuse(times.is_between(*_MISTYPED_THAI_YEARS, closed="left"), text, reason)
        return times.dt.date() if column.kind == "date" else times

    def _why_unreadable(self, column: Column, text: pl.Series) -> pl.Series:
        if column.kind == "substance":
            known = self.context.reference.substances
            return each_distinct(text, known.why_unknown, pl.String)
        wanted = _WANTED.get(column.kind) or f"one of {', '.join(column.choices)}"
        if self.view.table is MONITORING and column.kind in ("number", "choice") and column.name != "pathway":
            wanted += ", or add the word to status_words in prtr.toml"
        return _quoting(f'{column.name} is "{{}}". Give {wanted}.', text.str.head(100))

    def _amounts(self, column: Column, text: pl.Series, unit: pl.Series | None, result: Converted) -> pl.Series:
        read = self.conventions.numbers(self.view, column.name, text)
        values, below = read.values, read.below
        if read.blank is not None and below is not None and read.units is not None and read.off_style is not None:
            if column.censored and (undetected := text.str.contains(NOT_DETECTED).fill_null(False)).any():
                values, below = values.set(undetected, 0.0), below | undetected
                message = f"{column.name} is not detected, with no limit, and counts as zero. Write the limit, as <0.5."
                self.sheet.note("no_detection_limit", message)
            is_unit = each_distinct(read.units, lambda each: bool(column.units and parse_unit(each)), pl.Boolean)
            values = _where(is_unit.fill_null(True) & (~below | column.censored), values)
            if unit is None or read.units.count():
                unit = read.units if unit is None else read.units.fill_null(unit.cast(pl.String))
            mixed = f'{column.name} is "{{}}", but the column has other decimal marks. Write all its numbers alike.'
            result.refuse(read.off_style, text, mixed)
            text = _where(~read.blank, text)
        if column.kind == "integer":
            values = _where(values == values.round(), values).cast(pl.Int64, strict=False)
        if values.null_count() > text.null_count():
            result.refuse(values.is_null() & text.is_not_null(), text, partial(self._why_unreadable, column))
        sentinels = [float(number) for number in self.context.settings.sentinels]
        if self.view.table is MONITORING and (unused := _is_any(values, sentinels)).any():
            values = _where(~unused, values)
        if column.censored:
            result.stored[f"{column.name}_below"] = (
                values != values if below is None else _where(text.is_not_null(), below)
            )
        return self._in_stored_unit(column, values, unit, result) if column.units else values

    def _in_stored_unit(
        self, column: Column, numbers: pl.Series, unit: pl.Series | None, result: Converted
    ) -> pl.Series:
        if unit is None:
            unit = pl.repeat(None, len(numbers), dtype=pl.String, eager=True)
        if column.implied_unit:
            unit = unit.fill_null(column.implied_unit)
        written = distinct(unit)
        known = {each: found for each in written if (found := conversion(self._with_tons(each), column.units))}

        def part(name: str, dtype: type[pl.DataType], units: pl.Series) -> pl.Series:
            return each_distinct(units, lambda each: getattr(known.get(each), name, None), dtype)

        hides_percent = self.sheet.grid and self.sheet.grid.hides_percent
        if hides_percent and "%" in known and (numbers <= 1).all() and (numbers > 0).any():
            message = f"{column.name} is never above 1 %. If its cells show a % sign, save the file as xlsx."
            self.sheet.note("ambiguous_number", message)
        by_row = written if len(written) == 1 and not unit.has_nulls() else unit  # one value stands for every row
        converted = numbers * part("factor", pl.Float64, by_row) + part("offset", pl.Float64, by_row)
        if len(column.units) > 1:
            result.stored[f"{column.name}_unit"] = part("unit", pl.String, unit)
        if converted.null_count() > numbers.null_count():
            result.refuse(numbers.is_not_null() & converted.is_null(), unit, partial(_why_no_unit, column))
        too_large = f"{column.name} is too large. Check the value."
        result.refuse(converted.is_infinite(), unit, lambda units: pl.Series([too_large] * len(units)))
        return converted

    def _with_tons(self, unit: str) -> str:
        short = with_short_tons(unit)
        stated = self.view.ton or self.context.options.dialect.ton
        if short == unit or stated or self.context.settings.country != "US":
            return short if stated == "short" else unit
        message = f'"{unit}" was read in short tons, after the lake\'s country, US. Write t for tonnes, or short ton.'
        self.sheet.note("ambiguous_unit", message)
        return short


def _names(column: Column, text: pl.Series, result: Converted) -> pl.Series:
    if column.kind == "text" or not distinct(text).cast(pl.String).str.contains(_ODD_NAME).any():
        return text
    dtype, text = text.dtype, text.cast(pl.String)
    if column.kind == "id":
        shortened = (
            f'{column.name} is "{{}}": a spreadsheet has turned it into a number and lost its digits. '
            "Format the column as text, and enter it again."
        )
        result.refuse(text.str.contains(_SHORTENED), text, shortened)
    failed = f'{column.name} is "{{}}", a spreadsheet\'s error. Mend its formula.'
    result.refuse(text.str.contains(_SHEET_ERROR), text, failed)
    text = text.str.replace_all(_INVISIBLE, "").str.replace_all("\u00a0", " ").str.normalize("NFC")
    return text.replace("", None).cast(dtype)


def _why_no_unit(column: Column, unit: pl.Series) -> pl.Series:
    suitable = column.example_units

    def why(written: str) -> str:
        fault = f"does not suit {column.name}" if parse_unit(written) else f"of {column.name} is not known"
        return f'The unit "{written[:100]}" {fault}. Use a unit like {", ".join(suitable)}.'

    name = column.name
    blank = f'{name} has no unit. Put it in the header, as "{name} ({suitable[0]})", or in a column {name}_unit.'
    return each_distinct(unit, why, pl.String).fill_null(blank)
