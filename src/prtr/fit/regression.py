"""Least squares, with confidence intervals and a test for outliers."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import optimize, special

from prtr.fit.model import Estimate, Fit, FitError, Problem

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

FLAGGED_BELOW, DROPPED_BELOW = 0.05, 0.001  # the chance of so large a residual anywhere in a sound series
_LEAST_SCATTER = 0.02  # of a typical value: however smooth the other points, a miss of a few per cent is no outlier
_MOST_OUTLIERS = 10
_LOOSE_RATIO, _UNDETERMINED_RATIO = 10, 1e6  # of an interval's ends
_WORST_CONDITION = 1e7
_FAR = 1e12  # the residual where the model has no value
_STEP = 1e-6


@dataclass(frozen=True)
class _Solution:
    point: Floats
    used: Mask
    residuals: Floats  # of the rows used
    jacobian: Floats

    @property
    def squares(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def freedom(self) -> int:
        return len(self.residuals) - len(self.point)


class _Surface:
    """A problem's residuals at points of the space searched, where a positive parameter is its logarithm."""

    def __init__(self, problem: Problem, rows: pl.DataFrame) -> None:
        self.problem = problem
        self.signed = np.array([each.signed for each in problem.parameters])
        self.sizes = np.array([max(map(abs, each.starts)) for each in problem.parameters])
        self.names = [each.column.stored for each in problem.parameters]
        self.rows = rows.select(pl.col(pl.Float64)).drop(self.names, strict=False)
        self.measured = rows.select(problem.measured).to_series().to_numpy()

    def values(self, points: Floats) -> Floats:
        return np.where(self.signed, points * self.sizes, np.exp(points))

    def evaluate(self, expression: pl.Expr, points: Floats) -> Floats:
        """A row of results for each point."""
        values = pl.DataFrame(self.values(points), self.names, orient="row")
        grid = values.join(self.rows, how="cross", maintain_order="left_right")
        return grid.with_columns(result=expression)["result"].cast(pl.Float64).to_numpy().reshape(len(points), -1)

    def residuals(self, points: Floats) -> Floats:
        predicted = self.evaluate(self.problem.predicted, points)
        misses = np.log(self.measured / predicted) if self.problem.relative else self.measured - predicted
        return np.asarray(np.nan_to_num(misses / self.scale, nan=_FAR).clip(-_FAR, _FAR))

    @property
    def scale(self) -> float:
        return 1.0 if self.problem.relative else float(np.quantile(abs(self.measured), 0.75, method="lower")) or 1.0

    def solve(self, used: Mask, near: Floats | None = None) -> _Solution:
        starts = np.array(list(itertools.product(*(each.starts for each in self.problem.parameters))), dtype=float)
        starts = np.where(self.signed, starts / self.sizes, np.log(starts))
        starts = starts if near is None else np.vstack([near, starts])

        def jacobian(point: Floats) -> Floats:
            above, below = np.split(self.residuals(_around(point))[:, used], 2)
            return np.asarray((above - below).T / (2 * _STEP))

        start = starts[(self.residuals(starts)[:, used] ** 2).sum(axis=1).argmin()]
        found = optimize.least_squares(
            lambda point: self.residuals(point[None])[0, used], start, jacobian, method="lm", max_nfev=200
        )
        return _Solution(found.x, used, found.fun, jacobian(found.x))


def _around(point: Floats) -> Floats:
    steps = np.eye(len(point)) * _STEP
    return np.vstack([point + steps, point - steps])


@np.errstate(all="ignore")  # the search passes through values that overflow
def regress(problem: Problem, rows: pl.DataFrame, confidence: float, keep_outliers: bool) -> Fit:
    if rows.height < len(problem.parameters):
        raise FitError(f"It takes at least {len(problem.parameters)} measurements, and has {rows.height}. Add more.")
    surface = _Surface(problem, rows)
    solution = surface.solve(np.ones(rows.height, dtype=bool))
    chances = _outlier_chances(surface, solution)
    if not keep_outliers and (chances < DROPPED_BELOW).any():
        solution = surface.solve(chances >= DROPPED_BELOW)
    estimates = _estimates(surface, solution, confidence)

    notes = [*problem.notes, *_cautions(solution, estimates)]
    left_out_error = None
    if name := problem.left_out_by:
        left_out_error = _left_out_error(surface, solution, rows[name], confidence)
        if left_out_error is None:
            notes.append(f"The fit cannot do without some {name}, so it is not tested on one left out. Measure more.")

    fitted = surface.evaluate(problem.predicted, solution.point[None])[0]
    residual, used = surface.measured - fitted, solution.used
    spread = float((np.log(surface.measured) if problem.relative else surface.measured / surface.scale)[used].var())
    return Fit(
        problem,
        rows.with_columns(
            measured=surface.measured, fitted=fitted, residual=residual, outlier=chances < FLAGGED_BELOW, used=used
        ),
        estimates,
        mse=float((residual[used] ** 2).mean()),
        r_squared=1 - solution.squares / used.sum() / spread if spread and solution.freedom else None,
        left_out_error=left_out_error,
        notes=notes,
    )


