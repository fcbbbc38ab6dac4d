"""A column's text to its stored columns, with the reason for each cell that cannot be read."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from prtr.intake import values
from prtr.intake.model import Context
from prtr.reference.units import conversion, parse_unit
from prtr.schemas.model import Column
from prtr.text import fold, say

_BOOLEANS = {
    **dict.fromkeys(("true", "yes", "y", "1", "ใช่"), True),
    **dict.fromkeys(("false", "no", "n", "0", "ไม่", "ไม่ใช่"), False),
}


@dataclass
class Converted:
    stored: dict[str, pl.Series] = field(default_factory=dict)
    reasons: list[pl.Series] = field(default_factory=list)  # each null where the cell is fine

    def refuse(self, where: pl.Series, reason: Callable[[], pl.Expr]) -> None:
        if where.any():
            self.reasons.append(pl.select(pl.when(where).then(reason())).to_series())


def convert(column: Column, text: pl.Series, unit: pl.Series | None, context: Context) -> Converted:
    """`text` and `unit` are trimmed, with null for a blank."""
    result = Converted()
    if column.censored:
        result.stored[f"{column.name}_below"] = below = text.str.starts_with("<")
        parsed = values.numbers(text.str.strip_prefix("<").str.strip_chars() if below.any() else text)
    else:
        parsed = _parse(column, text, context)
    result.refuse(parsed.is_null() & text.is_not_null(), lambda: _why_unreadable(column, text, context))
    if column.units:
        parsed = _to_stored_unit(column, parsed, unit, result)
    result.stored[column.stored] = parsed
    return result


def _each_distinct(text: pl.Series, translate: Callable[[str], object], dtype: type[pl.DataType]) -> pl.Series:
    translations = {written: translate(written) for written in text.unique().drop_nulls()}
    return text.replace_strict(translations, default=None, return_dtype=dtype)


def _parse(column: Column, text: pl.Series, context: Context) -> pl.Series:
    match column.kind:
        case "substance":
            return _each_distinct(text, context.reference.substances.resolve, pl.String)
        case "choice":
            choices = {fold(word): value for value, words in column.choices.items() for word in (value, *words)}
            return _each_distinct(text, lambda written: choices.get(fold(written)), pl.String)
        case "boolean":
            return _each_distinct(text, lambda written: _BOOLEANS.get(written.lower()), pl.Boolean)
        case "number":
            return values.numbers(text)
        case "integer":
            return values.integers(text)
        case "year":
            return values.years(text)
        case "date":
            return values.timestamps(text).dt.date()
        case "timestamp":
            return values.timestamps(text)
        case "id" | "text" | "material":
            return text


def _why_unreadable(column: Column, text: pl.Series, context: Context) -> pl.Expr:
    if column.kind == "substance":
        substances = context.reference.substances
        return pl.lit(
            _each_distinct(
                text, lambda name: None if substances.resolve(name) else substances.why_unknown(name), pl.String
            )
        )
    wanted = {
        "choice": f"one of {', '.join(column.choices)}",
        "boolean": "yes or no",
        "number": "a number, such as 1234.5",
        "integer": "a whole number",
        "year": "a year, such as 2024",
        "date": "a date, such as 2024-03-31",
        "timestamp": "a date and time, such as 2024-03-31 14:00",
    }[column.kind]
    return say(f'{column.name} is "{{}}". Give {wanted}.', pl.lit(text))


def _to_stored_unit(column: Column, numbers: pl.Series, unit: pl.Series | None, result: Converted) -> pl.Series:
    if unit is None:
        unit = pl.repeat(None, len(numbers), dtype=pl.String, eager=True)
    if column.implied_unit:
        unit = unit.fill_null(column.implied_unit)
    known = {written: found for written in unit.unique().drop_nulls() if (found := conversion(written, column.units))}

    def part(name: str, dtype: type[pl.DataType]) -> pl.Series:
        parts = {written: getattr(found, name) for written, found in known.items()}
        return unit.replace_strict(parts, default=None, return_dtype=dtype)

    converted = numbers * part("factor", pl.Float64) + part("offset", pl.Float64)
    if len(column.units) > 1:
        result.stored[f"{column.name}_unit"] = part("unit", pl.String)
    result.refuse(numbers.is_not_null() & converted.is_null(), lambda: _why_no_unit(column, unit))
    result.refuse(converted.is_infinite(), lambda: pl.lit(f"{column.name} is too large. Check the value."))
    return converted


def _why_no_unit(column: Column, unit: pl.Series) -> pl.Expr:
    examples = ["%" if name in ("fraction", "kg/kg", "m3/m3") else name for name in column.units]
    suitable = ", ".join(dict.fromkeys(examples))

    def why(written: str) -> str:
        fault = f"does not suit {column.name}" if parse_unit(written) else f"of {column.name} is not known"
        return f'The unit "{written}" {fault}. Use a unit like {suitable}.'

    name = column.name
    blank = f'{name} has no unit. Put it in the header, as "{name} ({examples[0]})", or in a column {name}_unit.'
    return pl.lit(_each_distinct(unit, why, pl.String).fill_null(blank))
