"""A solute moving down through saturated clay, by advection, dispersion and sorption."""

import math
from dataclasses import dataclass

import polars as pl

from prtr.physics.error_function import erfc, erfcx

SECONDS_PER_YEAR = 365.25 * 86_400
_LEAST_PECLET = 1e-6  # the mass formula divides by the velocity; below this, flow adds nothing to diffusion


def saturated_porosity(water_content: pl.Expr, specific_gravity: pl.Expr) -> pl.Expr:
    """From the void ratio, which in saturated soil is water content times the solids' specific gravity."""
    void_ratio = water_content * specific_gravity
    return void_ratio / (1 + void_ratio)


def seepage_velocity_m_s(permeability_m_s: pl.Expr, gradient: pl.Expr, porosity: pl.Expr) -> pl.Expr:
    """The speed of the pore water, by Darcy's law."""
    return permeability_m_s * gradient / porosity


def freundlich_mg_kg(concentration_mg_l: pl.Expr, at_1_mg_l_mg_kg: pl.Expr, exponent: pl.Expr) -> pl.Expr:
    """Mass sorbed by the Freundlich isotherm."""
    return at_1_mg_l_mg_kg * concentration_mg_l**exponent


def langmuir_mg_kg(concentration_mg_l: pl.Expr, capacity_mg_kg: pl.Expr, affinity_l_mg: pl.Expr) -> pl.Expr:
    """Mass sorbed by the Langmuir isotherm."""
    return capacity_mg_kg * affinity_l_mg * concentration_mg_l / (1 + affinity_l_mg * concentration_mg_l)


def retardation_factor(kd_l_kg: pl.Expr, dry_density_kg_m3: pl.Expr, porosity: pl.Expr) -> pl.Expr:
    """All the solute in a volume of soil, over that in its pore water."""
    return 1 + kd_l_kg / 1000 * dry_density_kg_m3 / porosity


@dataclass(frozen=True, eq=False)
class Transport:
    """Clay that starts clean, under a constant concentration, and goes on below the depth of interest.

    The solution of Ogata and Banks (USGS Professional Paper 411-A), with retardation.
    """

    velocity_m_s: pl.Expr
    dispersion_m2_s: pl.Expr
    retardation: pl.Expr

    def relative_concentration(self, depth_m: pl.Expr, time_s: pl.Expr) -> pl.Expr:
        """C/C0 in the pore water."""
        ahead, reflected = self._terms(self.velocity_m_s, depth_m, time_s)
        return pl.when(time_s > 0).then((erfc(ahead) + reflected) / 2).otherwise(0.0)

    def passed_m(self, depth_m: pl.Expr, time_s: pl.Expr) -> pl.Expr:
        """The mass that has passed a depth, over C0 and the pores' area: R times the integral of C/C0 below it."""
        velocity = pl.max_horizontal(self.velocity_m_s, _LEAST_PECLET * self.dispersion_m2_s / depth_m)
        ahead, reflected = self._terms(velocity, depth_m, time_s)
        mixing = self.dispersion_m2_s * self.retardation
        passed = (
            (velocity * time_s - self.retardation * depth_m) * erfc(ahead) / 2
            + mixing / velocity * (erfc(ahead) - reflected) / 2
            + (mixing * time_s / math.pi).sqrt() * (-(ahead**2)).exp()
        )
        return pl.when(time_s > 0).then(passed).otherwise(0.0)

    def _terms(self, velocity_m_s: pl.Expr, depth_m: pl.Expr, time_s: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
        """The first erfc's argument, and exp(P) erfc(x) in a form that does not overflow at a high Peclet number."""
        spread = 2 * (self.dispersion_m2_s * self.retardation * time_s).sqrt()
        ahead = (self.retardation * depth_m - velocity_m_s * time_s) / spread
        behind = (self.retardation * depth_m + velocity_m_s * time_s) / spread
        return ahead, (-(ahead**2)).exp() * erfcx(behind)
