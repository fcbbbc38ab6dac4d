"""Working on a column's distinct or odd values only, as a long table has few of either."""

from collections.abc import Callable

import polars as pl


def each_distinct(text: pl.Series, translate: Callable[[str], object], dtype: type[pl.DataType]) -> pl.Series:
    """Each value translated. Where `text` is categorical, text that comes of it is too."""
    written = text.unique().drop_nulls()
    if text.dtype != pl.Categorical:
        return text.replace_strict({each: translate(each) for each in written}, default=None, return_dtype=dtype)
    translated = pl.Series(text.name, map(translate, written), pl.Categorical if dtype is pl.String else dtype)
    if translated.equals(written):
        return text
    codes = written.to_physical()
    return translated.clear(max(codes, default=0) + 1).scatter(codes, translated).gather(text.to_physical())


def spread(some: pl.Series, where: pl.Series) -> pl.Series:
    """The reverse of a filter: `some` at the places where `where` is true, and null at the others."""
    places = where.arg_true()
    return some.gather(places.clear(len(where)).scatter(places, pl.int_range(len(places), eager=True)))
