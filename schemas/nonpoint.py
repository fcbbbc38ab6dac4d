"""Traffic, farms, homes and small industry, and what shares them out among regions."""

from prtr.schemas.common import MATERIAL, QUANTITY, REGION, YEAR
from prtr.schemas.factors import ACTIVITY_UNITS, PROCESS
from prtr.schemas.model import Column, Rule, Table, given

_SURROGATE = Column("surrogate", "text", "The name of a surrogate, such as population.", "ตัวแปรแทน")
_DISTRICT = Column("district", "text", "A district of the region: its code or name.", "อำเภอ", ("county", "เขต"))

NONPOINT_ACTIVITIES = Table(
    "nonpoint_activities",
    "A year's activity in the nation, a region or a district.",
    (
        YEAR,
        REGION.but(meaning="Blank for the whole nation. A region's row comes out of the nation's."),
        _DISTRICT.but(meaning="A district's row comes out of its region's, else the nation's."),
        Column("category", "text", "The sector, such as households.", "หมวดแหล่งกำเนิด", ("sector",), required=True),
        PROCESS,
        MATERIAL.but(
            meaning="The fuel, paint or pesticide, for its density and contents.",
            aliases=("fuel", "product", "active_ingredient"),
            required=False,
        ),
        QUANTITY.but(meaning="The activity, in a unit that suits the factor.", units=ACTIVITY_UNITS, maximum=1e18),
        _SURROGATE.but(meaning="The surrogate that shares the row among the regions or districts within it."),
        Column("subtract", "material", "A material whose use by facilities is taken out first.", "หักวัสดุที่โรงงานใช้"),
    ),
    thai="กิจกรรมแหล่งกำเนิดกระจาย",
    aliases=("nonpoint",),
    key=("year", "region", "district", "category", "process", "material"),
    repeats="add",
)

SURROGATES = Table(
    "surrogates",
    "Statistics by region or district. Only their proportions matter.",
    (
        _SURROGATE.but(required=True),
        REGION,
        _DISTRICT,
        YEAR,
        Column("value", "number", "The figure of the region or district.", "ค่า", required=True, minimum=0),
    ),
    thai="ตัวแปรแทน",
    aliases=("surrogate",),
    key=("surrogate", "region", "district", "year"),
    rules=(Rule(given("region", "district"), "region is blank. Give a region, or a district."),),
)

TABLES = (NONPOINT_ACTIVITIES, SURROGATES)
