"""What logs and tests need beyond their columns' own checks."""

import polars as pl

from prtr.intake.model import Context
from prtr.intake.values import numbers
from prtr.schemas.measurements import LOG_PATHWAY, MEASUREMENT, STATUSES
from prtr.text import fold, say


def blank_invalid_values(text: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Blank sentinels, and whatever a stopped or faulty instrument wrote: neither is a bad row."""
    unused = pl.lit(False)
    if "status" in text.columns:
        words = {fold(word) for status in ("off", "calibration", "fault") for word in (status, *STATUSES[status])}
        written = [status for status in text["status"].unique().drop_nulls() if fold(status) in words]
        unused = pl.col("status").is_in(written).fill_null(False)
    blanked = []
    for column in MEASUREMENT:
        if column.name in text.columns:
            sentinel = numbers(text[column.name]).is_in([float(number) for number in context.settings.sentinels])
            blanked.append(pl.when(~(unused | sentinel.fill_null(False))).then(column.name))
    return text.with_columns(blanked)


def settle_pathway(rows: pl.DataFrame) -> pl.DataFrame:
    """A row that has neither a pathway nor a unit to show one follows the rest of its series."""
    pathway = LOG_PATHWAY
    if rows["concentration_unit"].has_nulls() and (rows["concentration_unit"] == "kg/L").any():
        shown = pl.when(pl.col("pathway").is_not_null() | pl.col("concentration_unit").is_not_null()).then(LOG_PATHWAY)
        pathway = shown.fill_null(shown.max().over("facility_id", "source_id", "substance")).fill_null("air")
    return rows.with_columns(pathway=pathway)


def lacks_molar_mass(rows: pl.DataFrame, context: Context) -> pl.Series | None:
    """The reason for each gas reading in ppm that cannot be turned into a mass."""
    substances = context.reference.substances
    weighable = substances.table.drop_nulls("molar_mass_g_mol")["substance"].implode()
    if rows["substance"].unique().is_in(weighable).all():
        return None
    by_volume = pl.col("concentration_unit").is_in(["fraction", "m3/m3"]) & pl.col("concentration").is_not_null()
    in_air = pl.col("pathway") == "air" if "pathway" in rows.columns else pl.lit(True)
    reason = say(
        "{} has no molar mass, so a share by volume cannot become a mass. "
        "Give mg/Nm3, or add its molar mass to reference/substances.csv.",
        "substance",
    )
    return rows.select(pl.when(by_volume & in_air & ~pl.col("substance").is_in(weighable)).then(reason)).to_series()
