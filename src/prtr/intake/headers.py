"""Which column of a table each header cell names, and in what unit."""

import re
from dataclasses import dataclass, field

import polars as pl

from prtr.errors import UnreadableError
from prtr.intake.model import Sheet, cell
from prtr.schemas.model import Table
from prtr.text import fold

_BRACKETED_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)


def split_unit(heading: str) -> tuple[str, str | None]:
    """`flow (m3/h)` is the name `flow` and the unit `m3/h`."""
    match = _BRACKETED_UNIT.fullmatch(heading)
    return (match[1], match[2].strip()) if match else (heading.strip(), None)


@dataclass
class Binding:
    cells: dict[str, pl.Expr] = field(default_factory=dict)
    units: dict[str, pl.Expr] = field(default_factory=dict)
    unknown: dict[int, str] = field(default_factory=dict)  # headings by position


def bind(sheet: Sheet, table: Table) -> Binding:
    # A column's own name outranks another column's alias.
    names = {fold(spelling): column.name for column in table.columns for spelling in column.spellings}
    names |= {fold(column.name): column.name for column in table.columns}
    companions = {spelling + "unit": name for spelling, name in names.items() if table[name].units}
    if "quantity" in companions.values():
        companions["unit"] = "quantity"

    binding = Binding()
    unit_cells: dict[str, pl.Expr] = {}
    for position, heading in enumerate(sheet.header):
        written, unit = split_unit(heading)
        if name := names.get(fold(written)):
            if name in binding.cells:
                raise UnreadableError(f"Two columns give {name}. Keep one.", sheet.header_line)
            binding.cells[name] = cell(position)
            if unit and table[name].units:
                binding.units[name] = pl.lit(unit)
        elif name := companions.get(fold(written)):
            unit_cells[name] = cell(position).str.strip_chars().replace("", None)
        elif heading.strip():
            binding.unknown[position] = heading.strip()
    for name, unit_cell in unit_cells.items():
        binding.units[name] = unit_cell.fill_null(binding.units[name]) if name in binding.units else unit_cell
    return binding
