"""Landfills with a clay liner."""

import polars as pl

from prtr.schemas.common import FACILITY_ID, SOURCE_ID, SUBSTANCE, YEAR
from prtr.schemas.model import Column, Rule, Table, given


def measure(name: str, unit: str | None, meaning: str, thai: str = "", *aliases: str) -> Column:
    """A number above zero."""
    return Column(name, "number", meaning, thai, aliases, units=(unit,) if unit else (), above=0)


THICKNESS = measure("thickness", "m", "The clay's thickness.", "ความหนา", "liner_thickness").but(maximum=100)
PERMEABILITY = measure(
    "permeability", "m/s", "The clay's hydraulic conductivity.", "สัมประสิทธิ์การซึมผ่าน", "hydraulic_conductivity", "K"
).but(maximum=1)
GRADIENT = Column(
    "gradient", "number", "Head lost across the clay, over its thickness.", "ความชันชลศาสตร์", ("hydraulic_gradient",)
).but(minimum=0, maximum=1e5)
POROSITY = measure("porosity", "fraction", "Pore volume over total volume, such as 0.3.", "ความพรุน").but(
    implied_unit="fraction", above=None, minimum=0.001, below=1
)
WATER_CONTENT = measure(
    "water_content", "kg/kg", "Water over dry soil when saturated. With specific_gravity, it gives porosity.", "ความชื้น"
).but(above=None, minimum=0.005, maximum=10)
SPECIFIC_GRAVITY = measure("specific_gravity", None, "Of the soil's solids.", "ความถ่วงจำเพาะ", "Gs").but(
    above=1, maximum=6
)
HAS_POROSITY = given("porosity") | given("water_content") & given("specific_gravity")
SORPTION = (
    measure(
        "retardation", None, "The retardation factor R: 1 for no sorption.", "ค่าความหน่วง", "retardation_factor", "R"
    ),
    measure("kd", "L/kg", "A linear isotherm's slope.", "", "kp", "distribution_coefficient", "partition_coefficient"),
    measure("freundlich_k", "mg/kg", "The Freundlich isotherm's mass sorbed at 1 mg/L."),
    measure("freundlich_exponent", None, "The Freundlich isotherm's 1/n.").but(maximum=5),
    measure("langmuir_capacity", "mg/kg", "The most that the Langmuir isotherm sorbs."),
    measure("langmuir_affinity", "L/mg", "The Langmuir isotherm's constant."),
)
DISPERSION = measure(
    "dispersion",
    "m2/s",
    "The coefficient of hydrodynamic dispersion, diffusion included.",
    "สัมประสิทธิ์การแพร่กระจาย",
    *("dispersion_coefficient", "diffusion_coefficient", "D"),
).but(maximum=1)
LIMIT = measure("limit", "mg/L", "The groundwater limit, for `prtr liner`.", "ค่ามาตรฐาน", "groundwater_limit")

_LINER = (
    Column(
        "concentration",
        "number",
        "In the leachate on the liner.",
        "ความเข้มข้น",
        ("leachate_concentration", "leachate"),
        required=True,
        units=("mg/L",),
        minimum=0,
        maximum=1e6,
        censored=True,
    ),
    PERMEABILITY.but(required=True),
    measure("leachate_head", "m", "The depth of leachate on the liner.", "ระดับน้ำชะขยะ", "head", "leachate_depth").but(
        above=None, minimum=0, maximum=1000
    ),
    GRADIENT,
    POROSITY,
    WATER_CONTENT,
    SPECIFIC_GRAVITY,
    DISPERSION.but(required=True),
    *SORPTION,
    measure(
        "dry_density", "kg/m3", "The clay's dry bulk density, for an isotherm.", "ความหนาแน่นแห้ง", "bulk_density"
    ).but(above=100, maximum=4000),
    LIMIT,
)
HAS_ISOTHERM = given("kd_l_kg", "freundlich_k_mg_kg", "langmuir_capacity_mg_kg")
_LINER_RULES = (
    Rule(given("gradient", "leachate_head_m"), "gradient is blank. Give it, or leachate_head."),
    Rule(HAS_POROSITY, "porosity is blank. Give it, or water_content and specific_gravity."),
    Rule(
        given("freundlich_k_mg_kg") == given("freundlich_exponent"),
        "The Freundlich isotherm needs both freundlich_k and freundlich_exponent. Give the other.",
    ),
    Rule(
        given("langmuir_capacity_mg_kg") == given("langmuir_affinity_l_mg"),
        "The Langmuir isotherm needs both langmuir_capacity and langmuir_affinity. Give the other.",
    ),
    Rule(
        ~HAS_ISOTHERM | given("retardation", "dry_density_kg_m3", "specific_gravity"),
        "An isotherm needs the clay's dry_density. Give it, or specific_gravity.",
    ),
)

LANDFILLS = Table(
    "landfills",
    "A landfill cell's clay liner and leachate, for each year and substance.",
    (
        FACILITY_ID,
        SOURCE_ID.but(meaning="The landfill or its cell.", aliases=(*SOURCE_ID.aliases, "landfill_id", "cell")),
        YEAR,
        SUBSTANCE,
        YEAR.but(
            name="start_year",
            meaning="The year from whose start leachate has stood on the liner.",
            thai="ปีที่เริ่มฝังกลบ",
            aliases=("opened", "opening_year", "year_opened", "first_year"),
        ),
        measure("area", "m2", "The liner's area under leachate.", "พื้นที่", "liner_area").but(required=True, maximum=1e9),
        THICKNESS.but(required=True),
        *_LINER,
    ),
    thai="หลุมฝังกลบ",
    aliases=("landfill",),
    key=("facility_id", "source_id", "year", "substance"),
    rules=(*_LINER_RULES, Rule(pl.col("year") >= pl.col("start_year"), "year is before start_year. Correct one.")),
)

# What `prtr liner` reads: a landfills file, or only the columns that a design needs.
LINER_DESIGN = Table(
    "liner",
    "A clay liner and its leachate.",
    tuple(
        column.but(required=column is LIMIT or (column in _LINER and column.required)) for column in LANDFILLS.columns
    ),
    aliases=LANDFILLS.spellings,
    rules=_LINER_RULES,
)

TABLES = (LANDFILLS,)
