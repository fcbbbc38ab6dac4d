"""Film coefficients of treatment units, in m/s: AP-42 section 4.3, as EPA's "WATER9: Source Code" lists them.

Wind is at 10 m and diffusivities are in cm2/s. The correlations keep the units in which they were fitted.
"""

import math

import polars as pl

from prtr.physics.customary import FOOT_M, HORSEPOWER_W
from prtr.physics.oxygen_surrogate import USUAL_GAS_LIQUID_RATIO, liquid_resistance_share, oxygen_warming
from prtr.physics.two_film import OXYGEN_DIFFUSIVITY_CM2_S, overall_m_s

WIND_HEIGHT_M = 10.0
_AIR_G_CM3, _AIR_POISE, _AIR_G_MOL = 1.2e-3, 1.81e-4, 29
_GRAVITY_FT_S2 = 32.17
_ETHER_CM2_S = 8.5e-6

# ln r = coefficient x height^a x (flow per metre of crest)^b, and the diffusivity of oxygen that each was scaled from.
FREE_FALL = (0.0785 * 0.3**0.31, 1.31, 0.428, 2.4e-5)  # Nakasone, onto 0.3 m of water
PRIMARY_WEIR = (0.042, 0.872, 0.509, 2.5e-5)  # Pincince
SECONDARY_WEIR = (0.077, 0.623, 0.66, 2.5e-5)


def effective_diameter_m(area_m2: pl.Expr) -> pl.Expr:
    return 2 * (area_m2 / math.pi).sqrt()


def usual_power_w(hp_per_1000_ft3: pl.Expr, volume_m3: pl.Expr) -> pl.Expr:
    return hp_per_1000_ft3 * HORSEPOWER_W * volume_m3 / (1000 * FOOT_M**3)


def _gas_schmidt(air_cm2_s: pl.Expr) -> pl.Expr:
    return _AIR_POISE / (_AIR_G_CM3 * air_cm2_s)


def _friction_m_s(wind_m_s: pl.Expr) -> pl.Expr:
    return 0.01 * wind_m_s * (6.1 + 0.63 * wind_m_s).sqrt()


def quiescent_liquid_m_s(wind_m_s: pl.Expr, area_m2: pl.Expr, depth_m: pl.Expr, water_cm2_s: pl.Expr) -> pl.Expr:
    """Springer; for a short fetch in a wind, Mackay and Yeun."""
    fetch = effective_diameter_m(area_m2) / depth_m
    scale = (water_cm2_s / _ETHER_CM2_S) ** (2 / 3)
    friction, schmidt = _friction_m_s(wind_m_s), 0.01 / water_cm2_s
    return (
        pl.when(wind_m_s < 3.25)
        .then(2.78e-6 * scale)
        .when(fetch > 51.2)
        .then(2.61e-7 * wind_m_s**2 * scale)
        .when(fetch >= 14)
        .then((2.605e-9 * fetch + 1.277e-7) * wind_m_s**2 * scale)
        .when(friction > 0.3)
        .then(1e-6 + 34.1e-4 * friction / schmidt.sqrt())
        .otherwise(1e-6 + 144e-4 * friction**2.2 / schmidt.sqrt())
    )


def quiescent_gas_m_s(wind_m_s: pl.Expr, area_m2: pl.Expr, air_cm2_s: pl.Expr) -> pl.Expr:
    """Mackay and Matsugu."""
    return 4.82e-3 * wind_m_s**0.78 * _gas_schmidt(air_cm2_s) ** -0.67 * effective_diameter_m(area_m2) ** -0.11


def weir_gas_m_s(wind_m_s: pl.Expr, air_cm2_s: pl.Expr) -> pl.Expr:
    """Mackay and Yeun, for weirs and clarifiers."""
    return 1e-3 + 0.0462 * _friction_m_s(wind_m_s) * _gas_schmidt(air_cm2_s) ** -0.67


