"""A balance closes the books: what nothing else in its scope accounts for goes to air."""

import polars as pl

from prtr.inventory.catches import settle_catches
from prtr.inventory.choice import CHOSEN, lose, report_disagreement
from prtr.inventory.controls import controlled
from prtr.lineage import gathered, merged
from prtr.methods.balances import BOOK, balances
from prtr.methods.inputs import Inputs
from prtr.methods.substance_forms import form_of
from prtr.outcome import Basis, Outcome
from prtr.schemas.common import DESTROYED, PATHWAY_KINDS
from prtr.text import figure

_SCOPE = (*BOOK, "scope")
_ROUNDING = 1e-9
_OUTFLOWS = {
    "released_kg": [pathway for pathway, kind in PATHWAY_KINDS.items() if kind == "release"],
    "transferred_kg": [pathway for pathway, kind in PATHWAY_KINDS.items() if kind != "release"],
    "destroyed_kg": [DESTROYED],
}
_TERMS = ("product_kg", "reacted_kg", *_OUTFLOWS)
_IS_DISPLACED = (pl.col("rank") == Basis.FACTOR.rank) & ~pl.col("always_adds")
# Fuel is no part of the input, and what leaks from a landfill already left the books as waste.
_OUTSIDE_THE_BOOKS = ["fuel_metal", "fuel_sulfur", "clay_liner"]
_IS_OUTFLOW = ~_IS_DISPLACED & (pl.col("rank") != Basis.DECLARED.rank) & ~pl.col("model").is_in(_OUTSIDE_THE_BOOKS)


def close_books(rows: pl.DataFrame, inputs: Inputs, outcome: Outcome) -> pl.DataFrame:
    """Add each balance's remainder to the chosen estimates: first the sources', then the facility's."""
    if inputs.table("balances").is_empty():
        return rows
    books = _by_scope(inputs.shared(balances))
    of_sources, of_facilities = books.drop_nulls("scope"), books.filter(pl.col("scope").is_null())
    _report_scopes(rows, of_sources, of_facilities, outcome)

    within = rows.select("row_id", *_SCOPE).join(of_sources.select("book_id", *_SCOPE), on=_SCOPE)
    rows = _closed(rows, of_sources, within, inputs, outcome)

    within = rows.select("row_id", *_SCOPE).join(of_facilities.select("book_id", "from_purchases", *BOOK), on=BOOK)
    # Purchases that fed a source's balance are not in the facility's input, so neither is that source's outflow.
    apart = of_sources.select(*_SCOPE, from_purchases=True)
    return _closed(rows, of_facilities, within.join(apart, on=apart.columns, how="anti"), inputs, outcome)


def _by_scope(books: pl.DataFrame) -> pl.DataFrame:
    """Sources that share a stack are one source, so their balances are one."""
    source = pl.when(pl.len() == 1).then(pl.col("source_id").first()).otherwise(pl.col("scope").first())
    return (
        books.sort("file", "line")
        .group_by(_SCOPE, maintain_order=True)
        .agg(
            pl.col("input_kg", "product_kg", "reacted_kg").sum(),
            pl.col("file", "line").first(),
            pl.col("from_purchases").all(),
            gathered(),
            source_id=source,
        )
        .with_row_index("book_id")
    )


def _closed(
    rows: pl.DataFrame, books: pl.DataFrame, within: pl.DataFrame, inputs: Inputs, outcome: Outcome
) -> pl.DataFrame:
    """`within` pairs each `book_id` with the `row_id` of the estimates in its scope."""
    if books.is_empty():
        return rows
    counted = rows.filter(CHOSEN).join(within.select("row_id", "book_id"), on="row_id")
    books = _with_remainder(books, counted.filter(_IS_OUTFLOW), outcome)
    displaced = counted.filter(_IS_DISPLACED).join(books, on="book_id", how="semi")
    rows = rows.with_columns(
        lose(pl.col("row_id").is_in(displaced["row_id"].implode()), pl.lit("Displaced by the mass balance."))
    )
    outcome.find(
        books.filter(form_of(inputs) == "dust", pl.col("kg") > 0),
        "balance_not_volatile",
        "The balance leaves {} kg to air, though the substance does not evaporate. Ask for its waste and wastewater.",
        figure("kg"),
    )

    own = Outcome()
    own.estimate(
        books,
        Basis.BALANCE,
        formula=" - ".join(("input_kg", *_TERMS)),
        inputs=("input_kg", *_TERMS, "from_purchases"),
        pathway="air",
        model="balance",
        citation="Thai PRTR manual (2015), section 4.2.2.2",
    )
    remainders = own.estimates[0].hstack(books.select("scope", "book_id", "from_purchases", "catch_listed"))
    remainders = controlled(remainders.with_columns(species="substance"), inputs, first_id=rows.height)

    factors = displaced.filter(pathway="air").group_by("book_id", "basis").agg(lost_kg=pl.col("kg").sum())
    winners = remainders.filter(pathway="air").select("book_id", *_SCOPE, "pathway", won_kg="kg", winner="basis")
    report_disagreement(winners.join(factors, on="book_id"), outcome)
    return settle_catches(pl.concat([rows, remainders], how="diagonal").select(rows.columns))


def _with_remainder(books: pl.DataFrame, outflows: pl.DataFrame, outcome: Outcome) -> pl.DataFrame:
    """The balances that can be closed, with their remainder as `kg`."""
    sums = outflows.group_by("book_id").agg(
        *(pl.col("kg").filter(pl.col("pathway").is_in(ways)).sum().alias(name) for name, ways in _OUTFLOWS.items()),
        outflow_lineage=gathered(),
        catch_listed=pl.col("from_control").any(),
    )
    books = books.join(sums, on="book_id", how="left").with_columns(
        pl.col(list(_OUTFLOWS)).fill_null(0.0), lineage=merged("lineage", "outflow_lineage")
    )
    books = books.with_columns(kg=pl.col("input_kg") - pl.sum_horizontal(_TERMS))
    negative = pl.col("kg") < -_ROUNDING * pl.col("input_kg")
    outcome.find(
        books.filter(negative).with_columns(pl.col("kg").abs()),
        "negative_balance",
        "Product, reaction, releases and transfers are {} kg more than the input of {} kg, so the balance gives no "
        "estimate. Check the quantities and contents.",
        figure("kg"),
        figure("input_kg"),
    )
    return books.filter(~negative).with_columns(pl.col("kg").clip(0))


def _report_scopes(rows: pl.DataFrame, of_sources: pl.DataFrame, of_facilities: pl.DataFrame, outcome: Outcome) -> None:
    unplaced = rows.filter(CHOSEN, _IS_OUTFLOW, pl.col("scope").is_null()).join(of_facilities, on=BOOK, how="anti")
    outcome.find(
        unplaced.group_by(*BOOK, "pathway").agg(pl.col("kg").sum()).join(of_sources, on=BOOK, how="semi"),
        "outside_balance",
        "{} kg has no source_id, so no source's balance subtracts it. If it comes from one, give it that source_id.",
        figure("kg"),
    )
    outcome.find(
        of_facilities.filter(~pl.col("from_purchases")).join(of_sources, on=BOOK, how="semi"),
        "balances_overlap",
        "The facility and one of its sources both have a balance. "
        "Check that the facility's input, product and reaction include the source's.",
    )
