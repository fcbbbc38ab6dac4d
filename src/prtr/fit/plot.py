"""Each series with its fitted models, over its residuals."""

import math
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font_names
from matplotlib.ticker import LogLocator, NullFormatter

from prtr.fit.model import Fit, Series, heading
from prtr.lake.atomic import replacing

_ACROSS, _PER_PAGE = 3, 9
_COLOURS = ("#0072b2", "#009e73", "#e69f00")
_OUTLIER_COLOUR = "#d55e00"
_THAI_FONTS = ("Noto Sans Thai", "Leelawadee UI", "Tahoma", "Thonburi", "Garuda")


def draw(all_series: Sequence[Series], titles: Sequence[str], folder: Path) -> None:
    """Write `plot.png`, and `plot_2.png` and so on if there are many series."""
    fonts = ["DejaVu Sans", *(name for name in _THAI_FONTS if name in get_font_names())]
    with rc_context({"font.family": fonts, "font.size": 9}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        for page, first in enumerate(range(0, len(all_series), _PER_PAGE), 1):
            shown = slice(first, first + _PER_PAGE)
            with replacing(folder / ("plot.png" if page == 1 else f"plot_{page}.png")) as scratch:
                _page(all_series[shown], titles[shown]).savefig(scratch, format="png", dpi=120)


def _page(all_series: Sequence[Series], titles: Sequence[str]) -> Figure:
    across, down = min(len(all_series), _ACROSS), math.ceil(len(all_series) / _ACROSS)
    figure = Figure(figsize=(5.6 * across, 4.8 * down), layout="constrained")
    grid = figure.add_gridspec(2 * down, across, height_ratios=[3, 1] * down)
    for place, (series, title) in enumerate(zip(all_series, titles, strict=True)):
        row, column = divmod(place, across)
        upper = figure.add_subplot(grid[2 * row, column])
        upper.set_title(textwrap.fill(title[:140], 56), loc="left", fontsize=10, parse_math=False)
        _panel(series.fits, upper, figure.add_subplot(grid[2 * row + 1, column], sharex=upper))
    return figure


def _panel(fits: Sequence[Fit], upper: Axes, lower: Axes) -> None:
    problem, rows = fits[0].problem, fits[0].rows
    x = problem.along.stored if problem.along else "fitted"
    miss = (pl.col("measured") / pl.col("fitted") - 1) * 100 if problem.relative else pl.col("residual")
    for fit, colour in zip(fits, _COLOURS, strict=False):
        if (line := _line(fit, x)) is None:
            upper.plot(fit.rows[x], fit.rows["fitted"], "_", markersize=12, color=colour, label=fit.problem.model)
        else:
            upper.plot(*line, color=colour, label=fit.problem.model)
        used = fit.rows.filter("used")  # a slip left out would flatten the rest
        lower.plot(used[x], used.select(miss).to_series(), "o", markersize=3.5, color=colour)
    for label, chosen, style in (
        ("measured", rows.filter(~pl.col("outlier")), {"marker": "o", "color": "#333333", "markersize": 4}),
        ("outlier, kept", rows.filter("outlier", "used"), {"marker": "D", "color": _OUTLIER_COLOUR}),
        ("outlier, left out", rows.filter(~pl.col("used")), {"marker": "x", "color": _OUTLIER_COLOUR}),
    ):
        if chosen.height:
            upper.plot(chosen[x], chosen["measured"], linestyle="", label=label, **style)
    if problem.relative:
        upper.set_yscale("log")
        _label_logarithms(upper.yaxis)
        if problem.along is None:
            upper.set_xscale("log")
            _label_logarithms(upper.xaxis)
    upper.set_ylabel(problem.measured_label)
    upper.tick_params(which="both", labelbottom=False)
    upper.legend(frameon=False)
    lower.axhline(0, color="#999999", linewidth=0.8)
    lower.set_ylabel("residual (%)" if problem.relative else "residual")
    lower.set_xlabel(heading(problem.along) if problem.along else f"fitted {problem.measured_label}")
    for axes in (upper, lower):
        axes.spines[["top", "right"]].set_visible(False)


def _label_logarithms(axis: Axis) -> None:
    low, high = axis.get_data_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def _line(fit: Fit, x: str) -> tuple[pl.Series, pl.Series] | None:
    """The model as a line, unless it also depends on something else that differs among the rows."""
    if fit.problem.along is None:
        return fit.rows["fitted"].sort(), fit.rows["fitted"].sort()
    others = set(fit.problem.predicted.meta.root_names()) & set(fit.rows.columns) - {x}
    if any(fit.rows[name].n_unique() > 1 for name in others):
        return None
    along = pl.DataFrame({x: np.linspace(0, fit.rows[x].to_numpy().max(), 300)})
    return along[x], fit.curve(along.join(fit.rows.head(1).drop(x), how="cross", maintain_order="left"))
