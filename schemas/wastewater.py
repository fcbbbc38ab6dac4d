"""Wastewater treatment trains: the streams that enter, the units they pass through, and the weather over them."""

from typing import Any

import polars as pl

from prtr.schemas.common import (
    FACILITY_ID,
    OPERATING_HOURS,
    OPTIONAL_SOURCE_ID,
    SOURCE_ID,
    SUBSTANCE,
    TEMPERATURE,
    YEAR,
    destination_column,
)
from prtr.schemas.model import Column, Rule, Table, given

UNIT_TYPES = {
    "drop": ("weir", "fall", "waterfall", "pipe drop", "drop from pipe", "drop or weir", "ฝายน้ำล้น"),
    "drain": ("trench", "channel", "open drain", "drain or sump", "รางระบายน้ำ"),
    "sump": ("pit", "บ่อพัก"),
    "junction_box": ("manhole",),
    "lift_station": ("pump station", "บ่อสูบ"),
    "separator": (
        *("oil separator", "oil water separator", "api separator", "บ่อดักน้ำมัน"),
        *("oil film", "oil film separator", "separator with oil film", "separator with an oil film"),
    ),
    "quiescent_basin": ("quiescent", "pond", "lagoon", "equalization basin", "equalisation basin", "open tank", "บ่อผึ่ง"),
    "aerated_basin": ("aerated", "surface aerated", "surface aerated basin", "aerated lagoon", "บ่อเติมอากาศ"),
    "diffused_air_basin": ("diffused air", "diffused", "diffused basin", "diffused aeration"),
    "activated_sludge": ("activated sludge basin", "ตะกอนเร่ง"),
    "primary_clarifier": (),
    "clarifier": ("secondary clarifier", "circular clarifier", "settling tank", "ถังตกตะกอน"),
    "covered_unit": ("covered", "covered basin", "covered tank", "บ่อปิด"),
}
MODELS = {"ap42": (), "wind_temperature": ("tongsoy",), "oxygen_surrogate": ("hsieh",), "kinetic": ("chao",)}


def _number(name: str, unit: str, meaning: str, *aliases: str, **more: Any) -> Column:
    return Column(name, "number", meaning, aliases=aliases, units=(unit,) if unit else (), **more)


def _rate(name: str, unit: str, meaning: str, *aliases: str) -> Column:
    return _number(name, unit, meaning, *aliases, minimum=0)


def _size(name: str, unit: str, meaning: str, *aliases: str) -> Column:
    return _number(name, unit, meaning, *aliases, above=0)


_TRAIN = SOURCE_ID.but(meaning="The treatment train.", aliases=(*SOURCE_ID.aliases, "train", "train_id"))
_WEATHER = (
    TEMPERATURE.but(
        meaning="The temperature of the water.", aliases=("temp", "water_temperature"), minimum=273.15, maximum=373.15
    ),
    _number("wind_speed", "m/s", "The wind.", "wind", thai="ความเร็วลม", minimum=0, maximum=60),
    _number("wind_height", "m", "Where the wind was measured. Blank is 10 m.", minimum=0.01, maximum=200),
)

# What a stream's row may say of its substance, over the reference table `water_properties`.
PROPERTIES = (
    _number("henry_constant", "atm m3/mol", "Henry's constant at 25 C.", "henry", minimum=0, maximum=1000),
    _number("henry_slope", "K", "Its van 't Hoff slope, -d ln H / d(1/T).", minimum=0, maximum=30_000),
    _number("water_diffusivity", "cm2/s", "At 25 C.", "diffusivity_water", minimum=1e-7, maximum=1e-3),
    _number("air_diffusivity", "cm2/s", "At 25 C.", "diffusivity_air", minimum=1e-3, maximum=10),
    _number("log_kow", "", "The octanol-water partition coefficient, as log10.", minimum=-10, maximum=15),
    _rate("sorption", "L/g", "Concentration on solids over that in water. Blank follows from log_kow.", "kp"),
    _rate("biodegradation_rate", "L/g/h", "The first-order rate K1, per gram of biomass, at 25 C.", "k1", "biorate"),
    _rate("max_biodegradation_rate", "g/g/s", "Monod's greatest rate, per gram of biomass, at 25 C.", "kmax"),
    _size("half_saturation", "g/m3", "Monod's half-saturation constant.", "ks"),
)
_pure = pl.col("pure_liquid").fill_null(False)

