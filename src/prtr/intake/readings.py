"""What logs and tests need beyond their columns' own checks."""

import polars as pl

from prtr.intake.distinct import distinct
from prtr.intake.model import Context
from prtr.schemas.measurements import LOG_PATHWAY, MEASUREMENT
from prtr.text import fold, say

_NONE = pl.Series(dtype=pl.String)


def apply_statuses(text: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Take a status from a word in place of a number, and blank what a stopped or faulty instrument wrote."""
    measured = [column.name for column in MEASUREMENT if column.name in text.columns]
    blanked: list[pl.Expr] = []
    said: list[pl.Expr] = []
    for name in (name for name in measured if text[name].dtype == pl.String):
        values = text[name]
        others = values.filter(values.cast(pl.Float64, strict=False).is_null()).drop_nulls()
        if words := _statuses(others.filter(~others.str.contains(r"^[<\d]")), context):
            status = pl.col(name).replace_strict(words, default=None, return_dtype=pl.String)
            blanked.append(pl.when(status.is_null()).then(name))
            if name in ("concentration", "mass_rate", "flow"):
                said.append(status)
    if said:
        stated = pl.col("status").cast(pl.String) if "status" in text.columns else pl.lit(None, pl.String)
        off = [
            word
            for word, status in _statuses(text.get_column("status", default=_NONE), context).items()
            if status == "off"
        ]
        is_off = pl.any_horizontal(stated.is_in(off), *(status == "off" for status in said))
        blanked.append(
            pl.when(is_off)
            .then(pl.lit("off"))
            .otherwise(pl.coalesce(*said, stated))
            .cast(pl.Categorical)
            .alias("status")
        )
    text = text.with_columns(blanked) if blanked else text
    statuses = _statuses(text.get_column("status", default=_NONE), context)
    if unused := [word for word, status in statuses.items() if status in ("off", "calibration", "fault")]:
        return text.with_columns(
            pl.when(~pl.col("status").is_in(unused).fill_null(False)).then(name) for name in measured
        )
    return text


def _statuses(words: pl.Series, context: Context) -> dict[str, str]:
    known = context.options.statuses
    return {word: known[fold(word)] for word in distinct(words) if fold(word) in known}


def settle_pathway(rows: pl.DataFrame) -> pl.DataFrame:
    """A row that has neither a pathway nor a unit to show one follows the rest of its series."""
    pathway = LOG_PATHWAY
    if rows["concentration_unit"].has_nulls() and (rows["concentration_unit"] == "kg/L").any():
        rows = rows.cast({"pathway": pl.String})  # polars panics if it fills a window of categories with text
        shown = pl.when(pl.col("pathway").is_not_null() | pl.col("concentration_unit").is_not_null()).then(LOG_PATHWAY)
        pathway = shown.fill_null(shown.max().over("facility_id", "source_id", "substance")).fill_null("air")
    return rows.with_columns(pathway=pathway.cast(pl.Categorical))


def lacks_molar_mass(rows: pl.DataFrame, context: Context) -> pl.Series | None:
    """The reason for each gas reading in ppm that cannot be turned into a mass."""
    substances = context.reference.substances
    weighable = substances.table.drop_nulls("molar_mass_g_mol")["substance"].implode()
    if distinct(rows["substance"]).cast(pl.String).is_in(weighable).all():
        return None
    by_volume = pl.col("concentration_unit").is_in(["fraction", "m3/m3"]) & pl.col("concentration").is_not_null()
    in_air = pl.col("pathway") == "air" if "pathway" in rows.columns else pl.lit(True)
    reason = say(
        "{} has no molar mass, so a share by volume cannot become a mass. "
        "Give mg/Nm3, or add its molar mass to reference/substances.csv.",
        "substance",
    )
    return rows.select(
        pl.when(by_volume & in_air & ~pl.col("substance").cast(pl.String).is_in(weighable)).then(reason)
    ).to_series()
