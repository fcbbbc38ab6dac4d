"""A view's cells, each column in the form that is quickest to convert."""

from collections.abc import Mapping

import polars as pl

from prtr.intake import dates
from prtr.intake.conventions import Conventions
from prtr.intake.distinct import each_distinct
from prtr.intake.model import LINE, View
from prtr.schemas.measurements import MONITORING

_BLANKS = ("", "-")
_WORDS = ("id", "substance", "choice")


def texts(cells: pl.DataFrame, view: View) -> pl.DataFrame:
    """Every column as trimmed text, with null for a blank."""
    written = cells.select(LINE, **{name: each.cast(pl.String) for name, each in view.cells.items()})
    return written.with_columns(_trimmed(written[name]) for name in view.cells)


def _trimmed(text: pl.Series) -> pl.Series:
    bare = text.str.strip_chars()
    return pl.select(pl.when(bare != blank for blank in _BLANKS).then(bare)).to_series()


class CellValues:
    """Of some rows. What several views share, as a wide log's timestamp, is worked out once.

    A column is trimmed text, with two exceptions. Numbers or times that are all as a program writes them come typed.
    A log's words come as categories, since it says the same few millions of times.
    """

    def __init__(self, cells: pl.DataFrame, conventions: Conventions) -> None:
        self.cells, self._conventions = cells, conventions
        self._known: dict[tuple[int, str], pl.Series] = {}

    def values(self, view: View) -> pl.DataFrame:
        kinds = {column.name: column.kind for column in view.table.columns}
        return self._frame(view, view.cells, kinds)

    def units(self, view: View) -> pl.DataFrame:
        return self._frame(view, view.units, dict.fromkeys(view.units, "choice"))

    def _frame(self, view: View, expressions: dict[str, pl.Expr], kinds: Mapping[str, str]) -> pl.DataFrame:
        columns = {LINE: self.cells[LINE]}
        for name, expression in expressions.items():
            if (key := (id(expression), name)) not in self._known:
                self._known[key] = self._column(view, name, kinds.get(name), expression.cast(pl.String))
            columns[name] = self._known[key]
        return pl.DataFrame(columns)

    def _column(self, view: View, name: str, kind: str | None, text: pl.Expr) -> pl.Series:
        if kind in _WORDS and view.table is MONITORING:
            words = self._series(text.cast(pl.Categorical))
            return each_distinct(words, lambda word: None if word.strip() in _BLANKS else word.strip(), pl.String)
        written, plain = self._series(text), None
        if kind == "number":
            plain = self._conventions.plain_numbers(view, name, written)
        elif kind in ("date", "timestamp"):
            plain = dates.plain_timestamps(written)
        return _trimmed(written) if plain is None else plain

    def _series(self, expression: pl.Expr) -> pl.Series:
        return self.cells.select(LINE, value=expression)["value"]
