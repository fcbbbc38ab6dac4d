"""Traffic, farms, homes and small industry, and what shares them out among regions."""

from prtr.schemas.common import QUANTITY, REGION, YEAR
from prtr.schemas.factors import ACTIVITY_UNITS, PROCESS
from prtr.schemas.model import Column, Table

_SURROGATE = Column("surrogate", "text", "The name of a surrogate, such as population.", "ตัวแปรแทน")

NONPOINT_ACTIVITIES = Table(
    "nonpoint_activities",
    "A year's activity in the nation or in one region.",
    (
        YEAR,
        REGION.but(meaning="Blank for the whole nation. A region's row comes out of the nation's."),
        Column("category", "text", "The sector, such as households.", "หมวดแหล่งกำเนิด", ("sector",), required=True),
        PROCESS,
        QUANTITY.but(meaning="The activity, in a unit that suits the factor.", units=ACTIVITY_UNITS),
        _SURROGATE.but(meaning="The surrogate that shares a national row among the regions."),
        Column("subtract", "material", "A material whose use by facilities is taken out first.", "หักวัสดุที่โรงงานใช้"),
    ),
    thai="กิจกรรมแหล่งกำเนิดกระจาย",
    aliases=("nonpoint",),
    key=("year", "region", "category", "process"),
    repeats="add",
)

SURROGATES = Table(
    "surrogates",
    "Regional statistics. Only their proportions matter.",
    (
        _SURROGATE.but(required=True),
        REGION.but(required=True),
        YEAR,
        Column("value", "number", "The region's figure.", "ค่า", required=True, minimum=0),
    ),
    thai="ตัวแปรแทน",
    aliases=("surrogate",),
    key=("surrogate", "region", "year"),
)

TABLES = (NONPOINT_ACTIVITIES, SURROGATES)
