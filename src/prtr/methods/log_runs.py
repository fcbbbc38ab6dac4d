"""A log's readings as runs, so that formulas are worked out for each run and not for each of millions of rows.

A run is a series' readings of one day that follow at one gap, and differ only in the amount measured. A mass rate is in
proportion to that amount, so a run stands as one reading of their sum.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from prtr.coded import Coded, CodedColumns, Places, combinations
from prtr.schemas.measurements import MONITORING
from prtr.schemas.validation import filled_columns

_DAY_MS = 86_400_000
_AMOUNTS = ("mass_rate_kg_h", "concentration", "flow")
_NO_NEXT = -1

Array = NDArray[Any]


def runs_of(coded: CodedColumns, series_key: Sequence[str], also: Sequence[str]) -> pl.DataFrame:
    """Each run's first reading with the sum of the amounts, in order of series and time. A run also has one `also`.

    Added are `series`, `rows`, the `last` time, the series' `next` time, `first_line`, `last_line`, and the `repeats`:
    readings whose non-zero value equals that of the reading before.
    """
    readings, height = coded.rows, coded.rows.height
    dtypes = {name: dtype for name, dtype in readings.schema.items() if name in (*MONITORING.dtypes, *also)}
    filled = [name for name in filled_columns(readings) if name in dtypes and name != "timestamp"]
    series = combinations((coded[name] for name in series_key), height)
    order, series, time = _in_order(series, readings["timestamp"].cast(pl.Int64).to_numpy())

    def in_order(values: Array) -> Array:
        return values.take(order, mode="clip")  # the mode spares a check of each index

    numbers = {name: in_order(_with_nan(readings[name])) for name in filled if dtypes[name].is_float()}
    words = [name for name in filled if name not in numbers]
    kind = in_order(combinations((coded[name] for name in words if name not in series_key), height))
    # Of an amount, only whether there is one. Of a condition, its bits, so that NaN equals NaN.
    alike = (np.isnan(each) if name in _AMOUNTS else each.view(np.uint64) for name, each in numbers.items())
    follows, gap = series[1:] == series[:-1], np.append(np.diff(time), _NO_NEXT)
    gap[np.flatnonzero(~follows)] = _NO_NEXT
    starts = _starts(series, gap, time // _DAY_MS, kind, *alike)
    ends = np.append(starts[1:], height) - 1

    line, first_rows = in_order(readings["line"].to_numpy()), order[starts]
    arrays = {name: values[starts] for name, values in numbers.items()} | _summed(numbers, starts)
    arrays |= {
        "series": series[starts],
        "rows": ends - starts + 1,
        "timestamp": time[starts].view("datetime64[ms]"),
        "last": time[ends].view("datetime64[ms]"),
        "next": np.where(gap[ends] == _NO_NEXT, np.iinfo(np.int64).min, time[ends] + gap[ends]).view("datetime64[ms]"),
        "first_line": np.minimum.reduceat(line, starts),
        "last_line": np.maximum.reduceat(line, starts),
        "repeats": np.add.reduceat(_repeats(numbers, follows), starts, dtype=np.uint32),
    }
    columns = [pl.Series(name, values, nan_to_null=True) for name, values in arrays.items()]
    varying = [name for name in words if len(coded[name].values) > 1]
    columns += [Coded(coded[x].values, coded[x].places[first_rows]).series(dtypes[x]).alias(x) for x in varying]
    constant = (name for name in dtypes if name not in arrays and name not in varying)
    return pl.DataFrame(columns).with_columns_seq(
        pl.lit(coded[name].values[0] if name in words else None, dtypes[name]).alias(name) for name in constant
    )


def _with_nan(numbers: pl.Series) -> Array:
    """Several times faster than leaving the nulls to `to_numpy`."""
    return (numbers.fill_null(np.nan) if numbers.has_nulls() else numbers).to_numpy()


def _in_order(series: Places, time: Array) -> tuple[Array, Places, Array]:
    """The order that brings each series' readings together by time, and both arrays in it."""
    order = series.argsort(kind="stable")
    sorted_series, sorted_time = series.take(order, mode="clip"), time.take(order, mode="clip")
    if ((sorted_series[1:] == sorted_series[:-1]) & (sorted_time[1:] < sorted_time[:-1])).any():
        order = np.lexsort((time, series))
        sorted_time = time.take(order, mode="clip")
    return order, sorted_series, sorted_time


def _starts(*columns: Array) -> Array:
    """The first row, and each that differs from the one before."""
    is_start = np.zeros(len(columns[0]), bool)
    is_start[0] = True
    for each in columns:
        is_start[1:] |= each[1:] != each[:-1]
    return np.flatnonzero(is_start)


def _summed(numbers: dict[str, Array], starts: Array) -> dict[str, Array]:
    """Concentration times flow is summed as a concentration, with a flow of one."""
    sums = {}
    with np.errstate(over="ignore", invalid="ignore"):  # the warehouse's checks refuse what is not finite
        if "mass_rate_kg_h" in numbers:
            sums["mass_rate_kg_h"] = np.add.reduceat(numbers["mass_rate_kg_h"], starts)
        if "concentration" in numbers and "flow" in numbers:
            sums["concentration"] = np.add.reduceat(numbers["concentration"] * numbers["flow"], starts)
            sums["flow"] = np.ones(len(starts))
    return sums


def _repeats(numbers: dict[str, Array], follows: Array) -> Array:
    repeats = np.zeros(len(follows) + 1, bool)
    if values := [numbers[name] for name in ("mass_rate_kg_h", "concentration") if name in numbers]:
        value = values[0] if len(values) == 1 else np.where(np.isnan(values[0]), values[1], values[0])
        repeats[1:] = follows & (value[1:] == value[:-1]) & (value[1:] > 0)
    return repeats
