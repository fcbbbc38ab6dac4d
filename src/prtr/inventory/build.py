"""The order of the bookkeeping, from input tables to the tables that the warehouse loads."""

from collections.abc import Iterable

import polars as pl

from prtr.inventory.accounts import accounts, report_files
from prtr.inventory.books import close_books
from prtr.inventory.catches import report_controls, settle_catches
from prtr.inventory.choice import CHOSEN, choose, prefer_reported
from prtr.inventory.controls import controlled
from prtr.inventory.facilities import all_facilities
from prtr.inventory.handled import HANDLED_KEY, handled
from prtr.inventory.nonpoint import estimate_nonpoint
from prtr.methods import Method
from prtr.methods.inputs import Inputs
from prtr.methods.tri_forms import tri_forms
from prtr.outcome import ESTIMATE, FINDING, Outcome, stack
from prtr.plugins import members
from prtr.reference.substances import CAS_PATTERN
from prtr.schemas import tables
from prtr.schemas.common import DESTROYED, PATHWAY_KINDS
from prtr.schemas.measurements import MONITORING

_ORDER = ("year", "facility_id", "category", "region", "substance", "pathway", "source_id", "rank", "model", "kg")


def run_methods(methods: Iterable[Method], inputs: Inputs, outcome: Outcome) -> None:
    inputs.shared(tri_forms)  # it adds to the known substances, which must be the same for every method
    for estimate in methods:
        estimate(inputs, outcome)


def build_inventory(inputs: Inputs, outcome: Outcome, methods: Iterable[Method]) -> dict[str, pl.DataFrame]:
    """The staged tables by name. `sql/tables` reads each as `staged_<name>`."""
    run_methods(methods, inputs, outcome)
    estimate_nonpoint(inputs, outcome)

    estimates = stack(outcome.estimates, ESTIMATE)
    estimates = inputs.reference.substances.roll_up(estimates)
    estimates = choose(controlled(estimates, inputs), inputs, outcome)
    estimates = close_books(settle_catches(estimates), inputs, outcome)
    estimates = settle_catches(prefer_reported(estimates, inputs))
    report_controls(estimates, inputs, outcome)
    estimates = estimates.filter(pl.col("pathway") != DESTROYED)

    quantities = handled(estimates, inputs, outcome)
    facilities = all_facilities(
        pl.concat([estimates.select("facility_id"), quantities.select("facility_id")]), inputs, outcome
    )
    substances = _substances(pl.concat([estimates["substance"], quantities["substance"]]), inputs, outcome)
    staged = {
        "estimates": _described(estimates, quantities, facilities, substances),
        "handled": quantities,
        "facilities": facilities,
        "substances": substances,
        "regions": inputs.reference.regions.table,
        "settings": _settings(inputs),
    }
    for stage in members("prtr.inventory", "staged_tables"):
        staged |= stage(inputs, outcome)

    for table in tables().values():
        if table is not MONITORING:
            inputs.table(table.name)  # a table that no method asked for still has its rows accounted for
    report_files(inputs, outcome)
    staged["files"], staged["rejected_rows"] = accounts(inputs, outcome)
    return staged | {"findings": stack(outcome.findings, FINDING)}


def _described(
    estimates: pl.DataFrame, quantities: pl.DataFrame, facilities: pl.DataFrame, substances: pl.DataFrame
) -> pl.DataFrame:
    places = facilities.select("facility_id", facility_region="region", facility_district="district")
    return (
        estimates.join(places, on="facility_id", how="left")
        .join(quantities.select(*HANDLED_KEY, "reportable"), on=HANDLED_KEY, how="left")
        .join(substances.select("substance", "prtr_no", "cas"), on="substance", how="left")
        .with_columns(
            region=pl.coalesce("facility_region", "region"),
            district=pl.coalesce("facility_district", "district"),
            kind=pl.col("pathway").replace_strict(PATHWAY_KINDS, return_dtype=pl.String),
            chosen=CHOSEN,
        )
        .sort(_ORDER)
        .with_row_index("estimate_id", offset=1)
    )


def _substances(used: pl.Series, inputs: Inputs, outcome: Outcome) -> pl.DataFrame:
    """The reference substances, and those that the inbox names only by a CAS number or TRI category."""
    known = inputs.reference.substances.table
    others = used.unique().to_frame().join(known, on="substance", how="anti")
    outcome.find(
        others,
        "unnamed_substance",
        "{} is in no reference table, so it is carried off the list. "
        "If it is a compound of a listed metal, add it to reference/members.csv.",
        "substance",
    )
    is_cas = pl.col("substance").str.contains(CAS_PATTERN)
    return pl.concat([known, others.with_columns(cas=pl.when(is_cas).then("substance"))], how="diagonal")


def _settings(inputs: Inputs) -> pl.DataFrame:
    settings = inputs.settings
    return pl.DataFrame(
        [(settings.country, settings.threshold_kg, settings.closed_through_year, settings.use_reported)],
        {"country": pl.String, "threshold_kg": pl.Float64, "closed_through_year": pl.Int32, "use_reported": pl.Boolean},
        orient="row",
    )
