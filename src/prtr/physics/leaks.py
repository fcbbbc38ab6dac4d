"""The leak rate of one component from its screening value."""

import polars as pl

TOP_OF_SCALE_PPMV = 100_000.0
_DEFAULT_ZERO_LIMIT_PPMV = 1.0


def is_pegged(screening_ppmv: pl.Expr, off_scale: pl.Expr) -> pl.Expr:
    return off_scale.fill_null(False) | (screening_ppmv >= TOP_OF_SCALE_PPMV)


def screened_leak_kg_h(
    screening_ppmv: pl.Expr,
    below_limit: pl.Expr,
    off_scale: pl.Expr,
    zero_kg_h: pl.Expr,
    pegged_10000_kg_h: pl.Expr,
    pegged_100000_kg_h: pl.Expr,
    coefficient: pl.Expr,
    exponent: pl.Expr,
) -> pl.Expr:
    """Total organic compounds (Thai PRTR manual, section 4.2.3.2(2) and table 4-4).

    Where a table has no pegged rate, the correlation at the top of the scale stands in.
    """
    below_limit = below_limit.fill_null(False)
    correlated = coefficient * (screening_ppmv / (1 + below_limit)) ** exponent
    pegged = pl.when(screening_ppmv >= TOP_OF_SCALE_PPMV).then(pegged_100000_kg_h).otherwise(pegged_10000_kg_h)
    return (
        pl.when((screening_ppmv == 0) | (below_limit & (screening_ppmv <= _DEFAULT_ZERO_LIMIT_PPMV)))
        .then(zero_kg_h)
        .when(is_pegged(screening_ppmv, off_scale))
        .then(pegged.fill_null(correlated))
        .otherwise(correlated)
    )
