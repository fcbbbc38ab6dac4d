"""What the agency keeps from the public."""

from prtr.schemas.common import FACILITY_ID, SUBSTANCE, YEAR
from prtr.schemas.model import Column, Table

WITHHELD = Table(
    "withheld",
    "A facility's substances whose figures no public output shows. The reason is shown in their place.",
    (
        FACILITY_ID,
        SUBSTANCE,
        YEAR.but(required=False, meaning="The year that is withheld. Blank is every year."),
        Column(
            "reason",
            "text",
            "Why. The public reads it.",
            "เหตุผล",
            ("withheld_reason", "grounds", "justification"),
            required=True,
        ),
    ),
    thai="ข้อมูลปกปิด",
    aliases=("withhold", "withholdings", "confidentiality"),
    key=("facility_id", "substance", "year"),
)

TABLES = (WITHHELD,)
