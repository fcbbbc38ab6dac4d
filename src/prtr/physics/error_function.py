"""The complementary error function, which polars and numpy lack, without scipy."""

import math

import numpy as np
import polars as pl

_TERMS = 40
_SCALE = math.sqrt(_TERMS / math.sqrt(2))
_ANGLES = np.arange(1 - 2 * _TERMS, 2 * _TERMS) * math.pi / (2 * _TERMS)
_NODES = _SCALE * np.tan(_ANGLES / 2)
_WEIGHTS = np.exp(-(_NODES**2)) * (_SCALE**2 + _NODES**2) / (4 * _TERMS)
_COEFFICIENTS = np.cos(np.outer(np.arange(_TERMS, 0, -1), _ANGLES)) @ _WEIGHTS


def _series(x: pl.Series) -> pl.Series:
    inverse = 1 / (_SCALE + x.to_numpy())
    polynomial = np.polyval(_COEFFICIENTS, 2 * _SCALE * inverse - 1)
    return pl.Series((2 * polynomial * inverse + 1 / math.sqrt(math.pi)) * inverse)


def erfcx(x: pl.Expr) -> pl.Expr:
    """exp(x^2) erfc(x) for x >= 0, by Weideman's rational series. The tests hold it to 1e-13 of scipy's."""
    return x.cast(pl.Float64).map_batches(_series, pl.Float64, is_elementwise=True)


def erfc(x: pl.Expr) -> pl.Expr:
    tail = (-(x**2)).exp() * erfcx(x.abs())
    return pl.when(x < 0).then(2 - tail).otherwise(tail)
