"""How a sheet's columns map to a table's.

A module here that has `recognise(sheet, context) -> list[View] | None` is tried before the standard layout.
"""

from prtr.intake.layouts.standard import standard_views
from prtr.intake.model import Context, Sheet, View
from prtr.plugins import members


def views_of(sheet: Sheet, context: Context) -> list[View]:
    for recognise in members(__name__, "recognise"):
        views: list[View] | None = recognise(sheet, context)
        if views:
            return views
    return standard_views(sheet, context)
