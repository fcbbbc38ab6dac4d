"""Lab tables of a clay, which `prtr fit` reads. They are not inbox tables."""

import polars as pl

from prtr.schemas.common import FACILITY_ID, OPTIONAL_SOURCE_ID, SUBSTANCE
from prtr.schemas.landfills import (
    GRADIENT,
    HAS_POROSITY,
    PERMEABILITY,
    POROSITY,
    SPECIFIC_GRAVITY,
    WATER_CONTENT,
    measure,
)
from prtr.schemas.model import Column, Rule, Table, given

SOURCE = ("facility_id", "source_id")
SOLUTE = (*SOURCE, "substance")
RUN = Column(
    "run", "id", "Rows of one run are fitted together.", "การทดลอง", ("test", "specimen", "series", "experiment")
)
LABELS = (FACILITY_ID.but(required=False), OPTIONAL_SOURCE_ID, RUN)
ANY_SUBSTANCE = SUBSTANCE.but(required=False, aliases=(*SUBSTANCE.aliases, "compound", "metal"))
TIME = Column(
    "time", "number", "Since the start.", "เวลา", ("elapsed", "elapsed_time", "duration"), True, ("h",), minimum=0
)
CONCENTRATION = Column(
    "concentration", "number", "In the water.", "ความเข้มข้น", ("conc", "C"), True, ("mg/L",), minimum=0, censored=True
)
DETECTED = Rule(~pl.col("concentration_below"), "A result below the detection limit cannot be fitted. Remove the row.")

_INITIAL = measure(
    "initial_concentration", "mg/L", "In the solution applied.", "ความเข้มข้นเริ่มต้น", "C0", "Ci", "influent"
)
_HEAD = measure("head", "m", "Across the specimen.", "ระดับน้ำ", "final_head", "head_difference", "h2")
_VOLUME = measure("volume", "L", "Of the solution.", "ปริมาตร", "solution_volume")
_SPECIMEN = (
    measure("length", "m", "The specimen's height.", "ความสูง", "thickness", "height", "L").but(required=True),
    measure("area", "m2", "The specimen's cross-section.", "พื้นที่หน้าตัด", "specimen_area").but(required=True),
)

FALLING_HEAD = Table(
    "falling_head",
    "Readings of the standpipe.",
    (
        *LABELS,
        TIME,
        _HEAD.but(required=True),
        measure("initial_head", "m", "The head at time 0, where each row is a test of its own.", "", "h0", "h1"),
        *_SPECIMEN,
        measure("standpipe_area", "m2", "The standpipe's cross-section.").but(required=True),
    ),
    rules=(
        Rule(pl.col("head_m") <= pl.col("initial_head_m"), "head is above initial_head. Check which is which."),
        Rule(
            given("initial_head_m") | pl.col("initial_head_m").is_null().all().over(*SOURCE, "run"),
            "initial_head is blank, though other rows have one. Fill it in.",
        ),
    ),
)
CONSTANT_HEAD = Table(
    "constant_head",
    "Water collected under a constant head.",
    (
        *LABELS,
        TIME,
        _VOLUME.but(meaning="Collected in that time.", aliases=("outflow",), units=("mL",), required=True).but(
            above=None, minimum=0
        ),
        _HEAD,
        measure("pressure", "Pa", "Across the specimen, in place of a head.", "ความดัน"),
        *_SPECIMEN,
    ),
    rules=(Rule(given("head_m", "pressure_pa"), "head is blank. Give it, or pressure."),),
)
BATCH = Table(
    "batch",
    "Soil shaken with solutions of several strengths.",
    (
        *LABELS,
        ANY_SUBSTANCE,
        CONCENTRATION.but(aliases=("final_concentration", "equilibrium_concentration", "Ce", "Cf")),
        measure("sorbed", "mg/kg", "On the dry soil.", "", "q", "qe", "adsorbed").but(above=None, minimum=0),
        _INITIAL.but(above=None, minimum=0),
        _VOLUME,
        measure("soil_mass", "kg", "Dry.", "น้ำหนักดิน", "mass", "sorbent_mass"),
        measure("charge", None, "Of the ion, such as 2.", "ประจุ", "valence"),
    ),
    rules=(
        DETECTED,
        Rule(
            given("sorbed_mg_kg") | given("initial_concentration_mg_l") & given("volume_l") & given("soil_mass_kg"),
            "sorbed is blank. Give it, or initial_concentration, volume and soil_mass.",
        ),
        Rule(
            pl.col("concentration_mg_l") <= pl.col("initial_concentration_mg_l"),
            "concentration is above initial_concentration. Check which is which.",
        ),
    ),
)
COLUMN = Table(
    "column",
    "Samples of a soil column's effluent over time, or of its slices at the end.",
    (
        *LABELS,
        ANY_SUBSTANCE,
        TIME.but(units=("d",)),
        measure("depth", "m", "Of the slice, or the column's length.", "ความลึก", "length", "thickness").but(
            required=True, above=None, minimum=0
        ),
        measure("relative_concentration", "fraction", "C/C0.", "", "C/C0", "Ct/C0", "ratio").but(
            implied_unit="fraction", above=None, minimum=0, maximum=2
        ),
        CONCENTRATION.but(required=False, units=("mg/L", "mg/kg"), aliases=("conc", "C", "effluent")),
        _INITIAL.but(units=("mg/L", "mg/kg")),
        measure("seepage_velocity", "m/s", "Of the pore water.", "", "velocity", "pore_velocity"),
        PERMEABILITY,
        GRADIENT,
        POROSITY,
        WATER_CONTENT,
        SPECIFIC_GRAVITY,
    ),
    rules=(
        Rule(
            given("relative_concentration") | given("concentration") & given("initial_concentration"),
            "relative_concentration is blank. Give it, or concentration and initial_concentration.",
        ),
        Rule(
            pl.col("concentration_unit") == pl.col("initial_concentration_unit"),
            "concentration and initial_concentration must both be of the water, or both of the soil.",
        ),
        Rule(
            given("seepage_velocity_m_s") | given("permeability_m_s") & given("gradient") & HAS_POROSITY,
            "seepage_velocity is blank. Give it, or permeability, gradient and porosity.",
        ),
    ),
)
