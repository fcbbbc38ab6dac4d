"""A log with a column for each substance, such as `NOx (mg/Nm3)`."""

from dataclasses import replace

import polars as pl

from prtr.intake.headers import Binding, filled, split_unit
from prtr.intake.model import Context, View, cell
from prtr.reference.units import conversion
from prtr.schemas.measurements import MONITORING
from prtr.text import fold

_ONLY_CONCENTRATIONS = ("kg/Nm3", "kg/m3", "m3/m3")


def wide_views(view: View, binding: Binding, context: Context) -> list[View]:
    """A view for each substance's column. Those columns leave `binding.unknown`."""
    positions = {fold(heading): position for position, heading in binding.unknown.items()}

    def companion(name: str, suffix: str) -> pl.Expr | None:
        position = positions.get(fold(name) + suffix)
        if position is None:
            return None
        binding.unknown.pop(position, None)
        return filled(position)

    views = []
    for position, heading in dict(binding.unknown).items():
        name, unit = split_unit(heading)
        if unit is None or context.reference.substances.resolve(heading):
            name, unit = heading, None
        # A misspelt substance must be rejected by name, not passed over as an unknown column.
        looks_like_one = unit not in (None, "%") and conversion(unit or "", _ONLY_CONCENTRATIONS)
        if not (context.reference.substances.resolve(name) or looks_like_one):
            continue
        del binding.unknown[position]
        written_unit = companion(name, "unit")
        if written_unit is None:
            written_unit = pl.lit(unit, pl.String)
        target = "mass_rate" if conversion(unit or "", MONITORING["mass_rate"].units) else "concentration"
        cells = binding.cells | {"substance": pl.lit(name), target: cell(position)}
        if (status := companion(name, "status")) is not None:
            cells["status"] = status.fill_null(cells["status"]) if "status" in cells else status
        headings = view.headings | {target: heading, "substance": heading}
        views.append(replace(view, cells=cells, units=binding.units | {target: written_unit}, headings=headings))
    return views
