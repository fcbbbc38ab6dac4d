"""Figures that facilities declare."""

from prtr.schemas.common import FACILITY_ID, PATHWAY, QUANTITY, SUBSTANCE, YEAR
from prtr.schemas.model import Column, Table

METHODS = {
    "DM": ("direct measurement", "การตรวจวัดโดยตรง"),
    "MB": ("mass balance", "สมดุลมวล"),
    "EC": ("engineering calculation", "การคำนวณทางวิศวกรรม"),
    "EF": ("emission factor", "สัมประสิทธิ์การปลดปล่อย"),
}

REPORTED = Table(
    "reported",
    "A facility's own yearly figures. Each replaces the computed total for its substance and pathway.",
    (
        FACILITY_ID,
        YEAR,
        SUBSTANCE,
        PATHWAY.but(required=True, default=None),
        QUANTITY.but(meaning="The mass in the year.", units=("kg",)),
        Column("method", "choice", "How the facility arrived at it.", "วิธีประเมิน", choices=METHODS),
    ),
    thai="ข้อมูลที่รายงาน",
    aliases=("declared",),
    key=("facility_id", "year", "substance", "pathway"),
    repeats="add",
)

TABLES = (REPORTED,)
