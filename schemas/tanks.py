"""Storage tanks, the fittings of their floating decks, and the weather around them."""

import polars as pl

from prtr.schemas.common import FACILITY_ID, SOURCE_ID, YEAR
from prtr.schemas.liquids import LIQUID, VOLUME, WIND_SPEED
from prtr.schemas.materials import RVP, VAPOUR_MOLAR_MASS
from prtr.schemas.model import Column, Rule, Table, given
from prtr.schemas.properties import LIQUID_TEMPERATURE, VAPOUR_PRESSURE

_ROOFS = {
    "fixed_cone": ("fixed", "fixed roof", "cone", "cone roof", "vertical", "vertical fixed", "VFRT", "หลังคาคงที่"),
    "fixed_dome": ("dome", "dome roof", "หลังคาโดม"),
    "fixed_flat": ("flat",),
    "horizontal": ("fixed horizontal", "horizontal fixed", "HFRT", "ถังแนวนอน"),
    "buried": ("underground", "horizontal buried", "buried horizontal", "horizontal underground", "ถังใต้ดิน"),
    "internal_floating": ("internal", "floating internal", "internal floating roof", "IFR", "IFRT", "หลังคาลอยภายใน"),
    "external_floating": ("external", "floating external", "external floating roof", "EFR", "EFRT", "หลังคาลอยภายนอก"),
    "domed_floating": ("domed external", "domed external floating", "floating domed", "DEFR", "DEFRT"),
}
_PAINTS = {
    "white": ("white/white", "ขาว"),
    "aluminium_specular": ("aluminum specular", "aluminum/specular"),
    "aluminium_diffuse": ("aluminum diffuse", "aluminum/diffuse"),
    "aluminium_unpainted": ("aluminum unpainted", "mill finish"),
    "beige": ("cream",),
    "black": ("ดำ",),
    "brown": ("น้ำตาล",),
    "light_grey": ("light gray", "grey light", "gray light", "gray/light", "เทาอ่อน"),
    "medium_grey": ("medium gray", "grey medium", "gray medium", "gray/medium", "grey", "gray", "เทา"),
    "dark_green": ("green dark", "green", "เขียว"),
    "red_primer": ("primer", "red/primer"),
    "rust": ("red iron oxide",),
    "tan": (),
}
_ROOF = pl.col("roof")
IS_FLOATING = _ROOF.str.ends_with("floating")
IS_HORIZONTAL = _ROOF.is_in(["horizontal", "buried"])


def _length(name: str, meaning: str, thai: str = "", *aliases: str) -> Column:
    return Column(name, "number", meaning, thai, aliases, units=("m",), minimum=0, maximum=200)


def _choice(name: str, meaning: str, *aliases: str, **choices: tuple[str, ...]) -> Column:
    return Column(name, "choice", meaning, aliases=aliases, choices=choices)


def _temperature(name: str, meaning: str, *aliases: str) -> Column:
    return LIQUID_TEMPERATURE.but(name=name, meaning=meaning, thai="", aliases=aliases)


_TANK_ID = SOURCE_ID.but(meaning="The tank.", aliases=(*SOURCE_ID.aliases, "tank", "tank_id", "รหัสถัง"))
_MONTH = Column("month", "integer", "1 to 12. Blank is the whole year.", "เดือน", minimum=1, maximum=12)
_PAINT = _choice("paint", "The shell's colour. Blank is white.", "colour", "color", "shell_paint", "สี", **_PAINTS)
_CONDITION = _choice(
    "paint_condition",
    "Blank is good (2006) or average (2020).",
    good=("new", "ดี"),
    average=("ปานกลาง",),
    poor=("aged",),
)
_VENT = Column(
    "vent_pressure",
    "number",
    "The breather vent's pressure setting. Blank is 0.03 psig; 0 is an open vent.",
    units=("Pag",),
    minimum=0,
    maximum=1e7,
)

