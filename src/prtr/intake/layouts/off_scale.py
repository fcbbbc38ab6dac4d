"""A leak table, in which a screening value may be written as `>100000`."""

from dataclasses import replace

import polars as pl

from prtr.intake.layouts.standard import standard_views, table_of
from prtr.intake.model import Context, Sheet, View
from prtr.schemas.leaks import TABLES


def recognise(sheet: Sheet, context: Context) -> list[View] | None:
    if table_of(sheet) not in TABLES:
        return None
    return [_with_pegged(view) for view in standard_views(sheet, context)]


def _with_pegged(view: View) -> View:
    if "screening" not in view.cells:
        return view
    text = view.cells["screening"].str.strip_chars()
    off_scale = r"^(>=?|≥)\s*"
    pegged = pl.when(text.str.contains(off_scale)).then(pl.lit("yes")).otherwise(view.cells.get("pegged"))
    return replace(view, cells=view.cells | {"screening": text.str.replace(off_scale, ""), "pegged": pegged})
