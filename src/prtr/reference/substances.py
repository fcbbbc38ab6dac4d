"""What a name or a CAS number means, and which list entry it counts towards."""

import re

import polars as pl

from prtr.errors import PrtrError
from prtr.text import fold, suggestion

SOX, SULFUR, ASH = "SOx", "Sulfur", "Ash"
DIOXIN_MASS, DIOXIN_TEQ = "Dioxins and furans", "Dioxins and furans (TEQ)"
VOC_TOTALS = ("Total VOC", "NMVOC", "Total hydrocarbons")

CAS_PATTERN = r"^[1-9]\d{1,6}-\d\d-\d$"
_TRI_CATEGORY = re.compile(r"N\d{3}")


def is_valid_cas(number: str) -> bool:
    if not re.match(CAS_PATTERN, number, re.ASCII):
        return False
    *digits, check = (int(digit) for digit in number.replace("-", ""))
    return sum(place * digit for place, digit in enumerate(reversed(digits), 1)) % 10 == check


class Substances:
    """Methods work on the chemical that was named, such as zinc oxide. `roll_up` then gives its list entry."""

    def __init__(self, substances: pl.DataFrame, listed: pl.DataFrame, members: pl.DataFrame) -> None:
        substances = substances.unique("substance", keep="first", maintain_order=True)
        self._spellings: dict[str, str] = {}
        for name, *others in substances.select("substance", "cas", "name_th", "synonyms").iter_rows():
            for spelling in (name, *";".join(filter(None, others)).split(";")):
                self._spellings.setdefault(spelling, name)
        self._spellings.pop("", None)
        self._folded = {fold(spelling): name for spelling, name in self._spellings.items()}

        listed = listed.select(self._resolved(listed, "substance", "substance_list"), "prtr_no")
        listed = listed.unique("substance", keep="last")
        self.table = substances.join(listed, on="substance", how="full", coalesce=True)
        members = members.select(
            self._resolved(members, "substance", "members"),
            self._resolved(members, "counts_as", "members"),
            pl.col("mass_share").fill_null(1.0),
        )
        # A country that lists a member in its own right keeps it apart.
        self._members = members.join(listed, on="substance", how="anti").unique(["substance", "counts_as"], keep="last")

    def resolve(self, written: str) -> str | None:
        """The substance's name. A valid CAS number or TRI category that no table has is its own name."""
        if written == "Co":  # folded, cobalt would be carbon monoxide
            return self._spellings.get("Cobalt")
        if name := self._spellings.get(written) or self._folded.get(fold(written)):
            return name
        return written if is_valid_cas(written) or _TRI_CATEGORY.fullmatch(written) else None

    @property
    def spellings(self) -> list[str]:
        return list(self._spellings)

    def why_unknown(self, written: str) -> str:
        if re.match(CAS_PATTERN, written):
            return f"{written} is not a CAS number: its check digit is wrong. Look for a typing slip."
        nearest = suggestion(written, self._spellings)
        return f'"{written}" is not a known substance.{nearest} Give its CAS number, or add it to the reference.'

    def lookup(self, column: str, substance: pl.Expr | None = None) -> pl.Expr:
        """A column of the substance table, looked up for each row."""
        names = pl.col("substance") if substance is None else substance
        return names.replace_strict(self.table["substance"], self.table[column], default=None)

    def roll_up(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Turn `substance` into its list entry and `kg` into that entry's mass; `species` keeps the name given."""
        return (
            rows.join(self._members, on="substance", how="left", maintain_order="left")
            .with_columns(
                species="substance",
                substance=pl.coalesce("counts_as", "substance"),
                kg=pl.col("kg") * pl.col("mass_share").fill_null(1.0),
            )
            .drop("counts_as", "mass_share")
        )

    def _resolved(self, rows: pl.DataFrame, column: str, table: str) -> pl.Expr:
        names = {written: self.resolve(written or "") for written in rows[column].unique()}
        if unknown := [written for written, name in names.items() if name is None]:
            raise PrtrError(f"reference/{table}.csv: {self.why_unknown(unknown[0] or '')}")
        return pl.col(column).replace_strict(names, return_dtype=pl.String)
