"""A year as a user gives it to a command."""

from typing import TypeVar

from prtr.intake.dates import BUDDHIST_ERA_OFFSET, FIRST_BUDDHIST_YEAR

Year = TypeVar("Year", int, int | None)


def common_era(year: Year) -> Year:
    return year - BUDDHIST_ERA_OFFSET if year and year >= FIRST_BUDDHIST_YEAR else year
