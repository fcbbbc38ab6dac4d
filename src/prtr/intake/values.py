"""Text to numbers, years and dates. What cannot be read is null."""

import polars as pl

BUDDHIST_ERA_OFFSET = 543
_FIRST_BUDDHIST_YEAR = 2400
_TIME_FORMATS = ("%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S%.f", "%Y-%m-%dT%H:%M", "%Y-%m-%d")


def numbers(text: pl.Series) -> pl.Series:
    values = text.cast(pl.Float64, strict=False)
    return pl.select(pl.when(values.is_finite()).then(values)).to_series()


def integers(text: pl.Series) -> pl.Series:
    values = numbers(text)
    return pl.select(pl.when(values == values.round()).then(values).cast(pl.Int64, strict=False)).to_series()


def years(text: pl.Series) -> pl.Series:
    year = pl.lit(integers(text).cast(pl.Int32, strict=False))
    return pl.select(pl.when(year >= _FIRST_BUDDHIST_YEAR).then(year - BUDDHIST_ERA_OFFSET).otherwise(year)).to_series()


def timestamps(text: pl.Series) -> pl.Series:
    parsed = pl.repeat(None, len(text), dtype=pl.Datetime("ms"), eager=True)
    for pattern in _TIME_FORMATS:
        if parsed.null_count() == text.null_count():
            break
        parsed = parsed.fill_null(text.str.to_datetime(pattern, time_unit="ms", strict=False))
    return parsed
