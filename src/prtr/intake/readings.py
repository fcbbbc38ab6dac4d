"""What logs and tests need beyond their columns' own checks."""

import operator
from collections.abc import Iterable
from functools import reduce

import polars as pl

from prtr.coded import AnyColumn, Coded, as_series
from prtr.intake.masks import only_where
from prtr.intake.model import Context
from prtr.schemas.measurements import LOG_PATHWAY, MEASUREMENT
from prtr.text import fold, say

_SAYS_STATUS = ("concentration", "mass_rate", "flow")
_WITHOUT_VALUE = ("off", "calibration", "fault")


def apply_statuses(text: dict[str, AnyColumn], height: int, context: Context) -> dict[str, AnyColumn]:
    """Take a status from a word in place of a number, and blank what a stopped or faulty instrument wrote."""
    measured = {column.name: as_series(text[column.name]) for column in MEASUREMENT if column.name in text}
    status = stated if isinstance(stated := text.get("status"), Coded) else Coded.repeated(None, height)
    said: list[pl.Series] = []
    for name, values in measured.items():
        if values.dtype == pl.String and (words := _statuses(_words_among(values), context)):
            meant = values.replace_strict(words, default=None, return_dtype=pl.String)
            measured[name] = only_where(meant.is_null(), values)
            if name in _SAYS_STATUS:
                said.append(meant)
    if said:
        off = (word for word, meaning in _statuses(status.values, context).items() if meaning == "off")
        is_off = pl.any_horizontal(status.is_in(off), *(each == "off" for each in said))
        settled = pl.when(is_off).then(pl.lit("off")).otherwise(pl.coalesce(*said, status.series()))
        status = Coded.of(pl.select(settled).to_series())
        text = text | {"status": status}
    if unused := [word for word, meaning in _statuses(status.values, context).items() if meaning in _WITHOUT_VALUE]:
        in_use = ~status.is_in(unused)
        measured = {name: only_where(in_use, values) for name, values in measured.items()}
    return text | measured


def _words_among(numbers: pl.Series) -> pl.Series:
    others = numbers.filter(numbers.cast(pl.Float64, strict=False).is_null())
    return others.filter(~others.str.contains(r"^[<\d]")).unique()


def _statuses(words: Iterable[str | None], context: Context) -> dict[str, str]:
    known = context.options.statuses
    return {word: known[fold(word)] for word in words if word is not None and fold(word) in known}


def without_sentinels(values: pl.Series, context: Context) -> pl.Series:
    """Blank the numbers that an instrument writes for no value."""
    least, most = values.min(), values.max()
    if not isinstance(least, float) or not isinstance(most, float):
        return values
    tests = [values != float(number) for number in context.settings.sentinels if least <= number <= most]
    return only_where(reduce(operator.and_, tests), values) if tests else values


def settle_pathway(rows: pl.DataFrame, units: Coded | None) -> pl.DataFrame:
    """A row that has neither a pathway nor a unit to show one follows the rest of its series."""
    pathway = LOG_PATHWAY
    if units and None in units.values and "kg/L" in units.values:
        rows = rows.cast({"pathway": pl.String})  # polars panics if it fills a window of categories with text
        shown = pl.when(pl.col("pathway").is_not_null() | pl.col("concentration_unit").is_not_null()).then(LOG_PATHWAY)
        pathway = shown.fill_null(shown.max().over("facility_id", "source_id", "substance")).fill_null("air")
    return rows.with_columns_seq(pathway=pathway.cast(pl.Categorical))


def lacks_molar_mass(rows: pl.DataFrame, substances: Coded, context: Context) -> pl.Series | None:
    """The reason for each gas reading in ppm that cannot be turned into a mass."""
    weighable = context.reference.substances.molar_masses
    if not (others := [name for name in substances.values if name is not None and name not in weighable]):
        return None
    by_volume = pl.col("concentration_unit").is_in(["fraction", "m3/m3"]) & pl.col("concentration").is_not_null()
    in_air = pl.col("pathway") == "air" if "pathway" in rows.columns else pl.lit(True)
    reason = say(
        "{} has no molar mass, so a share by volume cannot become a mass. "
        "Give mg/Nm3, or add its molar mass to reference/substances.csv.",
        "substance",
    )
    refused = rows.select(pl.when(by_volume & in_air & substances.is_in(others)).then(reason)).to_series()
    return refused if refused.count() else None