_FIXED_ROOF = (
    _length("length", "A horizontal tank's length.", "ความยาว", "shell_length").but(minimum=0.05),
    _length("liquid_height", "Mean liquid height. Blank is half the shell.", "", "average_liquid_height"),
    _length("max_liquid_height", "Blank is the shell height (2006), or 1 ft less (2020).").but(minimum=0.05),
    _length("min_liquid_height", "For the 2020 edition's turnovers. Blank is 1 ft."),
    _length("roof_height", "The height of the cone or dome. Blank or 0 follows from the slope or radius."),
    Column("roof_slope", "number", "A cone's rise over its radius.", minimum=0, maximum=5, default=0.0625),
    _length("dome_radius", "Blank or 0 is the tank's diameter.", "", "roof_radius"),
    _VENT,
    _VENT.but(
        name="vent_vacuum", meaning="Its vacuum setting, with or without the minus sign.", minimum=-1e5, maximum=1e5
    ),
    Column("buried", "boolean", "Whether it is under the ground.", aliases=("underground",), default=False),
)
_HEAT = (
    Column("heated", "boolean", "A heated tank must give a temperature.", default=False),
    _temperature("liquid_temperature", "Mean temperature of the liquid's surface. Blank is calculated.", "temperature"),
    _temperature("min_liquid_temperature", "The low point of its daily, or heating, cycle.", "min_temperature"),
    _temperature("max_liquid_temperature", "The high point of that cycle.", "max_temperature"),
    _temperature("bulk_temperature", "The measured temperature of the liquid's bulk."),
    Column("heating_cycles", "number", "Such cycles in the period. Blank is one a day.", minimum=0, maximum=1e5),
    _choice("insulation", "What is insulated.", "insulated", none=("no", "false"), shell=(), full=("yes", "true")),
)
_FLOATING_ROOF = (
    _choice("construction", "The shell's.", "shell_construction", welded=(), riveted=()).but(default="welded"),
    _choice(
        "primary_seal",
        "Blank is vapour_mounted under an internal roof, else mechanical_shoe.",
        *("seal", "rim_seal"),
        mechanical_shoe=("shoe", "metallic shoe"),
        liquid_mounted=(),
        vapour_mounted=("vapor mounted",),
    ),
    _choice(
        "secondary_seal", "The seal above it.", none=("no",), shoe_mounted=(), rim_mounted=(), weather_shield=()
    ).but(default="none"),
    _choice("seal_fit", "How well the seal fits.", average=(), tight=()).but(default="average"),
    _choice("shell_condition", "The inside of the shell.", light_rust=(), dense_rust=(), gunite=("gunite lined",)).but(
        default="light_rust"
    ),
    _choice(
        "deck",
        "Blank is welded under an internal roof, else pontoon.",
        "deck_type",
        **dict.fromkeys(("welded", "bolted", "pontoon", "double_deck"), ()),
    ),
    Column(
        "deck_seam", "number", "A bolted deck's seams. Blank is 0.2 ft/ft2.", units=("m/m2",), minimum=0, maximum=20
    ),
    Column(
        "columns",
        "integer",
        "Columns under an internal tank's fixed roof: 0 if it supports itself. Blank is typical of the diameter.",
        minimum=0,
        maximum=1000,
    ),
    _length("column_diameter", "Their effective diameter. Blank is 1 ft."),
)


def _at_most(low: str, high: str, unit: str) -> Rule:
    holds = pl.col(f"{low}_{unit}") <= pl.col(f"{high}_{unit}") * (1 + 1e-9)
    return Rule(holds, f"{low} is above {high}. Check both, and their units.")


