"""A region's code from its code, number or name."""

import re

import polars as pl

from prtr.text import fold

UNASSIGNED = "unassigned"
_TITLES = re.compile(r"^(จังหวัด|จ\.|changwat|province of)|province$", re.IGNORECASE)


class Regions:
    def __init__(self, table: pl.DataFrame) -> None:
        self.table = table
        self._codes: dict[str, str] = {}
        for code, *names in table.select("region", "name", "name_th", "synonyms").iter_rows():
            for spelling in (code, code.rpartition("-")[2], *";".join(filter(None, names)).split(";")):
                self._codes.setdefault(_bare(spelling), code)
        self._codes.pop("", None)

    def codes(self, written: pl.Series) -> pl.Series:
        """The code of each region; null where it is blank or unknown."""
        known = {name: self._codes.get(_bare(name)) for name in written.drop_nulls().unique()}
        return written.replace_strict(known, default=None, return_dtype=pl.String)


def _bare(name: str) -> str:
    return fold(_TITLES.sub("", name.strip())).lstrip("0")