STREAMS = Table(
    "wastewater_streams",
    "What enters a treatment train in a year, one row for each substance.",
    (
        FACILITY_ID,
        _TRAIN,
        YEAR,
        Column("stream_id", "id", "Tells apart the streams of one train, which mix at its inlet.", aliases=("stream",)),
        SUBSTANCE,
        Column(
            "concentration",
            "number",
            "At the inlet, per litre or by mass.",
            "ความเข้มข้น",
            ("conc", "inlet_concentration", "influent_concentration"),
            units=("kg/m3", "kg/kg"),
            minimum=0,
            censored=True,
        ),
        Column(
            "flow",
            "number",
            "The flow while the stream runs, or the year's volume.",
            "อัตราการไหล",
            ("flow_rate", "volume"),
            units=("m3/s", "m3"),
            minimum=0,
        ),
        OPERATING_HOURS.but(meaning="Hours that the stream ran. Blank takes `operations`, else the whole year."),
        destination_column("water", "land", "wastewater_transfer", "waste_transfer", "onsite_disposal").but(
            meaning="Where the effluent goes."
        ),
        Column("pure_liquid", "boolean", "The units hold the substance itself, not water.", aliases=("pure",)),
        *PROPERTIES,
    ),
    thai="น้ำเสียเข้าระบบ",
    aliases=("wastewater_stream",),
    key=("facility_id", "source_id", "year", "stream_id", "substance"),
    rules=(
        Rule(_pure | (given("concentration") & given("flow")), "concentration or flow is blank. Give both."),
        Rule(~_pure | ~given("concentration", "flow"), "A pure liquid has no concentration or flow. Leave them blank."),
        Rule(
            pl.col("concentration") < pl.when(pl.col("concentration_unit") == "kg/kg").then(1).otherwise(1000),
            "concentration is 100 % or more. Check its unit, or set pure_liquid.",
        ),
    ),
)

_SHAPE = (
    _size("area", "m2", "The liquid's surface. Blank follows from the other sizes.", "surface_area").but(thai="พื้นที่"),
    _size("depth", "m", "The liquid's depth.").but(thai="ความลึก"),
    _size("volume", "m3", "In place of area or depth."),
    _size("length", "m", "With width, in place of area.").but(thai="ความยาว"),
    _size("width", "m", "Of a drain, it also gives the water's speed.").but(thai="ความกว้าง"),
    _size("diameter", "m", "In place of area."),
    _rate("drop_height", "m", "The fall of a drop, or over any other unit's outlet.", "weir_height", "height", "drop"),
    _size("weir_length", "m", "The length of the crest.", "crest_length"),
    Column("covered", "boolean", "The unit has a cover, so only its vent emits."),
    _rate("vent_flow", "m3/s", "Air drawn from under the cover.", "vent_rate"),
)
_AERATION = (
    Column("aerators", "integer", "The number of surface aerators.", aliases=("number_of_aerators",), minimum=0),
    _rate("power", "W", "Of all the aerators together.", "total_power", "aerator_power"),
    _size("agitated_area", "m2", "Of all the aerators together.", "turbulent_area"),
    _size("impeller_diameter", "m", "An aerator's impeller."),
    _size("impeller_speed", "rpm", "An aerator's speed."),
    _rate("air_flow", "m3/s", "Air blown through diffusers.", "diffused_air", "diffused_air_flow", "air_flow_rate"),
    _rate("biomass", "g/m3", "Active biomass. 0 turns biodegradation off.", "mlvss", "biomass_concentration"),
)
_SOLIDS = (
    _rate("suspended_solids", "g/m3", "Solids in the water that enters.", "solids", "tss"),
    _number("solids_removal", "fraction", "The share of those solids that is taken out.", minimum=0, maximum=1),
    _rate("sludge", "kg/h", "Dry solids taken out, in place of solids_removal.", "sludge_rate", "waste_sludge"),
    destination_column("land", "waste_transfer", "onsite_disposal").but(
        name="sludge_destination", meaning="Where sludge and skimmed oil go. Blank is a waste transfer.", thai=""
    ),
    _number("oil_fraction", "m3/m3", "Oil in a separator's inflow, by volume.", "oil", minimum=0, below=1),
    _number("oil_removal", "fraction", "The share of that oil that is skimmed off.", minimum=0, maximum=1),
    _size("oil_molar_mass", "g/mol", "Of the oil."),
    _number("oil_density", "kg/m3", "Of the oil.", minimum=500, maximum=1500),
)
_COEFFICIENTS = (
    _rate("k_ol", "m/s", "A measured overall coefficient, in place of the model's.", "mass_transfer_coefficient"),
    _rate("kla", "1/h", "The same, as a rate: k_ol over the depth."),
    _rate("oxygen_kla", "1/h", "`oxygen_surrogate`: oxygen transfer as measured in the unit.", "kla_o2", "o2_kla"),
    _size("gas_liquid_ratio", "", "`oxygen_surrogate`: kGa / kLa."),
    _number("kl_slope", "", "`wind_temperature`: toluene's liquid film at 25 C, against the wind at 10 cm."),
    _number("kl_intercept", "m/s", "That line's intercept."),
    _rate("wind_break", "m/s", "The wind at 10 cm above which a second line holds."),
    _number("kl_high_slope", "", "The second line's slope."),
    _number("kl_high_intercept", "m/s", "The second line's intercept."),
    _number("kl_theta", "", "The liquid film's growth for each degree.", minimum=0.5, maximum=1.5),
    _number("kg_slope", "", "`wind_temperature`: methanol's gas film at 25 C, against the wind at 10 cm."),
    _number("kg_intercept", "m/s", "That line's intercept."),
    _number("kg_theta", "", "The gas film's growth for each degree.", minimum=0.5, maximum=1.5),
    _size("kinetic_k", "", "`kinetic`: K in alpha = K G^p H^q M^r; H is dimensionless and M in g/mol.", "alpha"),
    *(_number(f"kinetic_{name}", "", f"The exponent {name}. Blank is 0.", name) for name in "pqr"),
    _number("kinetic_beta", "", "The air's hindrance. Blank is 1, as where K includes it.", "beta", above=0, maximum=1),
    _size("turbulence", "1/s", "G, the velocity gradient. Blank follows from power and volume.", "velocity_gradient"),
)

