"""Non-point sources: (activity - what facilities used) x factor, by region."""

import polars as pl

from prtr.inventory.facilities import registered
from prtr.inventory.surrogates import share_out, with_region_codes
from prtr.lineage import merged, summarise
from prtr.methods.amounts import kg_per
from prtr.methods.factors import factors, with_factors
from prtr.methods.inputs import Inputs
from prtr.methods.material_use import material_use
from prtr.methods.materials import materials
from prtr.outcome import Basis, Outcome
from prtr.reference.regions import UNASSIGNED
from prtr.text import figure, name_key, suggestion

_TABLE = "nonpoint_activities"
_SECTOR = ("year", "category_key", "process_key")
_IS_NATIONAL = pl.col("region").is_null()
_UNIT = pl.col("quantity_unit")


def estimate_nonpoint(inputs: Inputs, outcome: Outcome) -> None:
    if inputs.table(_TABLE).is_empty():
        return
    rows = _less_own_rows(_activities(inputs, outcome), outcome)
    rows = _less_facility_use(rows, inputs, outcome)
    national, regional = rows.filter(_IS_NATIONAL), rows.filter(~_IS_NATIONAL)
    taken = national.select("activity_id", *_SECTOR).join(regional.select(*_SECTOR, "region"), on=_SECTOR)
    shared = share_out(national, taken.select("activity_id", "region"), inputs, outcome)
    rows = with_factors(
        pl.concat([shared, regional.with_columns(share=1.0)], how="diagonal"), inputs, pl.col("process")
    )
    rows = rows.with_columns(unit_ratio=_ratio(_UNIT, pl.col("per")), lineage=merged("lineage", "factor_lineage"))
    outcome.estimate(
        rows.with_columns(kg=pl.col("activity") * pl.col("share") * pl.col("unit_ratio") * pl.col("factor")),
        Basis.FACTOR,
        formula="max(quantity - in_own_rows - used_by_facilities, 0) * share * unit_ratio * factor",
        inputs=(
            *("process", "quantity", "quantity_unit", "in_own_rows", "used_by_facilities"),
            *("surrogate", "surrogate_year", "share", "unit_ratio", "factor", "factor_unit"),
        ),
        source_class="non_point",
        model="nonpoint_factor",
    )


def _ratio(unit: pl.Expr, to: pl.Expr) -> pl.Expr:
    """How many `to` make one `unit`, through the properties of the row's material where they differ."""
    return pl.when(unit == to).then(1.0).otherwise(kg_per(unit) / kg_per(to))


def _activities(inputs: Inputs, outcome: Outcome) -> pl.DataFrame:
    """One row for each year, region, category, process and whatever else sets two rows apart."""
    known = inputs.shared(materials)
    rows = with_region_codes(inputs.table(_TABLE), inputs, outcome).with_columns(
        facility_id=pl.lit(None, pl.String),
        category_key=name_key(pl.col("category")),
        process_key=name_key(pl.col("process")),
    )
    rows = known.attach(rows, "subtract").with_columns(subtract_id="material_id")
    outcome.find(
        rows.filter(pl.col("subtract").is_not_null(), pl.col("subtract_id").is_null()),
        "cannot_subtract",
        '"{}" is not a material, a built-in fuel or a substance, so nothing was taken out. Check its name.',
        "subtract",
    )
    # A row with nothing to subtract is still of the sector's material, and a process may be named after one.
    material = pl.coalesce("subtract", pl.col("subtract").max().over(_SECTOR), "process")
    rows = known.attach(rows.drop(known.properties.columns).with_columns(of=material), "of")
    rows = _with_usable_factors(rows, inputs, outcome)

    sector_unit = _UNIT.sort_by(~_IS_NATIONAL, _UNIT).first().over(_SECTOR)
    rows = rows.with_columns(to_sector_unit=_ratio(_UNIT, sector_unit), sector_unit=sector_unit)
    rows = outcome.reject(
        rows,
        _TABLE,
        pl.col("to_sector_unit").is_null(),
        "quantity is in {}, but other rows of this category and process are in {}. Use one unit.",
        "quantity_unit",
        "sector_unit",
    ).with_columns(
        pl.col("quantity") * pl.col("to_sector_unit"),
        pl.col("category").min().over("category_key"),
        quantity_unit="sector_unit",
    )
    same = pl.col("category", "process", "quantity_unit").min()
    by = [*_SECTOR, "region", "surrogate", "subtract_id", "material_id"]
    summed = summarise(rows, by, pl.col("quantity").sum(), same)
    return summed.join(known.properties, on="material_id", how="left").with_row_index("activity_id")


