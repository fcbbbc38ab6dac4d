"""Where a substance goes in one treatment unit at steady state (AP-42 section 4.3; WATER9: Source Code).

Three numbers describe the unit: `stripping`, K A / Q; `decay`, K1 X V / Q; and `saturation`, the inlet concentration
over Monod's half-saturation constant. Results are shares of what comes in.
"""

import polars as pl

from prtr.physics.two_film import REFERENCE_K


def first_order_l_g_h(max_rate_g_g_s: pl.Expr, half_saturation_g_m3: pl.Expr) -> pl.Expr:
    """K1, the limit of Monod's rate at low concentration."""
    return 3.6e6 * max_rate_g_g_s / half_saturation_g_m3


def biodegradation_at(at_25c: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    return at_25c * 1.046 ** (temperature_k - REFERENCE_K)


def sorption_m3_kg(log_kow: pl.Expr) -> pl.Expr:
    """Concentration on solids over that in water."""
    return 10 ** (0.67 * log_kow - 2.61) + 0.099


def oil_share(log_kow: pl.Expr, oil_fraction: pl.Expr) -> pl.Expr:
    """The share of a substance that the oil holds."""
    in_oil = 10**log_kow * oil_fraction
    return in_oil / (in_oil + 1 - oil_fraction)


def mixed_left(stripping: pl.Expr, decay: pl.Expr, saturation: pl.Expr) -> pl.Expr:
    """What leaves a mixed unit: the root of Monod's quadratic, in whichever form does not cancel."""
    a, b = (1 + stripping) * saturation, 1 + stripping + decay - saturation
    root = (b**2 + 4 * a).sqrt()
    return pl.when(b > 0).then(2 / (b + root)).otherwise((root - b) / (2 * a))


def mixed_degraded(left: pl.Expr, decay: pl.Expr, saturation: pl.Expr) -> pl.Expr:
    return decay * left / (1 + saturation * left)


def plug_degraded(left: pl.Expr, stripping: pl.Expr, decay: pl.Expr, saturation: pl.Expr) -> pl.Expr:
    """Monod's share of the loss, integrated along a plug from the inlet down to `left`."""
    lost = (1 - left) / (stripping * (1 + saturation * left) + decay)
    bend = stripping * saturation * lost
    return decay * lost * pl.when(bend > 0).then(bend.log1p() / bend).otherwise(1.0)


def plug_newton_step(log_removal: pl.Expr, stripping: pl.Expr, decay: pl.Expr, saturation: pl.Expr) -> pl.Expr:
    """A better -ln(left) for plug flow, which solves -ln(left) + saturation x degraded = stripping + decay.

    The left side is concave, so steps that start from zero rise to the root and never overshoot.
    """
    left, total = (-log_removal).exp(), stripping + decay
    shortfall = total - log_removal - saturation * plug_degraded(left, stripping, decay, saturation)
    return log_removal + shortfall / total * (stripping + decay / (1 + saturation * left))