def turbulent_liquid_m_s(
    power_w: pl.Expr, agitated_m2: pl.Expr, temperature_k: pl.Expr, water_cm2_s: pl.Expr
) -> pl.Expr:
    """Thibodeaux, for aerators rated at 3 lb of oxygen per hp and hour, and 0.83 of that in wastewater."""
    oxygen_lb_h = 3 * 0.83 * power_w / HORSEPOWER_W * oxygen_warming(temperature_k)
    return 8.22e-3 * oxygen_lb_h * 18 * (water_cm2_s / OXYGEN_DIFFUSIVITY_CM2_S).sqrt() / (agitated_m2 / FOOT_M**2)


def turbulent_gas_m_s(each_w: pl.Expr, impeller_m: pl.Expr, speed_rpm: pl.Expr, air_cm2_s: pl.Expr) -> pl.Expr:
    """Reinhardt. `each_w` is one aerator's power, of which 85 % reaches its impeller."""
    impeller_cm, impeller_ft, speed = impeller_m * 100, impeller_m / FOOT_M, speed_rpm * math.pi / 30
    reynolds = impeller_cm**2 * speed * _AIR_G_CM3 / _AIR_POISE
    power = 0.85 * each_w / HORSEPOWER_W * 550 * _GRAVITY_FT_S2 / (62.4 * impeller_ft**5 * speed**3)
    froude = impeller_ft * speed**2 / _GRAVITY_FT_S2
    groups = reynolds**1.42 * power**0.4 * _gas_schmidt(air_cm2_s).sqrt() * froude**-0.21
    return 1.35e-7 * groups * air_cm2_s * _AIR_G_MOL / impeller_cm


def clarifier_liquid_m_s(flow_m3_s: pl.Expr, area_m2: pl.Expr, depth_m: pl.Expr, water_cm2_s: pl.Expr) -> pl.Expr:
    """A circular clarifier, whose flow runs in the top tenth of its depth."""
    radial = 2e4 * flow_m3_s / effective_diameter_m(area_m2)
    return 6.156e-5 * (100 * depth_m) ** -1.52 * pl.lit(0.1**-2.52) * radial**0.67 * (water_cm2_s / 2.5e-5) ** 0.7


def trench_liquid_m_s(velocity_m_s: pl.Expr, depth_m: pl.Expr, water_cm2_s: pl.Expr) -> pl.Expr:
    feet_a_day = 21.6 * (velocity_m_s / FOOT_M) ** 0.67 * (depth_m / FOOT_M) ** -0.85 * (water_cm2_s / 2.1e-5) ** 0.83
    return feet_a_day * FOOT_M / 86_400


def crest_share(
    correlation: tuple[float, float, float, float],
    height_m: pl.Expr,
    crest_m: pl.Expr,
    flow_m3_s: pl.Expr,
    water_cm2_s: pl.Expr,
    gas_m_s: pl.Expr,
    air_water: pl.Expr,
) -> pl.Expr:
    """The share of a substance that is stripped from a sheet of water as it falls from a crest."""
    coefficient, by_height, by_flow, oxygen_cm2_s = correlation
    log_ratio = coefficient * height_m**by_height * (3600 * flow_m3_s / crest_m) ** by_flow
    exposure_s_m = crest_m * height_m / flow_m3_s
    liquid_m_s = (1 - (-log_ratio * (water_cm2_s / oxygen_cm2_s) ** 0.67).exp()) / exposure_s_m
    return 1 - (-overall_m_s(liquid_m_s, gas_m_s, air_water) * exposure_s_m).exp()


def plain_fall_share(height_m: pl.Expr, water_cm2_s: pl.Expr, air_water: pl.Expr) -> pl.Expr:
    """The same where only the height is known: AP-42's weir (unverified), with a gas film added.

    Without that film, methanol would be stripped faster than benzene.
    """
    liquid = 0.16 * height_m / FOOT_M * (water_cm2_s / OXYGEN_DIFFUSIVITY_CM2_S) ** 0.75
    return 1 - (-liquid * liquid_resistance_share(air_water, USUAL_GAS_LIQUID_RATIO)).exp()


def air_oil_ratio(vapour_atm: pl.Expr, oil_g_mol: pl.Expr, oil_kg_m3: pl.Expr) -> pl.Expr:
    """Concentration in air over that in an oil film, by Raoult's law."""
    return vapour_atm * _AIR_G_CM3 * oil_g_mol / (oil_kg_m3 / 1000 * _AIR_G_MOL)
