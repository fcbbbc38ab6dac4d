"""A user's own physical properties of pure substances."""

import polars as pl

from prtr.schemas.common import SUBSTANCE, TEMPERATURE
from prtr.schemas.model import Column, Rule, Table, given

LIQUID_TEMPERATURE = TEMPERATURE.but(
    meaning="The liquid's temperature.", aliases=("temp", "liquid_temperature"), maximum=673.15
)
VAPOUR_PRESSURE = Column(
    "vapour_pressure",
    "number",
    "The liquid's true vapour pressure at its temperature. Blank is calculated.",
    "ความดันไอ",
    ("vapor_pressure", "true_vapour_pressure", "true_vapor_pressure", "tvp"),
    units=("Pa",),
    minimum=0,
    maximum=1e8,
)
MOLAR_MASS = Column(
    "molar_mass",
    "number",
    "Molar mass.",
    "มวลโมเลกุล",
    ("molecular_weight", "mw", "น้ำหนักโมเลกุล"),
    units=("g/mol",),
    minimum=1,
    maximum=1e9,
)
SOLUBILITY = Column(
    "solubility",
    "number",
    "Solubility in water.",
    "การละลายน้ำ",
    ("water_solubility",),
    units=("kg/m3",),
    above=0,
    maximum=5000,
)
ANTOINE = ("antoine_a", "antoine_b", "antoine_c")

PROPERTIES = Table(
    "properties",
    "Properties of pure substances, over the built-in ones. Rows at several temperatures make a vapour pressure curve.",
    (
        SUBSTANCE,
        VAPOUR_PRESSURE.but(meaning="Vapour pressure at `temperature`. 0 says that the substance is not volatile."),
        LIQUID_TEMPERATURE.but(meaning="The temperature of `vapour_pressure`."),
        Column("antoine_a", "number", "A in log10(P in mmHg) = A - B / (t in C + C).", minimum=0, maximum=30),
        Column("antoine_b", "number", "B in the same.", above=0, maximum=20_000),
        Column("antoine_c", "number", "C in the same.", minimum=50, maximum=500),
        LIQUID_TEMPERATURE.but(name="min_temperature", meaning="Where the curve's range starts.", thai="", aliases=()),
        LIQUID_TEMPERATURE.but(name="max_temperature", meaning="Where it ends.", thai="", aliases=()),
        Column(
            "density", "number", "The liquid's density.", "ความหนาแน่น", units=("kg/m3",), minimum=50, maximum=25_000
        ),
        SOLUBILITY,
        MOLAR_MASS,
        Column("citation", "text", "Where the figures come from.", "แหล่งอ้างอิง", ("source", "reference")),
    ),
    thai="คุณสมบัติสารเคมี",
    aliases=("substance_properties", "chemical_properties"),
    key=("substance", "temperature_k"),
    rules=(
        Rule(
            (pl.col("vapour_pressure_pa") == 0) | given("temperature_k") | ~given("vapour_pressure_pa"),
            "temperature is blank. Give the temperature at which vapour_pressure holds.",
        ),
        Rule(
            pl.all_horizontal(map(given, ANTOINE)) | ~given(*ANTOINE),
            "An Antoine constant is blank. Give all of antoine_a, antoine_b and antoine_c.",
        ),
        Rule(
            pl.col("min_temperature_k") <= pl.col("max_temperature_k"),
            "min_temperature is above max_temperature. Check both.",
        ),
    ),
)

TABLES = (PROPERTIES,)
