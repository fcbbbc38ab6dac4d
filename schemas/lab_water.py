"""Lab tables of volatilisation, which `prtr fit` reads. They are not inbox tables."""

from prtr.schemas.lab import ANY_SUBSTANCE, CONCENTRATION, DETECTED, LABELS, SOURCE, TIME
from prtr.schemas.landfills import measure
from prtr.schemas.model import Rule, Table, given
from prtr.schemas.wastewater import STREAMS, UNITS

UNIT = (*SOURCE, "position")
_LABELS = (*LABELS, UNITS["position"].but(required=False))
_SUBSTANCE = ANY_SUBSTANCE.but(required=True)
_TEMPERATURE = UNITS["temperature"]
_DEPTH = UNITS["depth"].but(meaning="The water's volume over its surface.", aliases=("water_depth",))
_STIRRING = (measure("power_density", "W/m3", "Power over volume.", "", "P/V", "power_per_volume"), UNITS["turbulence"])
_OXYGEN_KLA = UNITS["oxygen_kla"].but(above=0)
CONDITIONS = (_TEMPERATURE, UNITS["wind_speed"], UNITS["wind_height"], *_STIRRING, _OXYGEN_KLA, _DEPTH)
_RATES = (UNITS["k_ol"].but(above=0), UNITS["kla"].but(above=0))
_MOLAR_MASS = measure("molar_mass", "g/mol", "In place of the reference's.")
_PROPERTIES = (
    _MOLAR_MASS,
    STREAMS["henry_constant"].but(above=0),
    STREAMS["henry_slope"],
    measure("air_water_ratio", None, "The dimensionless Henry constant at the test's temperature.", "", "Hc"),
    STREAMS["water_diffusivity"],
    measure("diffusivity_ratio", None, "The diffusivity in water, over that of oxygen."),
)


def _coefficients(name: str, required: tuple[str, ...], *rules: Rule) -> Table:
    """Measured coefficients with their conditions: what a fit of decay series writes."""
    conditions = (column.but(required=column.name in ("temperature", *required)) for column in CONDITIONS)
    return Table(
        name, "Measured coefficients.", (*_LABELS, _SUBSTANCE, *conditions, *_RATES, *_PROPERTIES), rules=rules
    )


_HAS_K_OL = Rule(given("k_ol_m_s") | given("kla_per_h") & given("depth_m"), "k_ol is blank. Give it, or kla and depth.")
_HAS_KLA = Rule(given("kla_per_h") | given("k_ol_m_s") & given("depth_m"), "kla is blank. Give it, or k_ol and depth.")
WIND_TEMPERATURE = _coefficients("wind_temperature", ("wind_speed", "wind_height"), _HAS_K_OL)
GAS_LIQUID_RATIO = _coefficients("gas_liquid_ratio", (), _HAS_KLA)
KINETIC = _coefficients("kinetic", (), _HAS_K_OL)

DECAY = Table(
    "decay",
    "A substance leaving a batch of water.",
    (*_LABELS, ANY_SUBSTANCE, TIME, CONCENTRATION.but(minimum=None, above=0), *CONDITIONS),
    rules=(DETECTED,),
)
REAERATION = Table(
    "reaeration",
    "Dissolved oxygen rising after the water was stripped of it.",
    (*_LABELS, TIME, CONCENTRATION.but(aliases=("dissolved_oxygen", "oxygen", "DO"), maximum=100)),
    rules=(DETECTED,),
)
EVAPORATION = Table(
    "evaporation",
    "A pure liquid evaporating from a dish.",
    (
        *_LABELS,
        _SUBSTANCE,
        TIME,
        measure("mass_lost", "g", "In that time.").but(required=True, above=None, minimum=0),
        UNITS["area"].but(required=True),
        _TEMPERATURE.but(required=True),
        measure("vapour_pressure", "Pa", "At that temperature.", "ความดันไอ", "vapor_pressure").but(required=True),
        _MOLAR_MASS,
    ),
)
