"""What each warehouse column means. One name has one meaning, unless a script comments its column itself."""

from prtr.schemas.facilities import FACILITIES

_MEANINGS = {
    "year": "Calendar year, Common Era.",
    "source_class": "point (a facility) or non_point (traffic, farms, homes, small industry).",
    "source_id": "The stack, boiler, tank or process within the facility.",
    "category": "The non-point sector; null for a facility.",
    "region": "ISO 3166-2 code of the region, or unassigned.",
    "substance": "The list entry, or an off-list substance. Compounds and isomers are rolled up into it.",
    "species": "The chemical as the input named it, before it was rolled up.",
    "prtr_no": "Number on the register's list; null if off the list.",
    "cas": "CAS registry number.",
    "pathway": "air, water, land, waste_transfer, wastewater_transfer or onsite_disposal.",
    "destination": "The receiving water, or the kind of disposal, where it is known.",
    "kind": "release, transfer or onsite. Never add different kinds together.",
    "method": "DM direct measurement, MB mass balance, EC engineering calculation, EF emission factor.",
    "model": "The calculation within that method.",
    "basis": "What the estimate rests on, which decides the choice among a source's estimates.",
    "material": "The fuel or other material that the estimate is of.",
    "accidental": "Whether it was an accident, such as a spill.",
    "reportable": "Whether it is listed and the facility handled at least the threshold; null for non-point.",
    "partial": "Whether it rests on a log that covers under 75 % of the year, and so is too low.",
    "kg": "Kilograms in the calendar year.",
    "point_kg": "The part of kg from facilities.",
    "non_point_kg": "The part of kg from non-point sources.",
    "partial_kg": "The part of kg that rests on partial logs.",
    "estimate_id": "The estimate's number in this warehouse. It changes between runs.",
    "lineage": "The inbox files and lines behind the figure, each as file:lines.",
    "file": "Path within the inbox.",
    "sheet": "The sheet or archive member within the file.",
    "line": "Line of the file or row of the sheet, from 1.",
    "table_name": "The inbox table.",
    "previous_kg": "kg in the year before; null if that year has no figure.",
    "change_kg": "kg less previous_kg.",
    "change_pct": "change_kg as a percentage of previous_kg; null if that is zero or missing.",
    "finding_id": "The same in every run until the finding's figure changes. Copy it into accepted_findings.",
    "base_year": "The earlier year that this one is compared with.",
    "base_kg": "kg in base_year.",
    "low_kg": "Low end of the 95 % interval of kg, by error propagation.",
    "high_kg": "High end of the 95 % interval of kg, by error propagation.",
    "mc_low_kg": "Low end by Monte Carlo; null if that was not run.",
    "mc_high_kg": "High end by Monte Carlo; null if that was not run.",
    "source": "Where the row's figures come from.",
}


def column_meanings() -> dict[str, str]:
    return {column.stored: column.meaning for column in FACILITIES.columns} | _MEANINGS