TANKS = Table(
    "tanks",
    "Storage tanks: a row for each tank, liquid and year or month.",
    (
        FACILITY_ID,
        _TANK_ID,
        YEAR,
        _MONTH,
        _choice("roof", "The kind of tank.", "roof_type", "tank_type", "type", "ชนิดถัง", **_ROOFS).but(required=True),
        LIQUID,
        VOLUME.but(
            name="throughput", meaning="The liquid pumped in: a volume or a mass.", thai="ปริมาณที่ผ่านถัง", aliases=()
        ),
        Column(
            "days",
            "number",
            "Days that it held this liquid. Blank is the rest of the period.",
            "จำนวนวัน",
            ("days_in_service",),
            units=("d",),
            implied_unit="d",
            minimum=0,
            maximum=366,
        ),
        _length("diameter", "The shell's diameter.", "เส้นผ่านศูนย์กลาง").but(required=True, minimum=0.05),
        _length("shell_height", "A vertical tank's height.", "ความสูง", "height").but(minimum=0.05),
        _PAINT.but(default="white"),
        _CONDITION,
        _PAINT.but(name="roof_paint", meaning="Blank is the shell's.", aliases=("roof_colour", "roof_color")),
        _CONDITION.but(name="roof_paint_condition", meaning="Blank is the shell's.", aliases=("roof_condition",)),
        Column("absorptance", "number", "Solar absorptance, in place of the paints'.", minimum=0, maximum=1),
        Column(
            "weather",
            "text",
            "Rayong, Bangkok, Chon Buri, or a station in `weather`. Blank is the facility's region.",
            "สถานีอุตุนิยมวิทยา",
            ("weather_station", "station"),
        ),
        _choice("edition", "Of AP-42. Blank takes the lake's setting.", **{"2006": (), "2020": ("2019",)}),
        VAPOUR_PRESSURE,
        RVP,
        VAPOUR_MOLAR_MASS,
        *_FIXED_ROOF,
        *_HEAT,
        *_FLOATING_ROOF,
    ),
    thai="ถังเก็บ",
    aliases=("storage_tanks",),
    key=("facility_id", "source_id", "year", "month", "material"),
    rules=(
        Rule(IS_FLOATING | IS_HORIZONTAL | given("shell_height_m"), "shell_height is blank. A fixed roof needs it."),
        Rule(~IS_HORIZONTAL | given("length_m", "shell_height_m"), "length is blank. A horizontal tank needs it."),
        _at_most("liquid_height", "shell_height", "m"),
        _at_most("max_liquid_height", "shell_height", "m"),
        _at_most("liquid_height", "max_liquid_height", "m"),
        _at_most("min_liquid_temperature", "max_liquid_temperature", "k"),
        _at_most("min_liquid_temperature", "liquid_temperature", "k"),
        _at_most("liquid_temperature", "max_liquid_temperature", "k"),
        Rule(
            (pl.col("dome_radius_m") == 0) | (pl.col("dome_radius_m") >= pl.col("diameter_m") / 2),
            "dome_radius is less than the tank's radius. Check both.",
        ),
        Rule(
            given("min_liquid_temperature_k") == given("max_liquid_temperature_k"),
            "Only one end of the temperature cycle is given. Give min_liquid_temperature and max_liquid_temperature.",
        ),
        Rule(
            given("min_liquid_temperature_k") | ~given("heating_cycles"),
            "heating_cycles has no temperatures. Give min_liquid_temperature and max_liquid_temperature.",
        ),
        Rule(
            ~pl.col("heated") | given("liquid_temperature_k", "bulk_temperature_k", "min_liquid_temperature_k"),
            "The tank is heated, but has no temperature. Give liquid_temperature.",
        ),
        Rule(~(IS_FLOATING & pl.col("buried")), "A floating roof cannot be buried. Correct roof or buried."),
    ),
)

TANK_FITTINGS = Table(
    "tank_fittings",
    "All the fittings on a floating deck. A tank with no rows here has a typical set.",
    (
        FACILITY_ID,
        _TANK_ID,
        YEAR.but(required=False, meaning="The year from which these rows replace the tank's earlier ones."),
        Column("fitting", "text", "A fitting of the reference `deck_fittings`, such as `access hatch`.", required=True),
        Column("construction", "text", "Such as `bolted gasketed`. Blank is the one that loses most in still air."),
        Column("count", "number", "How many.", "จำนวน", ("number", "quantity"), minimum=0, maximum=1e5, default=1.0),
    ),
    thai="อุปกรณ์บนหลังคาลอย",
    aliases=("deck_fittings",),
    key=("facility_id", "source_id", "year", "fitting", "construction"),
    repeats="add",
)

_AIR = _temperature("mean_temperature", "Mean air temperature. Blank is halfway between the two.").but(maximum=333.15)
WEATHER = Table(
    "weather",
    "Your own weather for tanks: a row for the year, for each month, or both. It replaces a built-in station.",
    (
        Column(
            "station",
            "text",
            "The name that `tanks` uses. A region's name serves the facilities there.",
            "สถานี",
            ("weather", "name", "site", "location", "region"),
            required=True,
        ),
        _MONTH,
        _AIR.but(name="max_temperature", meaning="Mean daily maximum.", aliases=("tmax",), required=True),
        _AIR.but(name="min_temperature", meaning="Mean daily minimum.", aliases=("tmin",), required=True),
        _AIR.but(aliases=("temperature", "average_temperature")),
        Column(
            "insolation",
            "number",
            "Sunshine on the ground, over the whole day: kWh/m2/day, MJ/m2/day, Btu/ft2/day or W/m2.",
            "รังสีดวงอาทิตย์",
            ("solar_radiation",),
            required=True,
            units=("W/m2",),
            minimum=0,
            maximum=560,
        ),
        WIND_SPEED.but(meaning="Mean wind speed. External floating roofs need it."),
        Column(
            "pressure",
            "number",
            "Atmospheric pressure. Blank is 1 atm.",
            "ความกดอากาศ",
            ("atmospheric_pressure",),
            units=("Pa",),
            minimum=50_000,
            maximum=110_000,
        ),
    ),
    thai="อุตุนิยมวิทยา",
    aliases=("tank_weather",),
    key=("station", "month"),
    rules=(_at_most("min_temperature", "max_temperature", "k"),),
)

TABLES = (TANKS, TANK_FITTINGS, WEATHER)
