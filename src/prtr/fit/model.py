"""What a kind of fit declares, and what solving it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import polars as pl

from prtr.errors import PrtrError
from prtr.intake.model import Context
from prtr.schemas.model import Column, Rule, Table


class FitError(PrtrError):
    """One series cannot be fitted. The others still are."""


@dataclass(frozen=True)
class Parameter:
    """Fitted in its column's stored unit. One that is not `signed` is fitted as its logarithm, and so stays above 0."""

    column: Column
    starts: Sequence[float]  # the search begins at the best combination of these
    signed: bool = False


@dataclass(frozen=True, eq=False)
class Problem:
    """One model of one series. Its expressions read the rows, and each parameter under its column's stored name."""

    model: str
    parameters: tuple[Parameter, ...]
    predicted: pl.Expr
    measured: pl.Expr
    measured_label: str
    along: Column | None = None  # the plot's x axis; without one, the fitted values
    relative: bool = False  # errors are a share of the value, so logarithms are fitted
    derived: tuple[tuple[Column, pl.Expr], ...] = ()  # each is left out where it is null
    left_out_by: str | None = None  # score the model on each value of this column, fitted without it
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Kind:
    """`pose` gives the models of one series. Where there are several, the best goes to the inbox table."""

    table: Table
    series: tuple[str, ...]  # rows that agree in these columns are fitted together
    pose: Callable[[pl.DataFrame], Sequence[Problem]]
    target: Table
    scope: tuple[str, ...]  # the target's columns that name what one result is true of
    prepare: Callable[[pl.DataFrame, Context], pl.DataFrame] = lambda rows, _: rows
    replaces: tuple[Column, ...] = ()  # target columns that would outrank the result, and are emptied
    rules: tuple[Rule, ...] = ()  # for the prepared rows
    model: str | None = None  # the target's `model` that reads the result
    one_of: tuple[str, ...] = ()  # two results that say the same, of which the target takes the first there is
    row_for_each: str | None = None  # the result overrides the target's general row for one value of this column


@dataclass(frozen=True)
class Estimate:
    column: Column
    value: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True, eq=False)
class Fit:
    """`rows` gains `measured`, `fitted`, `residual`, `outlier` and `used`. The scores are of the rows used."""

    problem: Problem
    rows: pl.DataFrame
    estimates: list[Estimate]
    mse: float
    r_squared: float | None
    left_out_error: float | None = None
    notes: list[str] = field(default_factory=list)

    def curve(self, rows: pl.DataFrame) -> pl.Series:
        values = {each.column.stored: each.value for each in self.estimates}
        return rows.with_columns(**values).select(self.problem.predicted).to_series()


@dataclass(frozen=True, eq=False)
class Series:
    """The fits of one series, the best first."""

    labels: pl.DataFrame  # one row
    fits: list[Fit]


def unit_of(column: Column) -> str:
    return column.units[0] if column.units and not column.implied_unit else ""


def heading(column: Column) -> str:
    """The header under which intake reads a column's stored values."""
    return f"{column.name} ({unit_of(column)})" if len(column.units) == 1 and unit_of(column) else column.name