def _with_usable_factors(rows: pl.DataFrame, inputs: Inputs, outcome: Outcome) -> pl.DataFrame:
    rows = rows.with_row_index("row_id")
    found = with_factors(rows, inputs, pl.col("process")).group_by("row_id")
    unsuited = pl.col("per").filter(_ratio(_UNIT, pl.col("per")).is_null()).min()
    rows = rows.join(found.agg(has_factor=pl.len() > 0, unsuited=unsuited), on="row_id", how="left")
    processes = inputs.shared(factors)["process_key"].unique().sort()
    nearest = {name: suggestion(name, processes) for name in rows["process"].unique()}
    rows = outcome.reject(
        rows,
        _TABLE,
        pl.col("has_factor").is_null(),
        'The process "{}" has no factor for {}.{} Add one to factors.',
        "process",
        "year",
        pl.col("process").replace_strict(nearest, return_dtype=pl.String),
    )
    return outcome.reject(
        rows,
        _TABLE,
        pl.col("unsuited").is_not_null(),
        'quantity is in {}, but a factor of "{}" is per {}. Give both in the same kind of unit.',
        "quantity_unit",
        "process",
        "unsuited",
    )


def _less_own_rows(rows: pl.DataFrame, outcome: Outcome) -> pl.DataFrame:
    """A region's own row comes out of the national row."""
    quantity = pl.col("quantity")
    own, nation = (quantity.filter(where).sum().over(_SECTOR) for where in (~_IS_NATIONAL, _IS_NATIONAL))
    rows = rows.with_columns(
        in_own_rows=pl.when(_IS_NATIONAL).then((own * quantity / nation).fill_nan(own)).otherwise(0.0)
    )
    outcome.find(
        rows.filter(pl.col("in_own_rows") > quantity * (1 + 1e-9)),
        "regions_exceed_nation",
        "The regions' rows of \"{}\" add up to {} {}, more than the nation's {}. Check both.",
        "process",
        figure("in_own_rows"),
        "quantity_unit",
        figure("quantity"),
    )
    return rows.with_columns(activity=(quantity - pl.col("in_own_rows")).clip(0))


def _less_facility_use(rows: pl.DataFrame, inputs: Inputs, outcome: Outcome) -> pl.DataFrame:
    """Take each facility's use out once: from its region's rows if they name the material, else from the nation's."""
    used = (
        inputs.shared(material_use)
        .filter(pl.col("use").ne_missing("resale"))
        .join(inputs.shared(registered).select("facility_id", "region"), on="facility_id", how="left")
        .with_columns(pl.col("region").fill_null(UNASSIGNED))
        .group_by("year", "region", "material_id", "fuel", "density_kg_m3", "heating_value_mj_kg", "fuel_state")
        .agg(pl.col("kg").sum())
        .with_row_index("use_id")
    )
    # Naming a fuel takes in every material that is a kind of it.
    whole_fuel = pl.when(name_key(pl.col("material_name")) == name_key(pl.col("fuel"))).then("fuel")
    claims = rows.drop_nulls("subtract_id").select(
        "activity_id", "year", "activity", "quantity_unit", "subtract_id", area="region", whole_fuel=whole_fuel
    )
    pairs = (
        claims.join(used, on="year")
        .filter((pl.col("subtract_id") == pl.col("material_id")) | (pl.col("whole_fuel") == pl.col("fuel")))
        .filter(pl.col("area").is_null() | (pl.col("area") == pl.col("region")))
        .filter(pl.col("area").is_not_null() | pl.col("area").is_null().all().over("use_id"))
        .with_columns(amount=pl.col("kg") / kg_per(_UNIT))
    )
    outcome.find(
        rows.join(pairs.filter(pl.col("amount").is_null()), on="activity_id", how="semi"),
        "cannot_subtract",
        'What facilities used of "{}" cannot be put in {}, so it was not taken out. Add its density to materials.',
        "material_name",
        "quantity_unit",
    )
    # Rows that name the same material share its use in proportion to their size.
    size = pl.col("activity") / pl.col("amount")
    part = (pl.col("amount") * size / size.sum().over("use_id")).fill_nan(0.0)
    taken = pairs.with_columns(part=part).group_by("activity_id").agg(used_by_facilities=pl.col("part").sum())
    rows = rows.join(taken, on="activity_id", how="left").with_columns(pl.col("used_by_facilities").fill_null(0.0))
    outcome.find(
        rows.filter(pl.col("used_by_facilities") > pl.col("activity") * (1 + 1e-9)),
        "facilities_exceed_activity",
        'Facilities used {} {} of "{}", more than the activity of {}, which is taken as zero. Check both.',
        figure("used_by_facilities"),
        "quantity_unit",
        "material_name",
        figure("activity"),
    )
    return rows.with_columns(activity=(pl.col("activity") - pl.col("used_by_facilities")).clip(0))
