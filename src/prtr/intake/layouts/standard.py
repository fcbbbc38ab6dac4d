"""A sheet whose headers are the table's own column names."""

import re
from pathlib import PurePosixPath

from prtr.errors import UnreadableError
from prtr.intake.headers import Binding, bind
from prtr.intake.layouts.wide import wide_views
from prtr.intake.model import Context, Note, Sheet, View
from prtr.schemas import tables
from prtr.schemas.measurements import MONITORING
from prtr.schemas.model import Table
from prtr.text import fold, suggestion


def standard_views(sheet: Sheet, context: Context) -> list[View]:
    table = table_of(sheet)
    binding = bind(sheet, table)
    views = [View(table, binding.cells, binding.units)]
    if table is MONITORING and "substance" not in binding.cells:
        views = wide_views(binding, context) or views
    _require_columns(sheet, views[0], binding)
    for heading in binding.unknown.values():
        nearest = suggestion(heading, (spelling for column in table.columns for spelling in column.spellings))
        message = f'The column "{heading}" is not part of {table.name} and was not read.{nearest}'
        sheet.notes.append(Note("unknown_column", message, sheet.header_line))
    return views


def table_of(sheet: Sheet) -> Table:
    """The table that the sheet's name, else a folder above the file, else the start of the file's name names."""
    path = PurePosixPath(sheet.file)
    names = {spelling: table for table in tables().values() if not table.internal for spelling in table.spellings}
    folded = {fold(spelling): table for spelling, table in names.items()}
    for whole_name in (sheet.name or "", *reversed(path.parent.parts)):
        if table := folded.get(fold(whole_name)):
            return table
    for name in (PurePosixPath(sheet.name or "").name, path.name):
        for spelling in sorted(names, key=len, reverse=True):
            if re.match(re.escape(spelling).replace("_", r"[\s_-]?") + "(?![a-z])", name, re.IGNORECASE):
                return names[spelling]
    raise UnreadableError(
        f"Its name fits no table.{suggestion(path.stem, names)} "
        "Start the name with a table's, or move the file to a folder such as inbox/purchases/."
    )


def _require_columns(sheet: Sheet, view: View, binding: Binding) -> None:
    missing = [column.name for column in view.table.columns if column.required and column.name not in view.cells]
    if missing:
        nearest = suggestion(missing[0], binding.unknown.values())
        reason = f"A {view.table.name} file needs the column {' and '.join(missing)}.{nearest} Add it, or rename one."
        raise UnreadableError(reason, sheet.header_line)
