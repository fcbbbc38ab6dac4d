"""A reviewer's decisions."""

from prtr.schemas.common import DATE
from prtr.schemas.model import Column, Table

ACCEPTED_FINDINGS = Table(
    "accepted_findings",
    "Findings that a reviewer has accepted. Each stays accepted until its figure changes.",
    (
        Column(
            "finding_id",
            "id",
            "Copied from the warehouse's `findings`.",
            "รหัสข้อสังเกต",
            ("finding", "id"),
            required=True,
        ),
        Column(
            "reason",
            "text",
            "Why the figure is right as it is.",
            "เหตุผล",
            ("accepted_reason", "justification"),
            required=True,
        ),
        Column("reviewer", "text", "Who accepted it.", "ผู้ตรวจสอบ", ("accepted_by", "reviewed_by")),
        DATE.but(meaning="When.", aliases=("accepted_on",), required=False),
    ),
    thai="ข้อสังเกตที่ยอมรับ",
    aliases=("acceptances", "finding_acceptances"),
    key=("finding_id",),
)

TABLES = (ACCEPTED_FINDINGS,)
