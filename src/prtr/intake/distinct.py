"""Working on a column's distinct or odd values only, as a long table has few of either."""

from collections.abc import Callable

import polars as pl


def distinct(text: pl.Series) -> pl.Series:
    """The values, without null. Many a column has only one, which the codes of categories show at a glance."""
    if text.dtype == pl.Categorical and not text.has_nulls() and len(text) and (text == text[0]).all():
        return text.head(1)
    return text.unique().drop_nulls()


def each_distinct(text: pl.Series, translate: Callable[[str], object], dtype: type[pl.DataType]) -> pl.Series:
    """Each value translated. Where `text` is categorical, text that comes of it is too."""
    written = distinct(text)
    is_coded = text.dtype == pl.Categorical
    translations = [translate(each) for each in written]
    translated = pl.Series(text.name, translations, pl.Categorical if is_coded and dtype is pl.String else dtype)
    if translated.dtype == text.dtype and translated.equals(written):
        return text
    if len(written) == 1 and not text.has_nulls():
        return translated.new_from_index(0, len(text))
    if not is_coded:
        return translated.gather(text.cast(pl.String).cast(pl.Enum(written.cast(pl.String))).to_physical())
    codes = written.to_physical()
    return translated.clear(max(codes, default=0) + 1).scatter(codes, translated).gather(text.to_physical())


def spread(some: pl.Series, where: pl.Series) -> pl.Series:
    """The reverse of a filter: `some` at the places where `where` is true, and null at the others."""
    places = where.arg_true()
    return some.gather(places.clear(len(where)).scatter(places, pl.int_range(len(places), eager=True)))