def _outlier_chances(surface: _Surface, solution: _Solution) -> Floats:
    """Take out the worst point in turn, and test what that gains: a studentised residual, with Bonferroni's bound.

    A point is at least as suspect as one taken out after it, so two slips cannot hide each other.
    """
    count = len(solution.used)
    chances = np.ones(count)
    for _ in range(min(max(count // 5, 1), _MOST_OUTLIERS)):
        if solution.freedom < 3 or solution.squares < _LEAST_SCATTER**2:
            break
        leverage = (solution.jacobian * np.linalg.pinv(solution.jacobian).T).sum(axis=1)
        used = solution.used.copy()
        used[np.flatnonzero(used)[(solution.residuals**2 / np.maximum(1 - leverage, 1e-3)).argmax()]] = False
        without = surface.solve(used, solution.point)
        variance = max(without.squares / without.freedom, _LEAST_SCATTER**2)
        studentised = math.sqrt(max(solution.squares - without.squares, 0) / variance)
        chances[~used] = np.minimum(chances[~used], 2 * count * special.stdtr(without.freedom, -studentised))
        solution = without
    return chances


def _estimates(surface: _Surface, solution: _Solution, confidence: float) -> list[Estimate]:
    """Student's t intervals from the Jacobian; a derived value's follows by the delta method."""
    parameters = surface.problem.parameters
    _, strengths, directions = np.linalg.svd(solution.jacobian, full_matrices=False)
    if not strengths[-1] > max(strengths[0], 1) / _WORST_CONDITION or abs(solution.residuals).max() >= _FAR:
        raise _undetermined(parameters[abs(directions[-1]).argmax()].column.name)
    root = directions / strengths[:, None]  # its square is the inverse of J'J

    def half_width(gradient: Floats) -> float | None:
        if not solution.freedom or not gradient.any():
            return None
        quantile = special.stdtrit(solution.freedom, (1 + confidence) / 2)
        return float(quantile * math.sqrt(solution.squares / solution.freedom) * np.linalg.norm(root @ gradient))

    halves = [half_width(gradient) for gradient in np.eye(len(parameters))]
    spread = np.array([half or 0 for half in halves])
    ends = surface.values(np.array([solution.point, solution.point - spread, solution.point + spread])).T.tolist()
    estimates = []
    for parameter, half, (value, low, high) in zip(parameters, halves, ends, strict=True):
        if half and not parameter.signed and 2 * half > math.log(_UNDETERMINED_RATIO):
            raise _undetermined(parameter.column.name)
        estimates.append(Estimate(parameter.column, value, *(() if half is None else (low, high))))
    for column, expression in surface.problem.derived:
        if math.isfinite(value := float(surface.evaluate(expression, solution.point[None])[0, 0])):
            above, below = np.split(np.log(surface.evaluate(expression, _around(solution.point))[:, 0]), 2)
            half = half_width((above - below) / (2 * _STEP)) if value > 0 else None
            estimates.append(Estimate(column, value, *(value * float(np.exp(sign * half)) for sign in (-1, 1) if half)))
    return estimates


def _undetermined(name: str) -> FitError:
    return FitError(
        f"The measurements do not determine {name}. "
        "Check that they change as the model does, or measure over a wider range."
    )


def _cautions(solution: _Solution, estimates: list[Estimate]) -> list[str]:
    if not solution.freedom:
        return ["There are no more measurements than parameters, so there is no interval. Repeat the test for one."]
    loose = [each.column.name for each in estimates if 0 < (each.low or 0) < (each.high or 0) / _LOOSE_RATIO]
    return [f"The interval of {' and '.join(loose)} spans over a factor of ten. Measure more."] if loose else []


def _left_out_error(surface: _Surface, solution: _Solution, groups: pl.Series, confidence: float) -> float | None:
    """The mean relative error of each group's predictions from a fit to the other groups, outliers included.

    None if some group is needed to determine the parameters.
    """
    errors = []
    for group in groups.unique(maintain_order=True):
        held = groups.eq_missing(group).to_numpy()
        if (solution.used & ~held).sum() <= len(solution.point):
            return None
        others = surface.solve(solution.used & ~held, solution.point)
        try:
            _estimates(surface, others, confidence)
        except FitError:
            return None
        point = others.point
        errors.append(abs(surface.evaluate(surface.problem.predicted, point[None])[0] / surface.measured - 1)[held])
    return float(np.concatenate(errors).mean())
