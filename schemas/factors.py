"""Emission factors, the user's and the built-in ones alike."""

import polars as pl

from prtr.schemas.common import PATHWAY, SUBSTANCE, YEAR
from prtr.schemas.model import Column, Rule, Table

ACTIVITY_UNITS = ("kg", "m3", "Nm3", "Sm3", "MJ", "km", "m2", "h", "person", "household", "vehicle", "head", "item")

PROCESS = Column("process", "text", "The name that links an activity to its factors.", "กระบวนการ", required=True)
_FACTOR = Column(
    "factor",
    "number",
    "Mass released per unit of activity, such as `g/m3` or `kg/person`.",
    "ค่าสัมประสิทธิ์",
    ("emission_factor",),
    required=True,
    units=tuple(f"kg/{unit}" for unit in ACTIVITY_UNITS),
    minimum=0,
)
_BOUND = _FACTOR.but(aliases=(), required=False, unit_of="factor")

FACTORS = Table(
    "factors",
    "Your own emission factors. One named after a fuel or a material applies when that is burnt.",
    (
        PROCESS,
        SUBSTANCE,
        PATHWAY,
        _FACTOR,
        _BOUND.but(name="low", meaning="The low end of its 95 % interval, in the factor's unit.", thai="ค่าต่ำสุด"),
        _BOUND.but(name="high", meaning="The high end.", thai="ค่าสูงสุด"),
        YEAR.but(
            name="year_from",
            meaning="The first year it holds for.",
            thai="ตั้งแต่ปี",
            aliases=("valid_from",),
            required=False,
        ),
        YEAR.but(name="year_to", meaning="The last.", thai="ถึงปี", aliases=("valid_to",), required=False),
        Column("source", "text", "Where the factor comes from.", "ที่มา", ("citation", "reference")),
    ),
    thai="ค่าสัมประสิทธิ์",
    aliases=("emission_factors",),
    key=("process", "substance", "pathway", "year_from", "year_to"),
    rules=(Rule(pl.col("year_from") <= pl.col("year_to"), "year_from is after year_to. Swap them."),),
)

TABLES = (FACTORS,)
