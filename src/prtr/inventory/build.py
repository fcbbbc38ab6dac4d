"""The order of the bookkeeping, from some facilities' input tables to their rows of the inventory."""

import polars as pl

from prtr.inventory.books import close_books
from prtr.inventory.catches import controls_in_use, report_controls, settle_catches
from prtr.inventory.cells import BY_YEAR, CELL, KEPT_WHOLE, Tables
from prtr.inventory.choice import CHOSEN, choose, prefer_reported
from prtr.inventory.controls import controlled
from prtr.inventory.declared import declared_tables
from prtr.inventory.facilities import placed
from prtr.inventory.handled import HANDLED_KEY, handled
from prtr.inventory.handled_materials import material_tables
from prtr.inventory.outfalls import report_outfalls
from prtr.methods import all_methods
from prtr.methods.inputs import FacilityInputs, Inputs, is_common
from prtr.methods.lake_digest import lake_digest
from prtr.outcome import ESTIMATE, FINDING, REJECTION, SUPERSEDED, Outcome, conform, stack
from prtr.reference.substances import CAS_PATTERN
from prtr.schemas import tables
from prtr.schemas.common import DESTROYED, PATHWAY_KINDS
from prtr.schemas.measurements import MONITORING

_ORDER = (
    *("year", "facility_id", "category", "region", "substance", "pathway", "source_id", "rank", "model", "kg"),
    *("district", "species", "inputs", pl.col("lineage").list.first()),  # ties must not depend on the run
)


def facility_tables(inputs: FacilityInputs, outcome: Outcome) -> Tables:
    """The tables of `prtr.inventory.cells`, but for `cells` itself."""
    for estimate in all_methods().values():
        estimate(inputs, outcome)
    report_outfalls(inputs, outcome)

    estimates = inputs.reference.substances.roll_up(stack(outcome.estimates, ESTIMATE))
    outcome.estimates.clear()  # they are the bulk of the memory
    estimates = choose(controlled(estimates, inputs), inputs, outcome)
    estimates = close_books(settle_catches(estimates), inputs, outcome)
    estimates = settle_catches(prefer_reported(estimates, inputs))
    report_controls(estimates, inputs, outcome)
    found = controls_in_use(estimates, inputs)
    estimates = estimates.filter(pl.col("pathway") != DESTROYED)

    found["handled"] = handled(estimates, inputs, outcome)
    estimates = estimates.join(found["handled"].select(*HANDLED_KEY, "reportable"), on=HANDLED_KEY, how="left")
    found["estimates"] = described(placed(estimates, inputs), inputs)
    found["processes_named"] = inputs.table("activities").select(*CELL, "process").unique()
    found |= material_tables(inputs) | declared_tables(inputs) | inputs.shared(lake_digest).overlaps
    found |= _accounts(inputs, outcome)
    shapes = BY_YEAR | KEPT_WHOLE
    return {name: conform(rows, shapes[name]) for name, rows in found.items() if rows.height}


def described(estimates: pl.DataFrame, inputs: Inputs) -> pl.DataFrame:
    """Estimates as the warehouse has them."""
    listed = inputs.reference.substances.table.select("substance", "prtr_no", "cas", is_known=True)
    is_number = pl.col("is_known").is_null() & pl.col("substance").str.contains(CAS_PATTERN)
    return (
        estimates.join(listed, on="substance", how="left")
        .with_columns(
            cas=pl.when(is_number).then("substance").otherwise("cas"),
            kind=pl.col("pathway").replace_strict(PATHWAY_KINDS, return_dtype=pl.String),
            chosen=CHOSEN,
        )
        .sort(_ORDER)
    )


def _accounts(inputs: FacilityInputs, outcome: Outcome) -> Tables:
    """Findings, and the rows that do not count, each in its cell."""
    for table in tables().values():
        if not is_common(table) and table is not MONITORING:
            inputs.table(table.name)  # a table that no method asked for still has its rows accounted for
    findings = stack(outcome.findings, FINDING)
    dated = pl.col("year").is_not_null()
    rejections = [
        rows.join(conform(inputs.table(str(name)), CELL | REJECTION).select("file", "line", *CELL), ["file", "line"])
        for (name,), rows in stack(outcome.rejections, REJECTION)
        .unique()
        .partition_by("table_name", as_dict=True)
        .items()
    ]
    return {
        "findings": findings.filter(dated),
        "undated_findings": findings.filter(~dated).with_columns(year="cell_year"),
        "rejections": stack(rejections, KEPT_WHOLE["rejections"]),
        "superseded": stack(outcome.superseded, SUPERSEDED),
    }