UNITS = Table(
    "wastewater_units",
    "The units of a treatment train. A row with a year or a substance overrides, for those, the cells that it fills.",
    (
        FACILITY_ID,
        _TRAIN,
        Column("position", "integer", "The unit's place in the train.", "ลำดับ", ("order", "step"), required=True),
        YEAR.but(required=False, meaning="Blank is every year."),
        SUBSTANCE.but(required=False, meaning="The substance that a measured coefficient is for. Blank is every one."),
        Column("unit_type", "choice", "What the unit is.", "ประเภทหน่วยบำบัด", ("type",), choices=UNIT_TYPES),
        Column("model", "choice", "The mass transfer model. Blank is `ap42`.", "แบบจำลอง", choices=MODELS),
        Column(
            "flow_pattern",
            "choice",
            "Blank is `plug` for a drain or a clarifier, else `mixed`.",
            aliases=("mixing", "flow_type", "flow_regime", "flow_model", "reactor"),
            choices={"mixed": ("completely mixed", "well mixed", "complete mix", "cstr"), "plug": ("plug flow", "pfr")},
        ),
        *_SHAPE,
        *_WEATHER,
        *_AERATION,
        *_SOLIDS,
        *_COEFFICIENTS,
    ),
    thai="หน่วยบำบัดน้ำเสีย",
    aliases=("wastewater_unit", "treatment_units"),
    key=("facility_id", "source_id", "position", "year", "substance"),
    rules=(
        Rule(given("unit_type", "year", "substance"), "unit_type is blank. Fill it in."),
        Rule(~given("k_ol_m_s") | ~given("kla_per_h"), "k_ol and kla say the same thing. Keep one."),
        *(
            Rule(given(f"{line}_slope") == given(f"{line}_intercept_m_s"), f"Give {line}_slope with {line}_intercept.")
            for line in ("kl", "kl_high", "kg")
        ),
    ),
)

WEATHER = Table(
    "wastewater_weather",
    "A series of wind and water temperature over a facility's treatment units.",
    (
        FACILITY_ID,
        OPTIONAL_SOURCE_ID.but(meaning="The treatment train. Blank is every one.", aliases=_TRAIN.aliases),
        Column("timestamp", "timestamp", "Local time.", "วันเวลา", ("datetime", "date_time", "date"), required=True),
        *_WEATHER,
    ),
    thai="สภาพอากาศบ่อบำบัด",
    aliases=("wastewater_conditions", "wastewater_series"),
    key=("facility_id", "source_id", "timestamp"),
    dated_by="timestamp",
    rules=(Rule(given("temperature_k", "wind_speed_m_s"), "The row has no wind_speed or temperature. Give either."),),
)

TABLES = (STREAMS, UNITS, WEATHER)
